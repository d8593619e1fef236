"""Puts a certificate together from a run's stored result."""

import json
from collections.abc import Sequence

from metrolab.analysis.rounding import decimals_for, fixed, round_up
from metrolab.lab.job import AnyJob
from metrolab.lab.quantities import symbol
from metrolab.record.replay import Record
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
)
from metrolab.report.wording import RULES, Result, environment_sentence, results_table, verdict_sentence

_NOT_STATED = "Not stated"
_STATEMENTS = [
    "The results hold only for the item named above, as it was at the time of the {kind}.",
    "This {noun} is not valid without the signatures and the laboratory's seal.",
    "It may not be reproduced, except in full, without the laboratory's written consent.",
]
_BUDGETS = {
    "complete": "the complete budget",
    "published": "the budget as the method publishes it",
}


def _fields(*items: tuple[str, str | None]) -> Fields:
    return Fields([(name, value or _NOT_STATED) for name, value in items])


def _calibration_date(record: Record, job: AnyJob) -> str:
    first, last = (moment.astimezone().date() for moment in (record.started, record.ended))
    dates = []
    if record.start["measured"]:
        dates.append(str(first) if first == last else f"{first} to {last}")
    if set(job.data) & set(job.parts or ()):
        # The day on which a file was read says nothing of when its readings were taken.
        taken = str(job.date) if job.date else f"not stated (evaluated on {first})"
        dates.append(f"readings from files: {taken}" if dates else taken[0].upper() + taken[1:])
    return "; ".join(dates)


def _cover(record: Record, job: AnyJob, kind: str) -> list[Fields]:
    item, lab = job.item, record.start["lab"]
    occasion = [
        (f"Place of {kind}", job.place or lab.get("address")),
        (f"Date of {kind}", _calibration_date(record, job)),
        ("Date of issue", "Not issued"),
    ]
    if job.interval is not None:
        occasion.append(("Recommended interval", job.interval))
    return [
        _fields(("Customer", job.customer.name), ("Address", job.customer.address)),
        _fields(
            ("Item", item.name),
            ("Maker", item.maker),
            ("Model", item.model),
            ("Serial number", item.serial),
            ("Condition", item.condition),
        ),
        _fields(*occasion),
    ]


def _standards(job: AnyJob) -> Table:
    rows = []
    for role, standard in job.standards.given().items():
        identity = [standard.id, standard.maker, standard.model, standard.serial and f"no. {standard.serial}"]
        names = [standard.name or role.replace("_", " ").capitalize(), ", ".join(filter(None, identity))]
        facts = [standard.uncertainty, standard.certificate, standard.issuer, standard.valid_until]
        rows.append(["\n".join(filter(None, names)), *(str(fact or _NOT_STATED) for fact in facts)])
    return Table(["Standard", "Uncertainty", "Certificate", "Issued by", "Valid until"], rows, text_columns=5)


def _results(result: Result) -> list[Content]:
    content: list[Content] = [
        results_table(result),
        Paragraph(
            "U is the expanded uncertainty: the standard uncertainty times the coverage factor k, "
            "for a coverage probability of about 95 % (JCGM 100:2008)."
        ),
    ]
    if result["conformity"]:
        rule = f"Decision rule: {RULES[result['decision_rule']]}. Unrounded values are compared."
        content.append(Verdict(verdict_sentence(result), rule))
    notes = [*result["notes"]]
    if result["missing"]:
        notes.append(f"Parts of the method that were not done: {', '.join(result['missing'])}.")
    return [*content, Bullets(notes)] if notes else content


def _budget(estimates: Sequence[Result]) -> Table:
    estimate, unit = estimates[0], symbol(estimates[0]["unit"]).strip()
    decimals = decimals_for(estimate["U"]) + 1

    def dof(value: float | None) -> str:
        return "∞" if value is None else fixed(value, 0 if value == round(value) or value > 20 else 1)

    rows = [
        [line["source"], line["distribution"], fixed(line["u"], decimals), dof(line["dof"])]
        for line in estimate["budget"]
    ]
    rows.append(["Combined standard uncertainty", "", fixed(estimate["u"], decimals), dof(estimate["dof"])])
    rows.append(
        [f"Expanded uncertainty, k = {fixed(estimate['k'], 2)}", "", f"{round_up(estimate['U']):f}", ""]
    )
    header = ["Source", "Distribution", f"u ({unit})" if unit else "u", "Degrees of freedom"]
    caption = "; ".join(estimate["label"] for estimate in estimates)
    return Table(header, rows, text_columns=2, caption=f"{caption}.", totals=2)


def _budgets(job: AnyJob, result: Result, names: Sequence[str]) -> list[Content]:
    alike: dict[str, list[Result]] = {}
    for name in names:
        estimate = result["results"][name]
        alike.setdefault(json.dumps(estimate["budget"]), []).append(estimate)
    text = f"This is {_BUDGETS[job.settings.budget]}. " + (
        "The method fixes k at 2."
        if all(result["results"][name]["k"] == 2 for name in names)
        else "The effective degrees of freedom follow from the Welch-Satterthwaite formula, and k from Student's t."
    )
    return [Paragraph(text), *(_budget(estimates) for estimates in alike.values())]


def compose(record: Record, job: AnyJob, result: Result, presentation: Presentation) -> Certificate:
    own = [("Laboratory's procedure", job.specification)] if job.specification else []
    method = Fields(
        [*own, *presentation.method, ("Environment", environment_sentence(result["environment"]))]
    )
    deviations = Bullets(result["deviations"]) if result["deviations"] else Paragraph("None was recorded.")
    marks = {True: "Met", False: "Not met", None: "Not judged"}
    checks = [(marks[check["passed"]], check["detail"]) for check in result["checks"]]
    trace = f"Evaluated by metrolab {record.start['software']} from the record of run {record.id}."
    sections = [
        Section("Results", _results(result)),
        Section("Method and conditions", [method]),
        *([Section("Standards used", [_standards(job)])] if job.standards.given() else []),
        Section("Deviations from the method", [deviations]),
        *presentation.sections,
        *(
            [Section("Uncertainty budget", _budgets(job, result, presentation.budgets))]
            if presentation.budgets
            else []
        ),
        Section("Checks on the measurement", [Fields(checks, narrow=True), Paragraph(trace)]),
        *presentation.annexes,
    ]
    kind, noun = presentation.kind, "certificate" if presentation.kind == "calibration" else "report"
    lab, ended = record.start["lab"], record.ended
    simulated = ["This is a simulation. It says nothing about any real item, and cannot be issued."]
    return Certificate(
        title=f"{kind} {noun}".title(),
        noun=noun,
        number=record.id,
        marks=["DRAFT", *(["SIMULATED"] if job.simulated else [])],
        date=(ended.year, ended.month, ended.day),
        lab_name=lab.get("name", "Laboratory not stated"),
        lab_address=lab.get("address", ""),
        cover=_cover(record, job, kind),
        signatures=[
            ("Calibrated by" if kind == "calibration" else "Measured by", record.start["operator"] or ""),
            ("Checked by", ""),
            ("Approved by", ""),
        ],
        statements=[
            *(simulated if job.simulated else []),
            *(text.format(kind=kind, noun=noun) for text in _STATEMENTS),
        ],
        sections=sections,
    )
