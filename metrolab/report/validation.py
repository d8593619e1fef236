"""The report of the software's own validation, set like a certificate."""

from collections.abc import Mapping
from datetime import datetime
from itertools import groupby
from typing import Any

from metrolab.lab.settings import LabSettings
from metrolab.report.model import (
    Bullets,
    Certificate,
    Content,
    Fields,
    Paragraph,
    Section,
    Table,
    Verdict,
    layout_words,
)

_SCOPE = [
    "It shows that this installation evaluates the published examples correctly, and how often its uncertainties "
    "cover the true values of simulated items. Only the full form has enough runs to confirm 93 %.",
    "It says nothing about the lab's instruments, their drivers or its standards. Compare those with their own "
    "displays, and calibrate an item of known value.",
    "Repeat it after every upgrade of metrolab or of its libraries.",
]
_EXAMPLES = (
    "Expected values are worked out, without rounding, from the readings that the sources publish. Where a source "
    "gives none, or only a summary, the readings are made up; each example's job file says so. Of a column, the "
    "value that is farthest off is shown."
)
_STUDY = (
    "Each run is a whole calibration of a simulated item whose true errors are hidden. U should cover them about "
    "95 times in 100; the target is 93."
)
_QUICK = (
    " So few runs show only a gross fault: the least share is that which a coverage of 93 % falls below once in "
    "1000 studies. The full form makes 1000 runs of each."
)


def _mark(passed: bool) -> str:
    return "Pass" if passed else "FAIL"


def _examples(examples: list[Mapping[str, Any]]) -> list[Content]:
    content: list[Content] = [Paragraph(_EXAMPLES)]
    for example, group in groupby(examples, lambda each: each["example"]):
        rows = [
            [
                each["name"].removeprefix("results.").removeprefix("tables.").replace(".*.", ": ")
                + f" ({each['values']})" * (each["values"] > 1),
                f"{each['expected']:.7g}",
                "missing" if each["obtained"] is None else f"{each['obtained']:.7g}",
                f"{each['within']:.2g}",
                _mark(each["passed"]),
            ]
            for each in group
        ]
        content.append(
            Table(["Value", "Expected", "Obtained", "Within", ""], rows, text_columns=1, caption=example)
        )
    return content


def _coverage(studies: list[Mapping[str, Any]], full: bool) -> list[Content]:
    text = _STUDY + _QUICK * (not full)
    rows = [
        [
            each["method"],
            each["values"],
            str(each["runs"]),
            f"{100 * each['covered']:.1f} %",
            f"{100 * each['least']:.0f} %",
            _mark(each["passed"]),
        ]
        for each in studies
    ]
    table = Table(["Method", "Values judged", "Runs", "Covered", "Least", ""], rows, text_columns=2)
    return [Paragraph(text), table, *(Paragraph(each["problem"]) for each in studies if each["problem"])]


def validation_report(found: Mapping[str, Any], lab: LabSettings) -> Certificate:
    time, examples, studies = datetime.fromisoformat(found["time"]), found["examples"], found["coverage"]
    counts = (
        f"{sum(each['passed'] for each in examples)} of {len(examples)} comparisons with worked examples agree, and "
        f"{sum(each['passed'] for each in studies)} of {len(studies)} coverage studies reach their least share."
    )
    number = f"validation-{time:%Y-%m-%d-%H%M%S}"
    about = [
        ("Software", f"metrolab {found['versions']['metrolab']}"),
        ("Computer", found["computer"]),
        ("Date", f"{time:%Y-%m-%d %H:%M}"),
        ("Form", "Full" if found["full"] else "Quick"),
        ("Outcome", _mark(found["ok"])),
    ]
    return Certificate(
        title="Software Validation Report",
        words=layout_words("report", number),
        number=number,
        marks=[] if found["ok"] else ["FAILED"],
        date=(time.year, time.month, time.day),
        lab_name=lab.name or "Laboratory not stated",
        lab_address=lab.address or "",
        cover=[Fields(about)],
        signatures=[("Validated by", "", ""), ("Approved by", "", "")],
        statements=["For ISO/IEC 17025:2017, clause 7.11."],
        sections=[
            Section("Outcome", [Verdict(_mark(found["ok"]), counts), Bullets(_SCOPE)]),
            Section("Versions", [Fields(list(found["versions"].items()))]),
            Section("Coverage of the uncertainties", _coverage(studies, found["full"])),
            Section(
                "Known slips in the sources",
                [Fields([(source, "\n".join(slips)) for source, slips in found["slips"].items()])],
            ),
            Section("Worked examples", _examples(examples)),
        ],
    )
