"""Puts a certificate together from a run's stored result."""

from dataclasses import dataclass
from datetime import date, datetime

from metrolab.lab.interval import Interval
from metrolab.lab.job import AnyJob
from metrolab.messages import Message, joined, upper_first, verbatim
from metrolab.record.entries import Letterhead
from metrolab.record.record import Record
from metrolab.record.result import Result
from metrolab.report.budgets import budget_tables
from metrolab.report.facts import (
    COVERAGE,
    ISSUED_BY,
    UNCERTAINTY,
    VALID_UNTIL,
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
from metrolab.report.wording import (
    APPROVED_BY,
    LAB_NOT_STATED,
    NOT_JUDGED,
    NOT_STATED,
    as_typed,
    environment_sentence,
    results_table,
    verdict_sentence,
)


@dataclass(frozen=True)
class _Wording:
    """The words that depend on whether the work was a calibration, a measurement or a check."""

    title: str
    place: str
    date: str
    done_by: str
    scope: str
    validity: str


_MEASURED_BY = Message("report.measured_by", "Measured by")
_REPORT_VALIDITY = Message(
    "report.report_needs_signatures",
    "This report is not valid without the signatures and the laboratory's seal.",
)
_WORDINGS = {
    "calibration": _Wording(
        Message("report.title_of_calibration", "Calibration Certificate"),
        Message("report.place_of_calibration", "Place of calibration"),
        Message("report.date_of_calibration", "Date of calibration"),
        Message("report.calibrated_by", "Calibrated by"),
        Message(
            "report.scope_of_calibration",
            "The results hold only for the item named above, as it was at the time of the calibration.",
        ),
        Message(
            "report.certificate_needs_signatures",
            "This certificate is not valid without the signatures and the laboratory's seal.",
        ),
    ),
    "measurement": _Wording(
        Message("report.title_of_measurement", "Measurement Report"),
        Message("report.place_of_measurement", "Place of measurement"),
        Message("report.date_of_measurement", "Date of measurement"),
        _MEASURED_BY,
        Message(
            "report.scope_of_measurement",
            "The results hold only for the item named above, as it was at the time of the measurement.",
        ),
        _REPORT_VALIDITY,
    ),
    "check": _Wording(
        Message("report.title_of_check", "Check Report"),
        Message("report.place_of_check", "Place of check"),
        Message("report.date_of_check", "Date of check"),
        _MEASURED_BY,
        Message(
            "report.scope_of_check",
            "The results hold only for the item named above, as it was at the time of the check.",
        ),
        _REPORT_VALIDITY,
    ),
}
_COPYING = Message(
    "report.no_partial_copies",
    "It may not be reproduced, except in full, without the laboratory's written consent.",
)
_SIMULATION = Message(
    "report.simulation", "This is a simulation. It says nothing about any real item, and cannot be issued."
)


def _calibration_date(record: Record, job: AnyJob) -> str:
    first, last = record.day(record.started), record.day(record.ended)
    dates = []
    if record.start.measured:
        dates.append(
            str(first)
            if first == last
            else Message("report.days", "{first} to {last}", first=first, last=last)
        )
    if set(job.data) & set(job.parts or ()):
        # The day on which a file was read says nothing of when its readings were taken.
        taken = (
            str(job.date)
            if job.date
            else Message("report.day_not_stated", "not stated (evaluated on {day})", day=first)
        )
        dates.append(
            Message("report.day_of_files", "readings from files: {day}", day=taken)
            if dates
            else upper_first(taken)
        )
    return joined("; ", dates)


def _cover(record: Record, job: AnyJob, wording: _Wording, lab: Letterhead) -> list[Fields]:
    item = job.item
    occasion = [
        (wording.place, as_typed(job.place or lab.get("address"))),
        *(
            [(Message("report.date_received", "Date received"), str(record.day(item.received)))]
            if item.received
            else []
        ),
        (wording.date, _calibration_date(record, job)),
        (
            Message("report.date_of_issue", "Date of issue"),
            record.certificate.issue.date
            if record.certificate.issue
            else Message("report.not_issued", "Not issued"),
        ),
        *(
            [
                (
                    Message("report.recommended_interval", "Recommended interval"),
                    Interval.parse(job.interval).in_words(),
                )
            ]
            if job.interval
            else []
        ),
        *(
            [
                (
                    Message("report.replaces", "Replaces"),
                    Message(
                        "report.replaced",
                        "No. {number}, of {day}",
                        number=record.certificate.replaced.number,
                        day=record.certificate.replaced.date,
                    ),
                )
            ]
            if record.certificate.replaced
            else []
        ),
    ]
    identity = {
        Message("report.item", "Item"): item.name,
        Message("report.maker", "Maker"): item.maker,
        Message("report.model", "Model"): item.model,
        Message("report.serial_number", "Serial number"): item.serial,
    }
    condition = condition_of(record, job) or NOT_STATED
    return [
        Fields(
            [
                (Message("report.customer", "Customer"), as_typed(job.customer.name)),
                (Message("report.address", "Address"), as_typed(job.customer.address)),
            ]
        ),
        Fields(
            [
                *((name, as_typed(value)) for name, value in identity.items()),
                (Message("report.condition", "Condition"), condition),
            ]
        ),
        Fields(occasion),
    ]


def _standards(job: AnyJob) -> Table:
    rows = []
    for role, standard in job.standards.given().items():
        known = equipment_of(role, standard)
        serial = known.serial and Message("report.serial_no", "no. {serial}", serial=known.serial)
        identity = [known.id, known.maker, known.model, serial]
        names = joined("\n", filter(None, [known.name, joined(", ", filter(None, identity))]))
        facts = [
            as_typed(standard.certificate),
            as_typed(standard.issuer),
            str(standard.valid_until or NOT_STATED),
        ]
        rows.append([names, str(standard.uncertainty or NOT_STATED), *facts])
    return Table(
        [
            Message("report.standard", "Standard"),
            UNCERTAINTY,
            Message("report.certificate_no", "Certificate no."),
            ISSUED_BY,
            VALID_UNTIL,
        ],
        rows,
        text_columns=5,
    )


def _results(result: Result) -> list[Content]:
    content: list[Content] = [results_table(result), Paragraph(COVERAGE)]
    if result["conformity"]:
        content.append(Verdict(verdict_sentence(result), rule_sentence(result)))
    return [*content, Bullets(notes)] if (notes := notes_of(result)) else content


def compose(
    record: Record, job: AnyJob, result: Result, presentation: Presentation, logo: str | None = None
) -> Certificate:
    own = (
        [(Message("report.labs_procedure", "Laboratory's procedure"), as_typed(job.specification))]
        if job.specification
        else []
    )
    method = [*own, *presentation.method]
    stated = deviations_of(record, result)
    deviations = (
        Bullets(stated) if stated else Paragraph(Message("report.no_deviation", "None was recorded."))
    )
    marks = {
        True: Message("report.met", "Met"),
        False: Message("report.not_met", "Not met"),
        None: NOT_JUDGED,
    }
    checks: list[tuple[str, str]] = [(marks[check["passed"]], check["detail"]) for check in result["checks"]]
    trace = Message(
        "report.evaluated_by",
        "Evaluated by metrolab {version} from the record of run {run}.",
        version=record.start.software,
        run=record.id,
    )
    budgets = (
        [
            Section(
                Message("report.budget", "Uncertainty budget"),
                budget_tables(job, result, presentation.budgets),
            )
        ]
        if presentation.budgets
        else []
    )
    sections = [
        *(
            [Section(Message("report.amendments", "Amendments"), [Bullets(changes)])]
            if (changes := amendments_of(record))
            else []
        ),
        Section(Message("report.results", "Results"), _results(result)),
        Section(
            Message("report.method_and_conditions", "Method and conditions"),
            [
                Fields(
                    [
                        *method,
                        (
                            Message("report.environment", "Environment"),
                            environment_sentence(result["environment"]),
                        ),
                    ]
                )
            ],
        ),
        *(
            [Section(Message("report.standards_used", "Standards used"), [_standards(job)])]
            if job.standards.given()
            else []
        ),
        Section(Message("report.deviations", "Deviations from the method"), [deviations]),
        *presentation.sections,
        *budgets,
        Section(
            Message("report.checks", "Checks on the measurement"),
            [Fields(checks, narrow=True), Paragraph(trace)],
        ),
        *presentation.annexes,
    ]
    wording = _WORDINGS[presentation.kind]
    issue, signed = record.certificate.issue, record.certificate.signatures
    lab, number = record.letterhead, issue.number if issue else record.id
    day = date.fromisoformat(issue.date) if issue else record.day(record.ended)
    page_marks: list[str] = [] if issue else [Message("report.draft", "DRAFT")]
    statements = [wording.scope, wording.validity, _COPYING]
    if job.simulated:
        page_marks.append(Message("report.simulated", "SIMULATED"))
        statements.insert(0, _SIMULATION)
    roles = {
        "calibrator": wording.done_by,
        "checker": Message("report.checked_by", "Checked by"),
        "approver": APPROVED_BY,
    }
    unsigned = {"calibrator": record.start.operator or ""}
    return Certificate(
        title=wording.title,
        words=layout_words(number, is_certificate=presentation.kind == "calibration"),
        number=verbatim(number),
        marks=page_marks,
        date=(day.year, day.month, day.day),
        lab_name=verbatim(lab["name"]) if "name" in lab else LAB_NOT_STATED,
        lab_address=verbatim(lab.get("address", "")),
        cover=_cover(record, job, wording, lab),
        signatures=[
            (
                title,
                verbatim(signed[role].by),
                Message(
                    "report.signed_on",
                    "signed on {day}",
                    day=record.day(datetime.fromisoformat(signed[role].time)),
                ),
            )
            if role in signed
            else (title, verbatim(unsigned.get(role, "")), "")
            for role, title in roles.items()
        ],
        statements=statements,
        sections=sections,
        facts=facts_of(
            record, job, result, lab, method, [*presentation.sections, *presentation.annexes, *budgets]
        ),
        logo=logo,
    )
