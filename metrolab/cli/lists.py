"""Lists that can be long, as plain columns: ten thousand lines must not take a second."""

import json
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from metrolab.analysis.rounding import decimals_for, fixed, with_uncertainty
from metrolab.cli.console import print_line, shown
from metrolab.cli.words import (
    CERTIFICATE,
    SIMULATED,
    STATE,
    labelled,
)
from metrolab.messages import Message, joined
from metrolab.messages.keys import word_for
from metrolab.units.quantities import symbol

if TYPE_CHECKING:
    from metrolab.record.result import PastRun
    from metrolab.register.listing import Listed


def _width(text: str) -> int:
    return (
        len(text)
        if text.isascii()
        else sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
    )


def _print_columns(*rows: Sequence[str]) -> None:
    # Most cells are plain names and numbers, which need no work.
    cells = [
        [
            shown(cell).replace("\n", " ") if isinstance(cell, Message) or not cell.isprintable() else cell
            for cell in row
        ]
        for row in rows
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


def _marked(word: str, simulated: bool) -> str:
    return joined(", ", [word, SIMULATED]) if simulated else word


def show_runs(runs: Sequence[tuple[str, str]]) -> None:
    if not runs:
        print_line(Message("cli.no_runs", "There are no runs yet. `metrolab demo` makes one."))
        return

    # These words are translated once, and not for each of ten thousand lines.
    @cache
    def outcome(status: str, simulated: bool, verdict: str | None) -> tuple[str, str]:
        return shown(_marked(word_for(status), simulated)), shown(word_for(verdict or ""))

    rows, serial_label = [], shown(Message("cli.serial_label", "serial")) + " "
    comma = shown(Message("cli.comma", ", "))
    for run, line in runs:
        name, serial, status, simulated, verdict, number = json.loads(line)
        item = comma.join(filter(None, [name, serial and serial_label + serial]))
        rows.append([run, item, *outcome(status, simulated, verdict), number or ""])
    _print_columns(
        [
            Message("cli.run", "Run"),
            Message("cli.item", "Item"),
            Message("cli.status", "Status"),
            Message("cli.verdict", "Verdict"),
            CERTIFICATE,
        ],
        *rows,
    )


def _state_of_standard(entry: "Listed") -> str:
    states = {
        "overdue": Message("cli.standard_overdue", "OVERDUE"),
        "due": Message("cli.standard_due", "DUE in {days} days", days=entry["days_left"]),
        "unreadable": Message("cli.standard_unreadable", "UNREADABLE"),
        "valid": Message("cli.standard_valid", "valid"),
        "no date": Message("cli.standard_undated", "no date"),  # no message
    }
    return states[entry["state"]]


def show_standards(entries: Sequence["Listed"]) -> None:
    if not entries:
        print_line(
            Message("cli.register_empty", "The register is empty. Each standard is one file in standards/.")
        )
        return
    rows = [
        [
            *(
                text or ""
                for text in (
                    each["id"],
                    each["name"],
                    each["serial"],
                    each["certificate"],
                    each["valid_until"],
                )
            ),
            _marked(_state_of_standard(each), bool(each["simulated"])),
        ]
        for each in entries
    ]
    _print_columns(
        [
            Message("cli.id", "Id"),
            Message("cli.name", "Name"),
            Message("cli.serial", "Serial"),
            CERTIFICATE,
            Message("cli.valid_until", "Valid until"),
            STATE,
        ],
        *rows,
    )
    for each in entries:
        if each["problem"]:
            print_line(each["problem"])


def show_history(runs: Sequence["PastRun"]) -> None:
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
            marks = (
                [Message("cli.beyond_uncertainties", "BEYOND THE UNCERTAINTIES")] if found["flagged"] else []
            )
            if run["simulated"]:
                marks.append(SIMULATED)
            row = [
                run["date"],
                run["number"] or run["run"],
                value + unit,
                U + unit,
                change,
                joined(", ", marks),
            ]
            heading = labelled(run["procedure"], found["label"]) if several else found["label"]
            by_result.setdefault(heading, []).append(row)
    kinds = {" ".join(run["item"].get(key, "") for key in ("maker", "model")).strip() for run in runs} - {""}
    if len(kinds) > 1:
        print_line(
            Message(
                "cli.different_items",
                "These may be different items with one serial number: {kinds}.",
                kinds="; ".join(sorted(kinds)),
            )
        )
    for label, rows in by_result.items():
        print_line("\n" + label)
        _print_columns(
            [
                Message("cli.date", "Date"),
                Message("cli.certificate_or_run", "Certificate or run"),
                Message("cli.value", "Value"),
                "U",
                Message("cli.change", "Change"),
                "",
            ],
            *rows,
        )
