"""The planimeter's share of the certificate."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager

from metrolab.extend import Figure, Message, Paragraph, Presentation, Result, Section, plots
from metrolab.extend.plots import columns_table
from metrolab.extend.quantities import brief, decimals_for
from metrolab_procedures.planimeter.job import PlanimeterJob
from metrolab_procedures.planimeter.rows import DIRECTIONS


def loop_chart() -> AbstractContextManager[plots.Chart]:
    return plots.chart(
        Message("planimeter.loop", "Loop"), Message("planimeter.error_axis", "Relative error (%)"), (6.7, 2.5)
    )


def draw_traces(
    chart: plots.Chart, job: PlanimeterJob, areas: Mapping[tuple[int, str], float], loops: Sequence[int]
) -> None:
    """Draws each trace's error. `areas` are in mm² and without their sign, by loop and direction."""
    area = job.standards.square.area_mm2
    for way, side, style, colour, label in (
        ("cw", -0.06, "o", plots.INK, Message("planimeter.clockwise_legend", "Clockwise")),
        ("ccw", 0.06, "s", plots.ACCENT, Message("planimeter.counter_clockwise_legend", "Counter-clockwise")),
    ):
        traced = [loop for loop in loops if (loop, way) in areas]
        errors = [100 * (areas[loop, way] - area) / area for loop in traced]
        chart.axes.plot(
            [loop + side for loop in traced], errors, style, color=colour, markersize=4.5, label=label
        )
    if (limit := job.settings.limit) is not None:
        chart.limits(
            -limit, limit, Message("planimeter.limit_either_way", "Limit ±{limit}", limit=brief(limit, "%"))
        )
    chart.axes.set_xticks(loops[:: len(loops) // 20 + 1])


def _plot(job: PlanimeterJob, result: Result) -> Figure:
    rows, error = result["tables"]["loops"], result["results"]["relative_error"]
    with loop_chart() as chart:
        chart.mean(error["value"], error["U"])
        areas = {(row["loop"], way): row[f"{way}_mm2"] for row in rows for way in DIRECTIONS}
        draw_traces(chart, job, areas, [row["loop"] for row in rows])
        return Figure(
            chart.svg(), Message("planimeter.plot_caption", "Each reading against the square's area.")
        )


def present(job: PlanimeterJob, result: Result) -> Presentation:
    square, results = job.standards.square, result["results"]
    method: list[tuple[str, str]] = [
        (
            Message("planimeter.method", "Method"),
            Message(
                "planimeter.by_tracing",
                "Tracing a calibrated square under glass, clockwise and counter-clockwise in each loop",
            ),
        ),
        (
            Message("planimeter.literature", "Literature"),
            Message(
                "planimeter.sources",
                "Yang et al., ISCIA 2025, doi:10.63313/iscia.69023, with the square of JJF 1941-2021",
            ),
        ),
        (
            Message("planimeter.reference_square", "Reference square"),
            f"{square.side_a:.10g} mm × {square.side_b:.10g} mm",
        ),
        (Message("planimeter.resolution", "Resolution"), brief(job.settings.resolution, "mm2")),
    ]
    areas, percent = (decimals_for(results[name]["U"]) for name in ("mean_area", "relative_error"))
    columns = {
        "loop": (Message("planimeter.loop", "Loop"), 0),
        "cw_mm2": (Message("planimeter.clockwise_heading", "Clockwise (mm²)"), max(areas, 0)),
        "ccw_mm2": (
            Message("planimeter.counter_clockwise_heading", "Counter-clockwise (mm²)"),
            max(areas, 0),
        ),
        "mean_mm2": (Message("planimeter.mean_heading", "Mean (mm²)"), max(areas, 0)),
        "error_percent": (Message("planimeter.error_heading", "Error (%)"), percent),
    }
    table = columns_table(result["tables"]["loops"], columns)
    text = Message(
        "planimeter.error_explained",
        "The relative error is the mean area indicated minus the square's area, over the "
        "square's area. Readings are given without their sign. The repeatability is their "
        "standard deviation.",
    )
    return Presentation(
        method,
        [Section(Message("planimeter.readings", "Readings"), [Paragraph(text), table, _plot(job, result)])],
        ["relative_error"],
    )
