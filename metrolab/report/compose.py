"""Puts a certificate together from a run's stored result."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

from metrolab.analysis.rounding import decimals_for, fixed, round_up
from metrolab.lab.job import AnyJob
from metrolab.lab.quantities import symbol
from metrolab.lab.standards import Standard
from metrolab.language import Verbatim
from metrolab.record.replay import Record
from metrolab.report.model import (
    Bullets,
    Certificate,
    Content,
    Equipment,
    Facts,
    Fields,
    Paragraph,
    Presentation,
    Section,
    Table,
    Verdict,
    layout_words,
)
from metrolab.report.translated import joined, ours_or_typed, quoting
from metrolab.report.wording import (
    RULES,
    Result,
    environment_sentence,
    results_table,
    stated_results,
    verdict_sentence,
)

_NOT_STATED = "Not stated"
_STATEMENTS = [
    "The results hold only for the item named above, as it was at the time of the {kind}.",
    "This {noun} is not valid without the signatures and the laboratory's seal.",
    "It may not be reproduced, except in full, without the laboratory's written consent.",
]
_COVERAGE = (
    "U is the expanded uncertainty: the standard uncertainty times the coverage factor k, "
    "for a coverage probability of about 95 % (JCGM 100:2008)."
)
_ROOM = {
    "temperature_min_c": ("Lowest temperature", "basic_temperatureMin", 2, "degC"),
    "temperature_max_c": ("Highest temperature", "basic_temperatureMax", 2, "degC"),
    "drift_k_per_h": ("Largest change within an hour", "metrolab_drift", 2, "K"),
    "humidity_min_percent": ("Lowest relative humidity", "basic_humidityRelativeMin", 1, "%"),
    "humidity_max_percent": ("Highest relative humidity", "basic_humidityRelativeMax", 1, "%"),
}
_BUDGETS = {
    "complete": "the complete budget",
    "published": "the budget as the method publishes it",
}

# Deviations of our own that end in what somebody typed.
_ENDS_TYPED = re.compile(
    r"((?:Overdue standard: |Reading \d+, ).*?\. Reason given: "
    r'|The inspection ".*?" was answered no: (?!not described\.$))(.*)',
    re.DOTALL,
)


def _typed(text: str | None) -> str:
    return Verbatim(text) if text else _NOT_STATED


def _dates(record: Record, job: AnyJob) -> tuple[date, date]:
    first, last = record.day(record.started), record.day(record.ended)
    return (min(first, job.date or first), last) if record.start["measured"] else (job.date or first,) * 2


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


def _condition(record: Record, job: AnyJob) -> str | None:
    """Unless the job states it, it may be a sentence of our own."""
    if not (text := job.item.condition):
        return None
    return (
        Verbatim(text) if record.start["job"]["item"].get("condition") else ours_or_typed("condition", text)
    )


def _cover(record: Record, job: AnyJob, kind: str, lab: Mapping[str, str]) -> list[Fields]:
    item = job.item
    occasion = [
        (f"Place of {kind}", _typed(job.place or lab.get("address"))),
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
    condition = _condition(record, job) or _NOT_STATED
    return [
        Fields([("Customer", _typed(job.customer.name)), ("Address", _typed(job.customer.address))]),
        Fields([*((name, _typed(value)) for name, value in named.items()), ("Condition", condition)]),
        Fields(occasion),
    ]


def _amendments(record: Record) -> list[str]:
    """Since the certificate that this one replaces. A draft that nobody was given needs no such list."""
    lines = []
    for amendment in record.amendments[record.replaced["revision"] :] if record.replaced else ():
        by, reason = Verbatim(amendment["by"]), Verbatim(amendment["reason"])
        lines.append(quoting(f"Amended on {amendment['time'][:10]} by ", by, ". Reason given: ", reason))
        for change in amendment["changes"]:
            what = change["key"].replace(".", " ").capitalize()
            old, new = (Verbatim(change[key] or "–") for key in ("old", "new"))
            lines.append(quoting(f"{what} was '", old, "', and is now '", new, "'."))
    return lines


def _deviations(record: Record, result: Result) -> list[str]:
    def marked(text: str) -> str:
        if found := _ENDS_TYPED.fullmatch(text):
            return quoting(found[1], Verbatim(found[2]))
        return Verbatim(text) if text in record.start["job"].get("deviations", ()) else text

    return [marked(text) for text in result["deviations"]]


def _equipment(role: str, standard: Standard) -> Equipment:
    facts = {
        "Uncertainty": str(standard.uncertainty or ""),
        "Issued by": Verbatim(standard.issuer or ""),
        "Valid until": str(standard.valid_until or ""),
    }
    return Equipment(
        Verbatim(standard.name) if standard.name else role.replace("_", " ").capitalize(),
        description=joined("\n", (quoting(f"{name}: ", fact) for name, fact in facts.items() if fact)),
        **{
            key: Verbatim(text)
            for key in ("maker", "model", "serial", "id", "certificate")
            if (text := getattr(standard, key))
        },
    )


def _standards(job: AnyJob) -> Table:
    rows = []
    for role, standard in job.standards.given().items():
        known = _equipment(role, standard)
        identity = [known.id, known.maker, known.model, known.serial and quoting("no. ", known.serial)]
        names = joined("\n", [known.name, joined(", ", identity)])
        facts = [
            _typed(standard.certificate),
            _typed(standard.issuer),
            str(standard.valid_until or _NOT_STATED),
        ]
        rows.append([names, str(standard.uncertainty or _NOT_STATED), *facts])
    return Table(
        ["Standard", "Uncertainty", "Certificate no.", "Issued by", "Valid until"], rows, text_columns=5
    )


def _rule(result: Result) -> str:
    return f"Decision rule: {RULES[result['decision_rule']]}. Unrounded values are compared."


def _notes(result: Result) -> list[str]:
    missing = [f"Parts of the method that were not done: {', '.join(result['missing'])}."]
    return [*result["notes"], *missing * bool(result["missing"])]


def _results(result: Result) -> list[Content]:
    content: list[Content] = [results_table(result), Paragraph(_COVERAGE)]
    if result["conformity"]:
        content.append(Verdict(verdict_sentence(result), _rule(result)))
    return [*content, Bullets(notes)] if (notes := _notes(result)) else content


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
    if "U_of_budget" in estimate:
        rows[-1][2] = f"{round_up(estimate['U_of_budget']):f}"
        rows.append(["Stated, as the laboratory's capability (CMC)", "", f"{round_up(estimate['U']):f}", ""])
    header = ["Source", "Distribution", f"u ({unit})" if unit else "u", "Degrees of freedom"]
    caption = "; ".join(estimate["label"] for estimate in estimates)
    return Table(header, rows, text_columns=2, caption=f"{caption}.", totals=2 + ("U_of_budget" in estimate))


def _budgets(job: AnyJob, result: Result, names: Sequence[str]) -> list[Content]:
    alike: dict[str, list[Result]] = {}
    for name in names:
        estimate = result["results"][name]
        alike.setdefault(json.dumps([estimate["budget"], estimate["U"]]), []).append(estimate)
    text = f"This is {_BUDGETS[job.settings.budget]}. " + (
        "The method fixes k at 2."
        if all(result["results"][name]["k"] == 2 for name in names)
        else "The effective degrees of freedom follow from the Welch-Satterthwaite formula, and k from Student's t."
    )
    return [Paragraph(text), *(_budget(estimates) for estimates in alike.values())]


def _with_units(section: Section) -> Section:
    """While the headings are still English."""

    def units(table: Table) -> list[str | None]:
        return table.units or [
            found[1] if (found := re.search(r"\((\S+)\)$", heading)) else None for heading in table.header
        ]

    return replace(
        section,
        content=[
            replace(each, units=units(each)) if isinstance(each, Table) else each for each in section.content
        ],
    )


def _facts(
    record: Record,
    job: AnyJob,
    result: Result,
    lab: Mapping[str, str],
    method: list[tuple[str, str]],
    own: list[Section],
) -> Facts:
    item, room = job.item, result["environment"] or {}
    remarks = [("Verdict", verdict_sentence(result)), ("Decision rule", _rule(result))] * bool(
        result["conformity"]
    )
    for title, texts in (
        ("Uncertainty", [_COVERAGE]),
        ("Note", _notes(result)),
        ("Deviation", _deviations(record, result)),
        ("Amendment", _amendments(record)),
    ):
        remarks += [(title, text) for text in texts]
    return Facts(
        software=record.start["software"],
        country=lab.get("country", "ZZ").upper(),
        begin=str(_dates(record, job)[0]),
        end=str(_dates(record, job)[1]),
        issued=record.issue["date"] if record.issue else None,
        replaces=Verbatim(record.replaced["number"]) if record.replaced else None,
        place=job.place and Verbatim(job.place),
        customer=(_typed(job.customer.name), _typed(job.customer.address)),
        item=Equipment(
            _typed(item.name),
            item.maker and Verbatim(item.maker),
            item.model and Verbatim(item.model),
            _typed(item.serial),
            description=_condition(record, job),
        ),
        standards=[_equipment(role, standard) for role, standard in job.standards.given().items()],
        method=method,
        environment=[
            (name, Verbatim(reference), fixed(room[key], decimals), Verbatim(unit))
            for key, (name, reference, decimals, unit) in _ROOM.items()
            if room.get(key) is not None
        ],
        results=stated_results(result),
        verdict=result["verdict"],
        remarks=remarks,
        sections=[_with_units(section) for section in own],
    )


def compose(
    record: Record, job: AnyJob, result: Result, presentation: Presentation, logo: str | None = None
) -> Certificate:
    own = [("Laboratory's procedure", _typed(job.specification))] if job.specification else []
    method = [*own, *presentation.method]
    deviations = (
        Bullets(_deviations(record, result)) if result["deviations"] else Paragraph("None was recorded.")
    )
    marks = {True: "Met", False: "Not met", None: "Not judged"}
    checks = [(marks[check["passed"]], check["detail"]) for check in result["checks"]]
    trace = f"Evaluated by metrolab {record.start['software']} from the record of run {record.id}."
    budgets = (
        [Section("Uncertainty budget", _budgets(job, result, presentation.budgets))]
        if presentation.budgets
        else []
    )
    sections = [
        *([Section("Amendments", [Bullets(changes)])] if (changes := _amendments(record)) else []),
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
        facts=_facts(
            record, job, result, lab, method, [*presentation.sections, *presentation.annexes, *budgets]
        ),
        logo=logo,
    )
