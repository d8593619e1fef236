"""The certificate's maps and plots."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metrolab.extend import Figure, Input, Message, NotMeasurable, Result, plots
from metrolab.extend.maps import HeightMap, read_map
from metrolab.extend.plots import draw_map
from metrolab.extend.surfaces import fit_in_map, levelled
from metrolab_procedures.confocal.capability import Capability, expanded
from metrolab_procedures.confocal.job import RA_RANGE_UM, ConfocalJob
from metrolab_procedures.confocal.maps import given_by, marks_in

# Each map with its row of the result's table, whose columns differ from part to part.
_Maps = list[tuple[dict[str, Any], HeightMap]]
# A map, its title, and what is shown in place of its heights.
_Panel = tuple[HeightMap, str, NDArray[np.floating] | None]


def maps_of(job: ConfocalJob, rows: list[dict[str, Any]], folder: Path, count: int) -> _Maps:
    """A file that was only kept beside typed values may be of any kind."""
    found = []
    for row in [row for row in rows if row["file"]][:count]:
        with suppress(NotMeasurable):
            found.append((row, read_map(folder / row["file"], given_by(job.settings))))
    return found


def _side_by_side(panels: list[_Panel], caption: str) -> list[Figure]:
    if not panels:
        return []
    with plots.chart("", "", (6.7, 2.5), panels=len(panels)) as chart:
        for axes, (heights, title, values) in zip(chart.figure.axes, panels, strict=True):
            draw_map(axes, heights, title, values)
        return [chart.captioned(caption)]


def flat_maps(maps: _Maps) -> list[Figure]:
    panels: list[_Panel] = [
        (
            levelled(heights),
            ""
            if row["position_deg"] is None
            else Message("confocal.at_angle", "At {angle:g}°", angle=row["position_deg"]),
            None,
        )
        for row, heights in maps
    ]
    return _side_by_side(
        panels,
        Message(
            "confocal.caption_flat", "The optical flat, without its plane. Grey points were not measured."
        ),
    )


def ball_maps(maps: _Maps) -> list[Figure]:
    panels: list[_Panel] = []
    for _, heights in maps:
        with suppress(NotMeasurable):
            panels = [
                (heights, Message("confocal.heights", "Heights"), None),
                (
                    heights,
                    Message("confocal.residuals", "Residuals"),
                    fit_in_map("sphere", heights).residuals,
                ),
            ]
    return _side_by_side(
        panels,
        Message(
            "confocal.caption_ball", "The ball's first map. Grey points were not measured, or were rejected."
        ),
    )


def scale_plots(rows: list[dict[str, Any]], maps: _Maps) -> list[Figure]:
    figures = _side_by_side(
        [
            (
                levelled(heights),
                Message("confocal.at_direction", "At {angle:.1f}°", angle=row["angle_deg"]),
                None,
            )
            for row, heights in maps[:2]
        ],
        Message("confocal.caption_micrometer", "The stage micrometer."),
    )
    if not maps:
        with plots.chart(
            Message("confocal.scale_direction", "Direction of the scale"),
            Message("confocal.heading_non_linearity_rms", "Non-linearity, rms (µm)"),
            (6.7, 2.0),
        ) as chart:
            chart.axes.bar(range(len(rows)), [row["non_linearity_um"] for row in rows], 0.4, color=plots.INK)
            chart.axes.set_xticks(range(len(rows)), [f"{row['angle_deg']:g}°" for row in rows])
            return [
                chart.captioned(
                    Message(
                        "confocal.caption_reported_non_linearity",
                        "Non-linearity, as the microscope's software reported it.",
                    ),
                )
            ]
    with plots.chart(
        Message("confocal.heading_along_scale", "Along the scale (µm)"),
        Message("confocal.heading_off_pitch", "Off an even pitch (µm)"),
        (6.7, 2.4),
    ) as chart:
        for (row, heights), colour in zip(maps, plots.SERIES, strict=False):
            with suppress(NotMeasurable):
                marks = marks_in(heights)
                chart.axes.plot(
                    marks.numbers * marks.pitch,
                    marks.residuals,
                    color=colour,
                    linewidth=0.8,
                    label=f"{row['angle_deg']:.1f}°",
                )
        return [
            *figures,
            chart.captioned(
                Message(
                    "confocal.caption_non_linearity", "Non-linearity: each mark against the best even pitch."
                ),
            ),
        ]


def bias_plot(result: Result) -> list[Figure]:
    if (mean := result["results"].get("roughness_bias")) is None:
        return []
    with plots.chart(
        Message("confocal.heading_certified_ra", "Certified Ra (µm)"),
        Message("confocal.heading_bias", "Bias (µm)"),
        (6.7, 2.4),
    ) as chart:
        chart.mean(mean["value"], mean["U"])
        for used, colour, label in (
            ("yes", plots.INK, Message("confocal.legend_standard", "Standard ± U")),
            ("no", plots.ACCENT, Message("confocal.legend_outside_range", "Outside the range")),
        ):
            if rows := [row for row in result["tables"]["roughness"] if row["used"] == used]:
                Ra, bias, u = np.array(
                    [[row[key] for key in ("certified_um", "bias_um", "u_um")] for row in rows]
                ).T
                chart.axes.errorbar(
                    Ra, bias, 2 * u, fmt="o", color=colour, markersize=4, capsize=3, label=label
                )
        return [
            chart.captioned(
                Message(
                    "confocal.caption_bias", "The bias of Ra on each standard, after the correction by c_z."
                ),
            )
        ]


def capability_plot(capability: Capability, tallest: float) -> list[Figure]:
    curves: dict[str, tuple[str, tuple[float, float], Callable[[float], list[Input]]]] = {
        "length": (Message("confocal.heading_length", "Length (µm)"), (0, 1000), capability.length),
        "height": (Message("confocal.heading_height", "Height (µm)"), (0, tallest), capability.height),
        "Ra": ("Ra (µm)", RA_RANGE_UM, lambda Ra: capability.Ra(Ra, capability.settings.repeats)),
    }
    if not (shown := [curve for name, curve in curves.items() if capability.has(name)]):
        return []
    with plots.chart("", "U (µm)", (6.7, 2.1), panels=len(shown)) as chart:
        for axes, (label, span, lines) in zip(chart.figure.axes, shown, strict=True):
            sizes = np.linspace(*span, 30)
            values = [expanded(lines(size)) for size in sizes]
            axes.plot(sizes, values, color=plots.INK)
            axes.set(xlabel=label, ylim=(0, 1.2 * max(values)))
        return [
            chart.captioned(
                Message(
                    "confocal.caption_capability",
                    "The expanded uncertainty (k = 2) of a later measurement, over its range.",
                ),
            )
        ]
