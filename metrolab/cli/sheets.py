"""How tables were understood, for people to read."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from metrolab.cli.console import say
from metrolab.cli.words import (
    DEVIATION,
    WARNING,
    labelled,
    values_of_reading,
)
from metrolab.files.tables.account import Account, ColumnUse
from metrolab.messages import Message, joined, key_with_title
from metrolab.record.result import OpenData

if TYPE_CHECKING:
    from metrolab.calibrating.preview import Preview


def _worksheet(name: str) -> str:
    return Message("cli.worksheet", "sheet '{name}'", name=name)


def _title(sheet: Account) -> str:
    return joined(", ", [sheet.file, _worksheet(sheet.sheet)] if sheet.sheet else [sheet.file])


def _with_reason(what: str, reason: str) -> str:
    return Message("cli.with_reason", "{what} ({reason})", what=what, reason=reason)


def _rows(sheet: Account, numbers: str) -> str:
    """Names some rows of readings, which are columns if the table lies on its side."""
    if sheet.transposed:
        return Message("cli.sheet_columns", "columns {numbers}", numbers=numbers)
    return Message("cli.sheet_lines", "lines {numbers}", numbers=numbers)


def _column(sheet: Account, use: ColumnUse) -> str:
    if sheet.transposed:
        place: str = Message("cli.sheet_line", "Line {name}", name=use.column)
    else:
        place = Message("cli.sheet_column", "Column {name}", name=use.column)
    if use.heading:
        place += f" '{use.heading}'"
    if use.field is None:
        return labelled(
            place, _with_reason(Message("cli.column_passed_over", "passed over"), use.reason or "")
        )
    unit = use.unit and Message("cli.in_unit", "in {unit}", unit=use.unit)
    return labelled(
        place, joined(", ", filter(None, [key_with_title("column", use.field), unit, use.detail]))
    )


def _show_sheet(part: str, sheet: Account) -> None:
    say(
        "\n" + labelled(key_with_title("part", part), _with_reason(_title(sheet), sheet.form)),
        "bold",
    )
    if sheet.header:
        say("  " + Message("cli.sheet_header", "Header: {rows}", rows=_rows(sheet, sheet.header)))
    for use in sheet.columns:
        say("  " + _column(sheet, use), None if use.field else "yellow")
    used: str = Message("cli.readings_used", "Used: {count} readings", count=sheet.readings)
    if sheet.header:
        used = Message(
            "cli.readings_from", "{used}, from {rows}", used=used, rows=_rows(sheet, sheet.rows_used)
        )
    say("  " + used)
    for each in sheet.left_out:
        rows = _with_reason(each.rows, each.reason)
        if each.text:
            rows = labelled(rows, f"'{each.text}'")
        say("  " + Message("cli.rows_left_out", "Left out: {rows}", rows=rows), "yellow")
    for name, reason in sheet.other_sheets.items():
        other = _with_reason(_worksheet(name), reason)
        say("  " + Message("cli.sheet_passed_over", "Passed over: {sheet}", sheet=other), "yellow")
    for remark in sheet.remarks:
        say("  " + remark)


def show_sheets(sheets: Sequence[OpenData]) -> None:
    """Shows in full how each table was understood."""
    for sheet in sheets:
        _show_sheet(sheet["part"], Account.from_plain(sheet))


def show_what_was_left_out(sheets: Sequence[OpenData]) -> None:
    """Shows one line for each table that had more in it than its readings."""
    for sheet in map(Account.from_plain, sheets):
        rest = [_with_reason(each.rows, each.reason) for each in sheet.left_out]
        rest += map(_worksheet, sheet.other_sheets)
        if rest:
            say(
                Message(
                    "cli.read_with_rest",
                    "Read from {sheet}: {count} readings. Left out: {rest}.",
                    sheet=_title(sheet),
                    count=sheet.readings,
                    rest=joined("; ", rest),
                )
            )


def show_preview(found: "Preview") -> None:
    for part in dict.fromkeys(sheet["part"] for sheet in found["sheets"]):
        show_sheets([sheet for sheet in found["sheets"] if sheet["part"] == part])
        for number, row in enumerate(found["first_readings"].get(part, ()), 1):
            say(
                "  "
                + Message(
                    "cli.first_reading",
                    "Reading {number}: {values}",
                    number=number,
                    values=values_of_reading(row),
                )
            )
    if found["to_measure"]:
        parts = joined(", ", (key_with_title("part", part) for part in found["to_measure"]))
        say("\n" + Message("cli.to_be_measured", "To be measured on the rig: {parts}", parts=parts))
    say("")
    for label, texts in ((DEVIATION, found["deviations"]), (WARNING, found["warnings"])):
        for text in texts:
            say(labelled(label, text), "yellow")
    say(Message("cli.nothing_started", "Nothing was started."))
