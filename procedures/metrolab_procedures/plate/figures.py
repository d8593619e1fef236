"""The errors drawn over the plate."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from metrolab.extend import Figure, Message, plots
from metrolab.extend.geometry import Array
from metrolab.extend.quantities import brief
from metrolab_procedures.plate.job import Cell, PlateJob, PlateSettings

Rows = Sequence[Mapping[str, float]]

_MOST_ARROWS = 25  # along a side
_MAPS_FROM = 100  # features


def _columns(rows: Rows, *names: str) -> Array:
    return np.array([[row[name] for name in names] for row in rows]).reshape(-1, len(names))


def _block_size(settings: PlateSettings) -> int:
    return math.ceil(max(len(settings.measured_rows), len(settings.measured_columns)) / _MOST_ARROWS)


def _block_means(settings: PlateSettings, cells: Sequence[Cell], *values: Array) -> Array:
    """The nominal x and y of each block, and the mean of each of the values in it."""
    places = [
        np.searchsorted(lines, numbers) // _block_size(settings)
        for numbers, lines in zip(
            np.array(cells).T, (settings.measured_rows, settings.measured_columns), strict=True
        )
    ]
    blocks = np.unique(places[0] * settings.columns + places[1], return_inverse=True)[1]
    nominal = np.array([settings.nominal_mm(cell) for cell in cells]).T
    return np.array([np.bincount(blocks, column) / np.bincount(blocks) for column in (*nominal, *values)])


def _round_size(size: float) -> float:
    decade = 10.0 ** math.floor(math.log10(size))
    return max(step * decade for step in (1, 2, 5) if step * decade <= size * 1.0001)


def _extent(settings: PlateSettings) -> tuple[float, float, float, float, float]:
    """Left, right, bottom and top, and the distance between arrows, in mm."""
    rows, columns = settings.measured_rows, settings.measured_columns
    (left, top), (right, bottom) = (settings.nominal_mm((rows[end], columns[end])) for end in (0, -1))
    pitch = min((top - bottom) / (len(rows) - 1), (right - left) / (len(columns) - 1))
    return left, right, bottom, top, _block_size(settings) * pitch


@contextmanager
def plate_chart(settings: PlateSettings, tallest_in: float = 5.8) -> Iterator[plots.Chart]:
    left, right, bottom, top, spacing = _extent(settings)
    height = min(
        max(6.0 * (top - bottom + 2 * spacing) / (right - left + 2 * spacing), 2.2),
        4.2 + max(len(settings.measured_rows), len(settings.measured_columns)) / 20,
        tallest_in,
    )
    with plots.chart("X (mm)", "Y (mm)", (6.7, height + 0.5)) as chart:
        chart.axes.set_title(" ", size=8)  # room for the key
        chart.axes.set(
            aspect="equal", xlim=(left - spacing, right + spacing), ylim=(bottom - spacing, top + spacing)
        )
        chart.axes.grid(False)
        yield chart


def draw_places(
    chart: plots.Chart,
    settings: PlateSettings,
    cells: Sequence[Cell],
    label: str,
    colour: str,
    size: float,
    *,
    is_filled: bool = True,
) -> None:
    if cells:
        fill = None if is_filled else "none"
        chart.axes.plot(
            *_block_means(settings, cells), "o", label=label, color=colour, ms=size, fillstyle=fill
        )


def draw_marks(
    chart: plots.Chart, settings: PlateSettings, marks: Mapping[str, tuple[str, Sequence[Cell]]]
) -> None:
    """The origin, and for each label a marker on some features."""
    chart.axes.plot(0, 0, "+", color=plots.ACCENT, markersize=11, label=Message("plate.origin", "Origin"))
    size = 7 / _block_size(settings) ** 0.5
    for label, (marker, cells) in marks.items():
        if cells:
            places = np.array([settings.nominal_mm(cell) for cell in cells])
            chart.axes.plot(
                *places.T, marker, color=plots.LIMIT, fillstyle="none", markersize=size, label=label
            )


def draw_errors(
    chart: plots.Chart,
    settings: PlateSettings,
    cells: Sequence[Cell],
    errors_um: Array,
    absent: Sequence[Cell],
    U_um: float,
) -> str:
    """Draws each error as an arrow, and gives the caption."""
    x, y, dx, dy = _block_means(settings, cells, *errors_um.T)
    # Never so magnified that mere uncertainty looks like a pattern.
    largest = max(float(np.hypot(dx, dy).max()), 2 * U_um, 0.001)
    chart.axes.plot(
        x, y, "o", color="#9aa5b1", markersize=2.5, label=Message("plate.nominal_place", "Nominal place")
    )
    arrows = chart.axes.quiver(
        x,
        y,
        dx,
        dy,
        color=plots.INK,
        angles="xy",
        scale_units="xy",
        scale=largest / (0.95 * _extent(settings)[-1]),
        units="inches",
        width=0.013,
        zorder=3,
    )
    beyond = [cells[int(index)] for index in np.flatnonzero(np.abs(errors_um).max(axis=1) > settings.limit)]
    draw_marks(
        chart,
        settings,
        {
            Message("plate.beyond_limit", "Beyond ±{limit}", limit=brief(settings.limit, "um")): (
                "o",
                beyond,
            ),
            Message("plate.not_measured", "Not measured"): ("x", absent),
        },
    )
    key, block = _round_size(largest), _block_size(settings)
    chart.axes.quiverkey(arrows, 0.0, 1.025, key, f"{key:g} µm", labelpos="E")
    if block == 1:
        return Message("plate.vector_map_caption", "The error of each feature, magnified.")
    return Message(
        "plate.block_map_caption",
        "The error of each block of {size} × {size} features, as their mean, magnified.",
        size=block,
    )


def vector_map(job: PlateJob, tables: Mapping[str, Rows]) -> Figure:
    rows = tables["positions"]
    cells, absent = (
        [(int(row["row"]), int(row["column"])) for row in table] for table in (rows, tables["missing"])
    )
    errors, U = _columns(rows, "dx_um", "dy_um"), min(row["U_um"] for row in rows)
    with plate_chart(job.settings) as chart:
        caption = draw_errors(chart, job.settings, cells, errors, absent, U)
        return Figure(chart.svg(), caption)


def error_maps(job: PlateJob, rows: Rows) -> list[Figure]:
    """Every feature in colour, for a plate on which one bad feature would be lost among the arrows."""
    if len(rows) <= _MAPS_FROM:
        return []
    settings = job.settings
    errors = np.full((2, len(settings.measured_rows), len(settings.measured_columns)), np.nan)
    cells = _columns(rows, "row", "column")
    places = (
        np.searchsorted(settings.measured_rows, cells[:, 0]),
        np.searchsorted(settings.measured_columns, cells[:, 1]),
    )
    errors[:, *places] = _columns(rows, "dx_um", "dy_um").T
    largest = max(float(np.nanmax(np.abs(errors))), 0.001)
    with plots.chart(
        Message("plate.column", "Column"), Message("plate.row", "Row"), (6.7, 3.2), panels=2
    ) as chart:
        for axes, values, name in zip(chart.figure.axes, errors, ("ΔX", "ΔY"), strict=True):
            mesh = axes.pcolormesh(
                settings.measured_columns,
                settings.measured_rows,
                values,
                cmap="RdBu_r",
                vmin=-largest,
                vmax=largest,
                rasterized=True,
            )
            axes.set(title=name, aspect="equal")
            axes.patch.set(visible=False)
            axes.invert_yaxis()
            axes.grid(False)
        chart.figure.colorbar(mesh, ax=chart.figure.axes, label="µm", shrink=0.85)
        return [Figure(chart.svg(), Message("plate.error_maps_caption", "The error of every feature."))]
