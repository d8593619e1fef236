"""A run as one workbook, for people to read. Every text is a text cell, never a formula."""

# no message: a workbook has the keys of the JSON result, in every language.

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from metrolab.errors import InputError
from metrolab.files.schema import unit_of
from metrolab.files.tables.rows import SIMULATED, SUPERSEDED
from metrolab.files.writing import write_file
from metrolab.messages import Message
from metrolab.record.record import Record
from metrolab.results.evaluation import job_of
from metrolab.results.result import result_of

Sheet = tuple[str, list[list[object]]]

_ABOUT = (
    "run",
    "procedure",
    "status",
    "simulated",
    "verdict",
    "decision_rule",
    "number",
    "operator",
    "started",
    "ended",
)
_WIDEST = 60


def _sheets(record: Record) -> Iterator[Sheet]:
    (procedure, job), result = job_of(record), result_of(record)
    by_key: Mapping[str, object] = result
    about: list[list[object]] = [[key, by_key[key]] for key in _ABOUT]
    about += [
        [f"{section} {key}", value]
        for section, details in (("item", result["item"]), ("customer", result["customer"]))
        for key, value in details.items()
    ]
    remarks = {"deviation": result["deviations"], "warning": result["warnings"], "note": result["notes"]}
    about += [[kind, text] for kind, texts in remarks.items() for text in texts]
    about += [
        ["amendment", f"{each['time']}, {each['by']}: {each['reason']}"] for each in result["amendments"]
    ]
    yield "Run", [["About", "SIMULATED" if result["simulated"] else None], *about]
    keys = ("label", "value", "unit", "u", "dof", "k", "U")
    yield (
        "Results",
        [["name", *keys], *([name, *map(each.get, keys)] for name, each in result["results"].items())],
    )
    budgets = [[name, *line.values()] for name, each in result["results"].items() for line in each["budget"]]
    yield "Budgets", [["result", "source", "u", "dof", "distribution"], *budgets]
    if judged := result["conformity"]:
        yield "Limits", [list(judged[0]), *(list(each.values()) for each in judged)]
    known = ("id", "name", "serial", "certificate", "issuer", "valid_until", "uncertainty")
    standards = [
        [role, *(str(getattr(each, key) or "") for key in known)]
        for role, each in job.standards.given().items()
    ]
    yield "Standards", [["role", *known], *standards]
    for name, rows in result["tables"].items():
        if rows:
            yield f"{name} results", [list(rows[0]), *(list(row.values()) for row in rows)]
    for part, row_type in procedure.row_types().items():
        readings = [
            (n, each, row_type.model_validate(each.row))
            for n, each in enumerate(record.readings, 1)
            if each.part == part
        ]
        units = {
            name: unit_of(row_type, name)
            for name in row_type.model_fields
            if any(name in each.row for _, each, _ in readings)
        }
        lines = [
            [
                n,
                each.time.isoformat(),
                *(getattr(row, name) if unit else each.row.get(name) for name, unit in units.items()),
                each.superseded,
                *(["yes"] * result["simulated"]),
            ]
            for n, each, row in readings
        ]
        if lines:
            yield (
                part,
                [
                    [
                        "reading",
                        "stored",
                        *(f"{name} ({unit})" if unit else name for name, unit in units.items()),
                        SUPERSEDED,
                        *([SIMULATED] * result["simulated"]),
                    ],
                    *lines,
                ],
            )


def _cells(sheet: Any, values: Iterable[object], bold: bool) -> Iterator[object]:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    for value in values:
        if isinstance(value, str):
            # XML cannot hold these.
            cell = WriteOnlyCell(
                sheet,
                re.sub("[\0-\x08\x0b-\x1f\ufffe\uffff]", lambda found: f"[U+{ord(found[0]):04X}]", value),
            )
            cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
            cell.font = Font(bold=bold)
            yield cell
        else:
            yield value


def export_workbook(record: Record, path: Path) -> Path:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    if path.exists():
        raise InputError(
            Message(
                "export.file_exists",
                "{path}: exists already; name a new file, so that nothing is overwritten.",
                path=path,
            )
        )
    book, out = Workbook(write_only=True), io.BytesIO()
    for title, rows in _sheets(record):
        sheet = book.create_sheet(re.sub(r"[^\w ]", " ", title)[:31])
        sheet.freeze_panes = "A2"
        if record.job["simulated"]:
            sheet.oddHeader.center.text = "SIMULATED"
        for index, column in enumerate(zip(*rows[:200], strict=False), 1):
            widths = (len(value) if isinstance(value, str) else 10 for value in column)
            sheet.column_dimensions[get_column_letter(index)].width = min(max(widths) + 2, _WIDEST)
        for number, row in enumerate(rows):
            sheet.append(list(_cells(sheet, row, number == 0)))
    book.save(out)
    write_file(path, out.getvalue())
    return path
