"""The encoder's share of the certificate."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from metrolab.analysis.rounding import decimals_for, fixed, round_up
from metrolab.report import plots
from metrolab.report.columns import columns_table
from metrolab.report.model import Content, Figure, Paragraph, Presentation, Section, Table
from metrolab.report.wording import NOT_STATED, Result
from metrolab.units.quantities import brief, dms
from metrolab_procedures.encoder.job import EncoderJob

Show = Callable[[float], str]

_METHODS = {
    "table": "Comparison with a rotary table",
    "polygon": "Comparison with a polygon and an autocollimator",
    "permutation": "Permutation of a polygon against the encoder, read by an autocollimator",
}


def _method(job: EncoderJob) -> list[tuple[str, str]]:
    settings = job.settings
    encoder = [
        f"Grade {settings.grade}" if settings.grade else "Ungraded",
        f"resolution {brief(settings.resolution, 'arcsec')}",
        f"{'with' if settings.absolute_zero else 'without'} an absolute zero",
    ]
    if settings.subdivision_period is not None:
        encoder.append(f"signal period {brief(settings.subdivision_period, 'arcsec')}")
    return [
        ("Specification", "JJF 1115-2004, Calibration Specification for Photoelectric Shaft Encoders"),
        ("Method", _METHODS[settings.method]),
        ("Encoder", ", ".join(encoder)),
        ("Coupling", {True: "Fitted", False: "Not fitted", None: NOT_STATED}[settings.coupling]),
    ]


@contextmanager
def turn_chart() -> Iterator[plots.Chart]:
    with plots.chart("Angle from the start of the turn (°)", "Error (″)") as chart:
        chart.axes.set(xlim=(-5, 365), xticks=range(0, 361, 45))
        yield chart


def draw_errors(
    chart: plots.Chart,
    angles: list[float],
    errors: list[float],
    label: str,
    points: int,
    colour: str = plots.INK,
) -> None:
    """`points` is how many the whole curve has."""
    chart.axes.plot(angles, errors, "o-", color=colour, markersize=min(3.5, 150 / points), label=label)


def draw_limit(chart: plots.Chart, job: EncoderJob, middle: float) -> str:
    """Gives what the caption must add. `middle` is midway between the largest and the smallest error."""
    if (limit := job.settings.largest_division_error) is None:
        return ""
    if job.settings.absolute_zero:
        chart.limits(-limit, limit, f"Limit ±{brief(limit, 'arcsec')}")
        return ""
    chart.limits(middle - limit / 2, middle + limit / 2, f"Limit {brief(limit, 'arcsec')} peak to valley")
    return " The limit is a width, drawn about the middle of the errors."


def _error_curve(job: EncoderJob, result: Result) -> Figure:
    rows = sorted(result["tables"]["division"], key=lambda row: row["angle_deg"])
    angles, errors = [row["angle_deg"] for row in rows], [row["error_arcsec"] for row in rows]
    results, caption = result["results"], "Division error along the turn, with its expanded uncertainty."
    with turn_chart() as chart:
        axes, U = chart.axes, rows[0]["U_arcsec"]
        low, high = [e - U for e in errors], [e + U for e in errors]
        axes.fill_between(angles, low, high, label="± U", **plots.BAND)
        draw_errors(chart, angles, errors, "Division", len(rows))
        if subdivision := result["tables"].get("subdivision"):
            where, values = ([row[key] for row in subdivision] for key in ("angle_deg", "error_arcsec"))
            axes.plot(where, values, "_", color=plots.ACCENT, markersize=7, label="Subdivision")
        middle = (results["division_error_max"]["value"] + results["division_error_min"]["value"]) / 2
        caption += draw_limit(chart, job, middle)
        return Figure(chart.svg(), caption)


def _point_table(rows: list[dict[str, Any]], columns: dict[str, str], show: Show, caption: str) -> Table:
    cells = [
        [str(row["point"]), dms(row["angle_deg"]), *(show(row[key]) for key in columns.values())]
        for row in rows
    ]
    return Table(["Point", "Angle", *columns], cells, caption=caption, abreast=3 if len(columns) == 1 else 2)


def _division(job: EncoderJob, result: Result) -> list[Section]:
    tables = result["tables"]
    first = tables["division"][0]
    show = _to_place_of(first["U_arcsec"])
    text = (
        "An error is the angle that the encoder counted minus the true angle, both from point 1, where the "
        f"encoder showed {dms(first['encoder_deg'], 1)}. The expanded uncertainty of each is "
        f"U = {round_up(first['U_arcsec']):f}″."
    )
    waves = tables["harmonics"]
    harmonics = Table(
        ["Order n", *(str(wave["order"]) for wave in waves)],
        [
            ["Amplitude A (″)", *(show(wave["amplitude_arcsec"]) for wave in waves)],
            ["Phase φ (°)", *(fixed(wave["phase_deg"], 0) for wave in waves)],
        ],
        text_columns=1,
        caption="Harmonics A·sin(nθ + φ) of the curve, for information. The first is usually eccentric mounting.",
    )
    points = _point_table(
        tables["division"], {"Error (″)": "error_arcsec"}, show, "Division error at each point."
    )
    sections = [Section("Division error", [Paragraph(text), _error_curve(job, result), points, harmonics])]
    decimals = decimals_for(first["U_arcsec"])
    if rows := tables.get("subdivision"):
        columns = {
            "point": ("Point", 0),
            "offset_arcsec": ("Beyond the point (″)", 1),
            "error_arcsec": ("Error (″)", decimals),
        }
        caption = "Errors through one signal period. They count toward the division error."
        sections.append(Section("Subdivision", [columns_table(rows, columns, caption)]))
    if rows := tables.get("polygon"):
        columns = {
            "face": ("Face", 0),
            "deviation_arcsec": ("Found (″)", decimals),
            "certified_arcsec": ("Certified (″)", decimals),
        }
        caption = "The polygon's deviations from face 1, as the permutation gives them."
        sections.append(Section("Polygon", [columns_table(rows, columns, caption)]))
    return sections


def _to_place_of(U: float) -> Show:
    return lambda value: fixed(value, decimals_for(U))


def _returns(result: Result) -> list[Section]:
    tables, results = result["tables"], result["results"]
    found: dict[str, Content] = {}
    if "repeatability" in tables:
        found["Repeatability"] = _point_table(
            tables["repeatability"],
            {"Turn 1 (″)": "first_arcsec", "Turn 2 (″)": "second_arcsec"},
            _to_place_of(results["repeatability"]["U"]),
            "Change of the reading's error from each point to the next, before any polygon correction.",
        )
    if "reversal" in tables:
        show = _to_place_of(results["reversal_error"]["U"])
        caption = "Error on the forward turn minus error on the reverse turn."
        found["Reversal error"] = _point_table(
            tables["reversal"], {"Diff. (″)": "difference_arcsec"}, show, caption
        )
    if "zero" in tables:
        show = _to_place_of(results["zero_error"]["U"])
        cells = [
            [str(row["return"]), row["side"] or "–", show(row["position_arcsec"])] for row in tables["zero"]
        ]
        caption = "Where the reference stood at the encoder's zero, against the first return."
        found["Zero error"] = Table(["Return", "From", "Position (″)"], cells, caption=caption, abreast=2)
    return [Section(title, [table]) for title, table in found.items()]


def present(job: EncoderJob, result: Result) -> Presentation:
    sections = _division(job, result) if "division" in result["tables"] else []
    budgets = [name for name in result["results"] if name not in ("closure", "permutation_residual")]
    return Presentation(_method(job), sections + _returns(result), budgets)
