"""Puts a certificate together from a run's stored result."""

from collections.abc import Mapping
from datetime import date, datetime

from metrolab.lab.job import AnyJob
from metrolab.language import Verbatim
from metrolab.record.replay import Record
from metrolab.report.budgets import budget_tables
from metrolab.report.facts import (
    COVERAGE,
    amendments_of,
    condition_of,
    deviations_of,
    equipment_of,
    facts_of,
    notes_of,
    rule_sentence,
)
from metrolab.report.model import (
    Bullets,
    Certificate,
    Content,
    Fields,
    Paragraph,
    Presentation,
    Section,
    Table,
    Verdict,
    layout_words,
)
from metrolab.report.translated import joined, quoting
from metrolab.report.wording import (
    NOT_STATED,
    Result,
    as_typed,
    environment_sentence,
    results_table,
    verdict_sentence,
)

_STATEMENTS = [
    "The results hold only for the item named above, as it was at the time of the {kind}.",
    "This {noun} is not valid without the signatures and the laboratory's seal.",
    "It may not be reproduced, except in full, without the laboratory's written consent.",
]


def _calibration_date(record: Record, job: AnyJob) -> str:
    first, last = record.day(record.started), record.day(record.ended)
    dates = []
    if record.start["measured"]:
        dates.append(str(first) if first == last else f"{first} to {last}")
    if set(job.data) & set(job.parts or ()):
        # The day on which a file was read says nothing of when its readings were taken.
        taken = str(job.date) if job.date else f"not stated (evaluated on {first})"
        dates.append(f"readings from files: {taken}" if dates else taken[0].upper() + taken[1:])
    return "; ".join(dates)


def _cover(record: Record, job: AnyJob, kind: str, lab: Mapping[str, str]) -> list[Fields]:
    item = job.item
    occasion = [
        (f"Place of {kind}", as_typed(job.place or lab.get("address"))),
        *([("Date received", str(record.day(item.received)))] if item.received else []),
        (f"Date of {kind}", _calibration_date(record, job)),
        ("Date of issue", record.issue["date"] if record.issue else "Not issued"),
        *([("Recommended interval", job.interval)] if job.interval else []),
        *(
            [("Replaces", f"No. {record.replaced['number']}, of {record.replaced['date']}")]
            if record.replaced
            else []
        ),
    ]
    named = {"Item": item.name, "Maker": item.maker, "Model": item.model, "Serial number": item.serial}
    condition = condition_of(record, job) or NOT_STATED
    return [
        Fields([("Customer", as_typed(job.customer.name)), ("Address", as_typed(job.customer.address))]),
        Fields([*((name, as_typed(value)) for name, value in named.items()), ("Condition", condition)]),
        Fields(occasion),
    ]


def _standards(job: AnyJob) -> Table:
    rows = []
    for role, standard in job.standards.given().items():
        known = equipment_of(role, standard)
        identity = [known.id, known.maker, known.model, known.serial and quoting("no. ", known.serial)]
        names = joined("\n", [known.name, joined(", ", identity)])
        facts = [
            as_typed(standard.certificate),
            as_typed(standard.issuer),
            str(standard.valid_until or NOT_STATED),
        ]
        rows.append([names, str(standard.uncertainty or NOT_STATED), *facts])
    return Table(
        ["Standard", "Uncertainty", "Certificate no.", "Issued by", "Valid until"], rows, text_columns=5
    )


def _results(result: Result) -> list[Content]:
    content: list[Content] = [results_table(result), Paragraph(COVERAGE)]
    if result["conformity"]:
        content.append(Verdict(verdict_sentence(result), rule_sentence(result)))
    return [*content, Bullets(notes)] if (notes := notes_of(result)) else content


def compose(
    record: Record, job: AnyJob, result: Result, presentation: Presentation, logo: str | None = None
) -> Certificate:
    own = [("Laboratory's procedure", as_typed(job.specification))] if job.specification else []
    method = [*own, *presentation.method]
    stated = deviations_of(record, result)
    deviations = Bullets(stated) if stated else Paragraph("None was recorded.")
    marks = {True: "Met", False: "Not met", None: "Not judged"}
    checks = [(marks[check["passed"]], check["detail"]) for check in result["checks"]]
    trace = f"Evaluated by metrolab {record.start['software']} from the record of run {record.id}."
    budgets = (
        [Section("Uncertainty budget", budget_tables(job, result, presentation.budgets))]
        if presentation.budgets
        else []
    )
    sections = [
        *([Section("Amendments", [Bullets(changes)])] if (changes := amendments_of(record)) else []),
        Section("Results", _results(result)),
        Section(
            "Method and conditions",
            [Fields([*method, ("Environment", environment_sentence(result["environment"]))])],
        ),
        *([Section("Standards used", [_standards(job)])] if job.standards.given() else []),
        Section("Deviations from the method", [deviations]),
        *presentation.sections,
        *budgets,
        Section("Checks on the measurement", [Fields(checks, narrow=True), Paragraph(trace)]),
        *presentation.annexes,
    ]
    kind, noun = presentation.kind, "certificate" if presentation.kind == "calibration" else "report"
    issue, signed = record.issue, record.signatures
    lab, number = (issue or record.start)["lab"], issue["number"] if issue else record.id
    day = date.fromisoformat(issue["date"]) if issue else record.day(record.ended)
    simulated = ["This is a simulation. It says nothing about any real item, and cannot be issued."]
    roles = {
        "calibrator": "Calibrated by" if kind == "calibration" else "Measured by",
        "checker": "Checked by",
        "approver": "Approved by",
    }
    unsigned = {"calibrator": record.start["operator"] or ""}
    return Certificate(
        title=f"{kind} {noun}".title(),
        words=layout_words(noun, number),
        number=Verbatim(number),
        marks=["DRAFT"] * (issue is None) + ["SIMULATED"] * job.simulated,
        date=(day.year, day.month, day.day),
        lab_name=Verbatim(lab["name"]) if "name" in lab else "Laboratory not stated",
        lab_address=Verbatim(lab.get("address", "")),
        cover=_cover(record, job, kind, lab),
        signatures=[
            (
                title,
                Verbatim(signed[role]["by"]),
                f"signed on {record.day(datetime.fromisoformat(signed[role]['time']))}",
            )
            if role in signed
            else (title, Verbatim(unsigned.get(role, "")), "")
            for role, title in roles.items()
        ],
        statements=[
            *(simulated if job.simulated else []),
            *(text.format(kind=kind, noun=noun) for text in _STATEMENTS),
        ],
        sections=sections,
        facts=facts_of(
            record, job, result, lab, method, [*presentation.sections, *presentation.annexes, *budgets]
        ),
        logo=logo,
    )
