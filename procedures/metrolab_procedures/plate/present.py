"""The plate's share of the certificate."""

from typing import Any

from metrolab.analysis.rounding import decimals_for, fixed, round_up, with_uncertainty
from metrolab.report.model import Content, Paragraph, Presentation, Section, Table
from metrolab.report.translated import ours_or_typed
from metrolab.report.wording import Result, in_a_sentence
from metrolab_procedures.plate.figures import error_maps, vector_map
from metrolab_procedures.plate.job import PlateJob, named

_FEATURES = {"dot": "dots", "square": "checker squares", "corner": "checker corners"}
# A longer table goes to the end.
_IN_THE_TEXT = 150
_FRAME = (
    "The origin is the measured centre of {origin}. X runs along the least-squares line through the centres of "
    "that row, toward higher columns. Y is at right angles to X, toward row 1; it does not follow the origin's "
    "column, and the squareness is the angle between the row's line and the column's, minus 90°. ΔX and ΔY are "
    "measured minus nominal. A scale error is the slope of ΔX on X, or of ΔY on Y."
)


def _method(job: PlateJob) -> list[tuple[str, str]]:
    settings = job.settings
    plate = f"{settings.rows} rows × {settings.columns} columns of {_FEATURES[settings.feature]}"
    return [
        ("Method", "The centre of each feature is measured on an optical coordinate measuring machine"),
        ("Plate", f"{plate}, nominal pitch {settings.pitch:.10g} mm"),
    ]


def _positions(rows: list[dict[str, Any]]) -> Table:
    cells = [
        [
            str(row["row"]),
            str(row["column"]),
            *(with_uncertainty(row[key], row["U_um"])[0] for key in ("dx_um", "dy_um")),
            f"{round_up(row['U_um']):f}",
        ]
        for row in rows
    ]
    caption = "The error of each feature, and the larger of its two expanded uncertainties, in µm."
    return Table(
        ["Row", "Col.", "ΔX", "ΔY", "U"],
        cells,
        caption=caption,
        abreast=3 if len(rows) > 20 else 2,
        units=[None, None, "µm", "µm", "µm"],
    )


def _extremes(result: Result) -> Paragraph:
    rows, found = result["tables"]["positions"], []
    for name, pick in (("dx_max", max), ("dx_min", min), ("dy_max", max), ("dy_min", min)):
        row, estimate = pick(rows, key=lambda row: row[f"{name[:2]}_um"]), result["results"][name]
        value, cell = fixed(estimate["value"], decimals_for(estimate["U"])), (row["row"], row["column"])
        found.append(f"the {in_a_sentence(estimate['label'])} ({value} µm) at {named(cell)}")
    return Paragraph(f"Found: {'; '.join(found)}.".replace("(-", "(−"))


def present(job: PlateJob, result: Result) -> Presentation:
    tables, results = result["tables"], result["results"]
    if "positions" not in tables:
        return Presentation(_method(job), [], list(results))
    rows = tables["positions"]
    frame = _FRAME.format(origin=named(job.settings.origin_cell))
    content: list[Content] = [
        Paragraph(frame),
        _extremes(result),
        vector_map(job, tables),
        *error_maps(job, rows),
    ]
    lists = [Section("Error of each feature", [_positions(rows)])]
    if tables["missing"]:
        cells = [
            [named((row["row"], row["column"])).capitalize(), ours_or_typed("fault", row["reason"])]
            for row in tables["missing"]
        ]
        lists.insert(
            0,
            Section(
                "Features that could not be measured", [Table(["Feature", "Reason"], cells, text_columns=2)]
            ),
        )
    short = len(rows) + len(tables["missing"]) <= _IN_THE_TEXT
    worst = [
        max(names, key=lambda name: abs(results[name]["value"]))
        for names in (("dx_max", "dx_min"), ("dy_max", "dy_min"))
    ]
    sections = [Section("Position errors", content), *(lists if short else ())]
    return Presentation(_method(job), sections, worst, [] if short else lists)
