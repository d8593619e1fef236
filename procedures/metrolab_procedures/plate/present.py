"""The plate's share of the certificate."""

from collections.abc import Mapping, Sequence

from metrolab.extend import Content, Message, Paragraph, Presentation, Result, Section, Table
from metrolab.extend.messages import joined, lower_first, upper_first
from metrolab.extend.quantities import decimals_for, fixed, round_up, with_uncertainty
from metrolab_procedures.plate import format_1
from metrolab_procedures.plate.figures import error_maps, vector_map
from metrolab_procedures.plate.job import Cell, PlateJob, cell_name

_FEATURES = {
    "dot": Message("plate.dots", "dots"),
    "square": Message("plate.squares", "checker squares"),
    "corner": Message("plate.corners", "checker corners"),
}
# A longer table goes to the end.
_IN_THE_TEXT = 150


def _frame(origin: Cell) -> Message:
    return Message(
        "plate.frame",
        "The origin is the measured centre of {origin}. X runs along the least-squares line through the "
        "centres of that row, toward higher columns. Y is at right angles to X, toward row 1; it does not "
        "follow the origin's column, and the squareness is the angle between the row's line and the "
        "column's, minus 90°. ΔX and ΔY are measured minus nominal. A scale error is the slope of "
        "ΔX on X, or of ΔY on Y.",
        origin=cell_name(origin),
    )


def _method(job: PlateJob) -> list[tuple[str, str]]:
    settings = job.settings
    plate = Message(
        "plate.pattern",
        "{rows} rows × {columns} columns of {features}, nominal pitch {pitch:.10g} mm",
        rows=settings.rows,
        columns=settings.columns,
        features=_FEATURES[settings.feature],
        pitch=settings.pitch,
    )
    return [
        (
            Message("plate.method", "Method"),
            Message(
                "plate.method_text",
                "The centre of each feature is measured on an optical coordinate measuring machine",
            ),
        ),
        (Message("plate.plate", "Plate"), plate),
    ]


def _positions(rows: Sequence[Mapping[str, float]]) -> Table:
    cells = [
        [
            str(row["row"]),
            str(row["column"]),
            *(with_uncertainty(row[key], row["U_um"])[0] for key in ("dx_um", "dy_um")),
            f"{round_up(row['U_um']):f}",
        ]
        for row in rows
    ]
    caption = Message(
        "plate.positions_caption",
        "The error of each feature, and the larger of its two expanded uncertainties, in µm.",
    )
    return Table(
        [Message("plate.row", "Row"), Message("plate.column_short", "Col."), "ΔX", "ΔY", "U"],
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
        found.append(
            Message(
                "plate.extreme_at",
                "the {label} ({value} µm) at {cell}",
                label=lower_first(estimate["label"]),
                value=value.replace("-", "−"),
                cell=cell_name(cell),
            )
        )
    return Paragraph(Message("plate.extremes_found", "Found: {found}.", found=joined("; ", found)))


def present(job: PlateJob, result: Result) -> Presentation:
    tables, results = result["tables"], result["results"]
    if "positions" not in tables:
        return Presentation(_method(job), [], list(results))
    rows = tables["positions"]
    frame = _frame(job.settings.origin_cell)
    content: list[Content] = [
        Paragraph(frame),
        _extremes(result),
        vector_map(job, tables),
        *error_maps(job, rows),
    ]
    lists = [Section(Message("plate.positions_heading", "Error of each feature"), [_positions(rows)])]
    if tables["missing"]:
        cells = [
            [upper_first(cell_name((row["row"], row["column"]))), format_1.translatable(row["reason"])]
            for row in tables["missing"]
        ]
        lists.insert(
            0,
            Section(
                Message("plate.missing_heading", "Features that could not be measured"),
                [
                    Table(
                        [Message("plate.feature", "Feature"), Message("plate.reason", "Reason")],
                        cells,
                        text_columns=2,
                    )
                ],
            ),
        )
    short = len(rows) + len(tables["missing"]) <= _IN_THE_TEXT
    worst = [
        max(names, key=lambda name: abs(results[name]["value"]))
        for names in (("dx_max", "dx_min"), ("dy_max", "dy_min"))
    ]
    sections = [
        Section(Message("plate.errors_heading", "Position errors"), content),
        *(lists if short else ()),
    ]
    return Presentation(_method(job), sections, worst, [] if short else lists)
