"""The report of the software's own validation, set like a certificate."""

from datetime import datetime
from itertools import groupby
from typing import NotRequired, TypedDict

from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, joined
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
from metrolab.report.wording import APPROVED_BY, LAB_NOT_STATED


class Comparison(TypedDict):
    """One value of a worked example. Of a column of so many `values`, it is the one that is farthest off."""

    example: str
    name: str
    values: int
    expected: float
    obtained: float | None
    within: float
    passed: bool


class Coverage(TypedDict):
    """The share of simulated true values that U has `covered`, and the `least` share that passes."""

    method: str
    values: str
    runs: int
    problem: str | None
    covered: float
    least: float
    passed: bool


class Validation(TypedDict):
    """What `metrolab validate` found."""

    ok: bool
    full: bool
    time: str
    computer: str
    versions: dict[str, str]
    examples: list[Comparison]
    coverage: list[Coverage]
    slips: dict[str, list[str]]
    # The path of the report, once that is written.
    report: NotRequired[str]


_SCOPE: list[str] = [
    Message(
        "report.validation_shows",
        "It shows that this installation evaluates the published examples correctly, and how often its "
        "uncertainties cover the true values of simulated items. Only the full form has enough runs to "
        "confirm 93 %.",
    ),
    Message(
        "report.validation_omits",
        "It says nothing about the lab's instruments, their drivers or its standards. Compare those with"
        " their own displays, and calibrate an item of known value.",
    ),
    Message("report.validation_repeat", "Repeat it after every upgrade of metrolab or of its libraries."),
]
_EXAMPLES = Message(
    "report.validation_examples",
    "Expected values are worked out, without rounding, from the readings that the sources publish. "
    "Where a source gives none, or only a summary, the readings are made up; each example's job file"
    " says so. Of a column, the value that is farthest off is shown.",
)
_STUDY = Message(
    "report.validation_study",
    "Each run is a whole calibration of a simulated item whose true errors are hidden. U should "
    "cover them about 95 times in 100; the target is 93.",
)
_QUICK = Message(
    "report.validation_few_runs",
    "So few runs show only a gross fault: the least share is that which a coverage of 93 % falls "
    "below once in 1000 studies. The full form makes 1000 runs of each.",
)
_OUTCOME = Message("report.outcome", "Outcome")


def _mark(passed: bool) -> str:
    return Message("report.validation_pass", "Pass") if passed else Message("report.validation_fail", "FAIL")


def _short_name(name: str) -> str:
    if isinstance(name, Message):
        return name
    return name.removeprefix("results.").removeprefix("tables.").replace(".*.", ": ")


def _examples(examples: list[Comparison]) -> list[Content]:
    content: list[Content] = [Paragraph(_EXAMPLES)]
    for example, group in groupby(examples, lambda each: each["example"]):
        rows = [
            [
                _short_name(each["name"]) + (f" ({each['values']})" if each["values"] > 1 else ""),
                f"{each['expected']:.7g}",
                Message("report.validation_missing", "missing")
                if each["obtained"] is None
                else f"{each['obtained']:.7g}",
                f"{each['within']:.2g}",
                _mark(each["passed"]),
            ]
            for each in group
        ]
        content.append(
            Table(
                [
                    Message("report.value", "Value"),
                    Message("report.expected", "Expected"),
                    Message("report.obtained", "Obtained"),
                    Message("report.within", "Within"),
                    "",
                ],
                rows,
                text_columns=1,
                caption=example,
            )
        )
    return content


def _coverage(studies: list[Coverage], full: bool) -> list[Content]:
    text = _STUDY if full else joined(" ", [_STUDY, _QUICK])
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
    table = Table(
        [
            Message("report.method", "Method"),
            Message("report.values_judged", "Values judged"),
            Message("report.runs", "Runs"),
            Message("report.covered", "Covered"),
            Message("report.least", "Least"),
            "",
        ],
        rows,
        text_columns=2,
    )
    return [Paragraph(text), table, *(Paragraph(each["problem"]) for each in studies if each["problem"])]


def validation_report(found: Validation, lab: LabSettings) -> Certificate:
    time, examples, studies = datetime.fromisoformat(found["time"]), found["examples"], found["coverage"]
    counts = Message(
        "report.validation_counts",
        "{agreeing} of {comparisons} comparisons with worked examples agree, and {reaching} of {studies}"
        " coverage studies reach their least share.",
        agreeing=sum(each["passed"] for each in examples),
        comparisons=len(examples),
        reaching=sum(each["passed"] for each in studies),
        studies=len(studies),
    )
    number = f"validation-{time:%Y-%m-%d-%H%M%S}"
    about: list[tuple[str, str]] = [
        (Message("report.software", "Software"), f"metrolab {found['versions']['metrolab']}"),  # no message
        (Message("report.computer", "Computer"), found["computer"]),
        (Message("report.date", "Date"), f"{time:%Y-%m-%d %H:%M}"),
        (
            Message("report.form", "Form"),
            Message("report.form_full", "Full") if found["full"] else Message("report.form_quick", "Quick"),
        ),
        (_OUTCOME, _mark(found["ok"])),
    ]
    return Certificate(
        title=Message("report.validation_title", "Software Validation Report"),
        words=layout_words(number, is_certificate=False),
        number=number,
        marks=[] if found["ok"] else [Message("report.validation_failed", "FAILED")],
        date=(time.year, time.month, time.day),
        lab_name=lab.name or LAB_NOT_STATED,
        lab_address=lab.address or "",
        cover=[Fields(about)],
        signatures=[(Message("report.validated_by", "Validated by"), "", ""), (APPROVED_BY, "", "")],
        statements=[Message("report.validation_clause", "For ISO/IEC 17025:2017, clause 7.11.")],
        sections=[
            Section(_OUTCOME, [Verdict(_mark(found["ok"]), counts), Bullets(_SCOPE)]),
            Section(Message("report.versions", "Versions"), [Fields(list(found["versions"].items()))]),
            Section(
                Message("report.coverage_title", "Coverage of the uncertainties"),
                _coverage(studies, found["full"]),
            ),
            Section(
                Message("report.known_slips", "Known slips in the sources"),
                [Fields([(source, joined("\n", slips)) for source, slips in found["slips"].items()])],
            ),
            Section(Message("report.worked_examples", "Worked examples"), _examples(examples)),
        ],
    )
