"""What the browser shows while a plate is measured."""

from collections.abc import Sequence
from statistics import fmean
from typing import TYPE_CHECKING

import numpy as np

from metrolab.extend import Figure, InputError, Message, Row, plots
from metrolab.extend.geometry import Array
from metrolab.extend.messages import combined
from metrolab_procedures import sketch as s
from metrolab_procedures.plate import figures
from metrolab_procedures.plate.frame import Positions, positions_of
from metrolab_procedures.plate.job import Cell, PlateJob, PlateSettings
from metrolab_procedures.plate.rows import Centre, Repeat
from metrolab_procedures.shared import rows_of

if TYPE_CHECKING:
    from metrolab.extend.pictures import Pixels

_TALLEST_IN = 3.8


def _positions(sound: dict[Cell, list[Centre]], settings: PlateSettings) -> Positions | None:
    """Gives the positions so far, or None without a frame.

    It takes one feature of another row to tell which way Y runs.
    """
    means = [
        first.model_copy(update={axis: fmean(getattr(c, axis) for c in (first, *more)) for axis in "xy"})
        if more
        else first
        for first, *more in sound.values()
    ]
    try:
        return positions_of(means, settings.model_copy(update={"passes": 1})) if means else None
    except InputError:
        return None


def _centres(job: PlateJob, centres: Sequence[Centre]) -> Figure:
    settings, seen = job.settings, dict[Cell, list[Centre]]()
    for centre in centres:
        if not centre.closing:
            seen.setdefault(centre.cell, []).append(centre)
    sound = {cell: found for cell, found in seen.items() if all(each.fault is None for each in found)}
    # X is fitted to the whole of the origin's row.
    row_is_done = all((settings.origin_cell[0], column) in seen for column in settings.measured_columns)
    positions = _positions(sound, settings) if row_is_done else None
    absent = [cell for cell in seen if cell not in sound]
    with figures.plate_chart(settings, _TALLEST_IN) as chart:
        waiting = [cell for cell in settings.cells if cell not in seen]
        figures.draw_places(
            chart,
            settings,
            waiting,
            Message("plate.still_to_measure", "Still to measure"),
            "#c3cad3",
            3.5,
            is_filled=False,
        )
        if positions is None:
            figures.draw_places(
                chart,
                settings,
                list(sound),
                Message("plate.already_measured", "Already measured"),
                plots.INK,
                4,
            )
            figures.draw_marks(
                chart, settings, {Message("plate.not_measured", "Not measured"): ("x", absent)}
            )
            caption: str = Message(
                "plate.so_far_caption",
                "The features measured so far. Errors are shown once they give the plate's frame.",
            )
        else:
            errors = 1000 * (positions.actual - positions.nominal)
            # It only bounds the magnification, so the machine's share will do.
            U = 2 * job.standards.cmm.uncertainty.as_input("").u
            caption = figures.draw_errors(chart, settings, positions.cells, errors, absent, U)
            provisional = Message("plate.provisional", "Provisional, and not corrected to 20 °C.")
            caption = combined("{caption} {provisional}", caption=caption, provisional=provisional)
        return Figure(chart.svg(), caption)


def _repeats(repeats: Sequence[Repeat]) -> Figure:
    points = 1000 * np.array([(repeat.x, repeat.y) for repeat in repeats])
    points -= points.mean(axis=0)
    reach = max(1.25 * float(np.abs(points).max()), 0.1)
    with plots.chart("X (µm)", "Y (µm)", (6.7, 3.2)) as chart:
        axes = chart.axes
        if len(points) > 1:
            axes.plot(
                *points[:-1].T,
                "o",
                color=plots.INK,
                markersize=4,
                label=Message("plate.earlier_repeats", "Earlier repeats"),
            )
        axes.plot(
            *points[-1],
            "D",
            color=plots.ACCENT,
            markersize=5,
            label=Message("plate.latest_repeat", "Latest repeat"),
        )
        axes.set(aspect="equal", xlim=(-2 * reach, 2 * reach), ylim=(-reach, reach))
        return Figure(
            chart.svg(),
            Message("plate.repeats_caption", "Provisional: each repeat against the mean of those so far."),
        )


def curve(job: PlateJob, part: str, rows: Sequence[Row]) -> Figure | None:
    if not rows:
        return None
    if part == "centres":
        return _centres(job, rows_of(Centre, rows))
    return _repeats(rows_of(Repeat, rows))


def _cross_lines(centre: Array, reach: float) -> list[Array]:
    return [np.array([centre - way, centre + way]) for way in reach * np.eye(2)]


def outlines(job: PlateJob, part: str, pixels: "Pixels") -> list[Array]:
    from metrolab.extend.vision import find_corner, find_dot, find_square

    if job.settings.feature == "corner":
        reach = max(min(pixels.shape) / 20, 4)
        return _cross_lines(find_corner(pixels, radius=reach), 2 * reach)
    if job.settings.feature == "dot":
        dot = find_dot(pixels)
        centre, size = dot.centre, dot.diameter
        outline = s.ellipse_line(centre, dot.shape)
    else:
        square = find_square(pixels)
        centre, size = square.centre, square.side
        corners = np.array([s.toward(square.angle_deg + 45 + 90 * n, size / 2**0.5) for n in range(5)])
        outline = centre + np.column_stack([corners.real, corners.imag])
    return [outline, *_cross_lines(centre, size / 8)]
