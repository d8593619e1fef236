"""What was found, drawn over the data that it was found in."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from metrolab.messages import Message, combined
from metrolab.report import plots

if TYPE_CHECKING:
    from metrolab.analysis.fits import Array, Circle
    from metrolab.analysis.vision.grid import Grid
    from metrolab.files.images import Pixels

FOUND, SPOILED, ABSENT = "#00c853", "#ff9100", "#ff1744"
_MOST_LABELS = 40


@contextmanager
def over_picture(pixels: "Pixels", width_in: float = 11) -> Iterator[plots.Chart]:
    height, width = pixels.shape
    size = width_in, min(max(width_in * height / width, width_in / 3), 1.3 * width_in) + 0.2
    with plots.chart("x (px)", "y (px)", size) as chart:
        chart.axes.imshow(pixels, cmap="gray", interpolation="antialiased")
        chart.axes.grid(False)
        chart.axes.autoscale(False)
        yield chart


def grid_overlay(pixels: "Pixels", grid: "Grid", kind: str) -> bytes:
    """Lines join neighbours, so a slip in the numbering would show as a kink."""
    from matplotlib.collections import EllipseCollection, LineCollection

    at = {(feature.row, feature.column): (feature.x_px, feature.y_px) for feature in grid.features}
    joins = [(xy, at[n]) for (r, c), xy in at.items() for n in ((r + 1, c), (r, c + 1)) if n in at]
    scale = min(grid.pitch_px * 700 / max(pixels.shape) / 25, 1)
    with over_picture(pixels) as chart:
        axes = chart.axes
        axes.add_collection(LineCollection(joins, colors="#2979ff", linewidths=0.8 * scale))
        for spoiled, colour, label in (
            (False, FOUND, Message("report.measured", "Measured")),
            (True, SPOILED, Message("report.partly_left_out", "Partly left out")),
        ):
            if features := [f for f in grid.features if (f.rejected_fraction > 0.05) == spoiled]:
                centres = np.array([(f.x_px, f.y_px) for f in features])
                axes.plot(
                    *centres.T,
                    "+",
                    color=colour,
                    ms=8 * scale,
                    mew=1.2 * scale,
                    label=combined("{label}: {count}", label=label, count=len(features)),
                )
                sizes = [f.diameter_px or 0 for f in features]
                style = {"facecolors": "none", "edgecolors": colour, "linewidths": scale}
                axes.add_collection(
                    EllipseCollection(
                        sizes, sizes, 0, units="xy", offsets=centres, offset_transform=axes.transData, **style
                    )
                )
        if grid.missing:
            places = np.array([(gap.expected_x_px, gap.expected_y_px) for gap in grid.missing])
            axes.plot(
                *places.T,
                "x",
                color=ABSENT,
                ms=12 * scale,
                mew=2 * scale,
                label=Message("report.missing_features", "Missing: {count}", count=len(places)),
            )
        every = math.ceil(2 * (grid.rows + grid.columns) / _MOST_LABELS)
        backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
        for (row, column), xy in at.items():
            if (row - 1) % every == 0 and (column - 1) % every == 0:
                axes.annotate(  # no message
                    f"{row},{column}", xy, (4, 4), bbox=backing, textcoords="offset points", size=7
                )
        return chart.saved(kind)


def circle_overlay(points: "Array", circle: "Circle", unit: str, kind: str) -> bytes:
    """In the circle's plane, with the residuals magnified until they can be seen."""
    radius, largest = circle.diameter / 2, float(np.abs(circle.residuals).max())
    gain = max(10 ** math.floor(math.log10(0.3 * radius / largest)), 1) if largest > 1e-12 * radius else 1
    # A circle that lies square to an axis is drawn against the other two, as they were given.
    spans = np.linalg.norm(circle.axes, axis=0)
    if np.sum(np.isclose(spans, 1)) == 2:
        named = np.flatnonzero(np.isclose(spans, 1))
        flat, centre, labels = points[:, named], circle.centre[named], ["xyz"[axis] for axis in named]
    else:
        flat, centre, labels = (
            (points - circle.centre) @ circle.axes.T,
            np.zeros(2),
            [Message("report.along", "Along"), Message("report.across", "Across")],
        )
    shown = (
        centre
        + (flat - centre)
        * ((radius + gain * circle.residuals) / (radius + circle.residuals + 1e-300))[:, None]
    )
    turn = np.linspace(0, math.tau, 361)
    x_label, y_label = (combined("{axis} ({unit})", axis=label, unit=unit) for label in labels)
    with plots.chart(x_label, y_label, (7, 7)) as chart:
        outline = centre[0] + radius * np.cos(turn), centre[1] + radius * np.sin(turn)
        chart.axes.plot(
            *outline,
            color=plots.INK,
            label=Message(
                "report.circle", "Circle, diameter {diameter:.7g} {unit}", diameter=circle.diameter, unit=unit
            ),
        )
        chart.axes.plot(*centre, "+", color=plots.INK)
        chart.axes.plot(
            *shown.T,
            ".",
            color=plots.ACCENT,
            label=Message("report.magnified_points", "Points, residuals × {gain:g}", gain=gain),
        )
        chart.axes.set_aspect("equal", "datalim")
        return chart.saved(kind)
