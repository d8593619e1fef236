"""Lists that can be long, as plain columns: ten thousand lines must not take a second."""

import json
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from metrolab.analysis.rounding import decimals_for, fixed, with_uncertainty
from metrolab.cli.console import harmless
from metrolab.units.quantities import symbol


def _width(text: str) -> int:
    return (
        len(text)
        if text.isascii()
        else sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
    )


def _print_columns(*rows: Sequence[str]) -> None:
    cells = [
        [cell if cell.isprintable() else harmless(cell).replace("\n", " ") for cell in row] for row in rows
    ]
    widths = [max(map(_width, column)) + 2 for column in zip(*cells, strict=True)]
    print(
        "\n".join(
            "".join(
                cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
            ).rstrip()
            for row in cells
        )
    )


def show_runs(runs: Sequence[tuple[str, str]]) -> None:
    if not runs:
        print("There are no runs yet. `metrolab demo` makes one.")
        return
    rows = []
    for run, line in runs:
        name, serial, status, simulated, verdict, number = json.loads(line)
        item = ", ".join(filter(None, [name, serial and f"serial {serial}"]))
        rows.append([run, item, status + ", simulated" * simulated, verdict or "", number or ""])
    _print_columns(["Run", "Item", "Status", "Verdict", "Certificate"], *rows)


def show_standards(entries: Sequence[Mapping[str, Any]]) -> None:
    if not entries:
        print("The register is empty. Each standard is one file in standards/.")
        return
    states = {"overdue": "OVERDUE", "due": "DUE in {days_left} days", "unreadable": "UNREADABLE"}
    keys = ("id", "name", "serial", "certificate", "valid_until")
    rows = [
        [
            *(each[key] or "" for key in keys),
            states.get(each["state"], each["state"]).format(**each) + ", simulated" * bool(each["simulated"]),
        ]
        for each in entries
    ]
    _print_columns(["Id", "Name", "Serial", "Certificate", "Valid until", "State"], *rows)
    for each in entries:
        if each["problem"]:
            print(harmless(each["problem"]))


def show_history(runs: Sequence[Mapping[str, Any]]) -> None:
    by_result: dict[str, list[list[str]]] = {}
    several = len({run["procedure"] for run in runs}) > 1
    for run in runs:
        for found in run["results"].values():
            unit, (value, U) = symbol(found["unit"]), with_uncertainty(found["value"], found["U"])
            change = (
                ""
                if found["change"] is None
                else fixed(found["change"], decimals_for(found["U"] or 1)) + unit
            )
            marks = ["BEYOND THE UNCERTAINTIES"] * found["flagged"] + ["simulated"] * run["simulated"]
            row = [run["date"], run["number"] or run["run"], value + unit, U + unit, change, ", ".join(marks)]
            heading = f"{run['procedure']}: " * several + found["label"]
            by_result.setdefault(heading, []).append(row)
    kinds = {" ".join(run["item"].get(key, "") for key in ("maker", "model")).strip() for run in runs} - {""}
    if len(kinds) > 1:
        print(harmless(f"These may be different items with one serial number: {'; '.join(sorted(kinds))}."))
    for label, rows in by_result.items():
        print(f"\n{label}")
        _print_columns(["Date", "Certificate or run", "Value", "U", "Change", ""], *rows)
