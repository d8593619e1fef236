"""Height maps, and what was found in them."""

from typing import TYPE_CHECKING

import numpy as np

from metrolab.analysis.robust import Floats
from metrolab.analysis.surface.heights import HeightMap
from metrolab.messages import Message
from metrolab.report import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from metrolab.analysis.fits import Array
    from metrolab.analysis.surface.forms import Form
    from metrolab.analysis.surface.roughness import Roughness
    from metrolab.analysis.vision.marks import Marks

_WIDE = 11, 4.4


def draw_map(
    axes: "Axes", heights: HeightMap, title: str = "", values: Floats | None = None, unit: str = "µm"
) -> None:
    """Draws a height map in colours with a colour bar, or a profile as a line, on the `axes` of a `chart`.

    `values` are shown in place of the heights if they are given, such as the residuals of a fit. `unit` is that of x
    and y. Unmeasured points are grey. The colours leave out the extremes, or one spike would flatten the rest.
    """
    from matplotlib import colormaps

    z = heights.z if values is None else values
    axes.set(title=title, xlabel=f"x ({unit})")
    if len(z) == 1:
        axes.plot(heights.x, z[0], color=plots.INK)
        axes.set(ylabel=f"z ({unit})")
        return
    low, high = (
        np.nanpercentile(z[:: len(z) // 200 + 1], [0.7, 99.3])
        if np.isfinite(z[:: len(z) // 200 + 1]).any()
        else (0, 1)
    )
    extent = (
        -heights.pitch_x / 2,
        heights.x[-1] + heights.pitch_x / 2,
        heights.y[-1] + heights.pitch_y / 2,
        -heights.pitch_y / 2,
    )
    every = max(z.shape) // 1500 + 1
    colours = colormaps["viridis"].with_extremes(bad="#c8c8c8")
    image = axes.imshow(
        z[::every, ::every], cmap=colours, vmin=low, vmax=high, extent=extent, interpolation="nearest"
    )
    axes.set(ylabel=f"y ({unit})")
    axes.grid(False)
    axes.figure.colorbar(image, ax=axes, shrink=0.75, label="µm" if unit == "µm" else "")


def map_plot(heights: HeightMap, title: str, kind: str) -> bytes:
    with plots.chart("", "", (8, 6)) as chart:
        draw_map(chart.axes, heights, title)
        return chart.saved(kind)


def marks_plot(heights: HeightMap, marks: "Marks", unit: str, kind: str) -> bytes:
    with plots.chart(Message("report.mark", "Mark"), "", _WIDE, panels=2) as chart:
        picture, curve = chart.figure.axes
        draw_map(picture, heights, unit=unit)
        picture.plot(
            *marks.points().reshape(-1, 2).T,
            ".",
            color="#ff1744",
            markersize=1.5,
            label=Message("report.marks_found", "Marks found"),
        )
        curve.plot(marks.numbers, marks.residuals, ".-", color=plots.INK)
        curve.set(ylabel=Message("report.off_even_pitch", "Off an even pitch ({unit})", unit=unit))
        return chart.saved(kind)


def roughness_plot(heights: HeightMap, found: "Roughness", kind: str) -> bytes:
    with plots.chart(Message("report.across_the_lay", "Across the lay (µm)"), "", _WIDE, panels=2) as chart:
        picture, curve = chart.figure.axes
        draw_map(picture, heights)
        curve.plot(
            found.places,
            found.heights,
            color=plots.INK,
            linewidth=0.6,
            label=Message("report.middle_profile", "The middle profile"),
        )
        curve.plot(
            found.places, found.mean_line, color=plots.ACCENT, label=Message("report.mean_line", "Mean line")
        )
        curve.axvspan(
            *found.places[found.evaluated][[0, -1]],
            color=plots.INK,
            alpha=0.07,
            label=Message("report.evaluated", "Evaluated"),
        )
        curve.set(ylabel="z (µm)")
        return chart.saved(kind)


def form_plot(heights: HeightMap, form: "Form", kind: str) -> bytes:
    with plots.chart("", "", _WIDE, panels=2) as chart:
        draw_map(chart.figure.axes[0], heights, Message("report.heights", "Heights"))
        draw_map(
            chart.figure.axes[1],
            heights,
            Message("report.residuals", "Residuals; grey is unmeasured or rejected"),
            form.residuals,
        )
        return chart.saved(kind)


def residuals_plot(residuals: "Array", unit: str, kind: str) -> bytes:
    with plots.chart(
        Message("report.point", "Point"),
        Message("report.outside_surface", "Outside the fitted surface ({unit})", unit=unit),
        (8, 4),
    ) as chart:
        chart.axes.plot(np.arange(len(residuals)) + 1, residuals, ".", color=plots.INK)
        return chart.saved(kind)
