"""How tables were understood, for people to read."""

from collections.abc import Mapping, Sequence
from typing import Any

from metrolab.cli.console import say
from metrolab.report.readings import shown_values

Sheet = Mapping[str, Any]


def _title(sheet: Sheet) -> str:
    return f"{sheet['file']}, sheet '{sheet['sheet']}'" if sheet["sheet"] else str(sheet["file"])


def _column(use: Sheet) -> str:
    heading = f" '{use['heading']}'" if use["heading"] else ""
    if use["field"] is None:
        return f"{use['column']}{heading}: passed over ({use['reason']})"
    unit = use["unit"] and f"in {use['unit']}"
    return f"{use['column']}{heading}: {', '.join(filter(None, [use['field'], unit, use['detail']]))}"


def show_sheets(sheets: Sequence[Sheet]) -> None:
    """All of each account."""
    for sheet in sheets:
        rows, columns = ("columns", "Line") if sheet["transposed"] else ("lines", "Column")
        say(f"\n{sheet['part']}: {_title(sheet)} ({sheet['form']})", "bold")
        if sheet["header"]:
            say(f"  Header: {rows} {sheet['header']}")
        for use in sheet["columns"]:
            say(f"  {columns} {_column(use)}", None if use["field"] else "yellow")
        say(
            f"  Used: {sheet['readings']} readings"
            + (f", from {rows} {sheet['rows_used']}" if sheet["header"] else "")
        )
        for each in sheet["left_out"]:
            example = f": '{each['text']}'" if each["text"] else ""
            say(f"  Left out: {each['rows']} ({each['reason']}){example}", "yellow")
        for name, reason in sheet["other_sheets"].items():
            say(f"  Passed over: sheet '{name}' ({reason})", "yellow")
        for remark in sheet["remarks"]:
            say(f"  {remark}")


def show_what_was_left_out(sheets: Sequence[Sheet]) -> None:
    """One line for each table that had more in it than its readings."""
    for sheet in sheets:
        rest = [f"{each['rows']} ({each['reason']})" for each in sheet["left_out"]]
        rest += [f"sheet '{name}'" for name in sheet["other_sheets"]]
        if rest:
            say(f"Read from {_title(sheet)}: {sheet['readings']} readings. Left out: {'; '.join(rest)}.")


def show_preview(found: Mapping[str, Any]) -> None:
    for part in dict.fromkeys(sheet["part"] for sheet in found["sheets"]):
        show_sheets([sheet for sheet in found["sheets"] if sheet["part"] == part])
        for number, values in enumerate(found["first_readings"].get(part, ()), 1):
            say(
                f"  Reading {number}: {', '.join(f'{name} {text}' for name, text in shown_values(values).items())}"
            )
    if found["to_measure"]:
        say(f"\nTo be measured on the rig: {', '.join(found['to_measure'])}")
    say("")
    for label, texts in (("Deviation", found["deviations"]), ("Warning", found["warnings"])):
        for text in texts:
            say(f"{label}: {text}", "yellow")
    say("Nothing was started.")
