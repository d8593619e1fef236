"""What a run's record and result say, in the words that the PDF and the DCC share."""

import re
from dataclasses import replace
from datetime import date

from metrolab.analysis.rounding import fixed
from metrolab.lab.job import AnyJob
from metrolab.lab.standards import Standard
from metrolab.messages import Message, combined, joined, named, verbatim
from metrolab.record.entries import Letterhead
from metrolab.record.record import Record
from metrolab.record.result import Result
from metrolab.report.model import (
    Equipment,
    Facts,
    Section,
    Table,
)
from metrolab.report.wording import (
    RULES,
    VERDICT,
    as_typed,
    omission_sentence,
    stated_results,
    verdict_sentence,
)

COVERAGE = Message(
    "report.coverage",
    "U is the expanded uncertainty: the standard uncertainty times the coverage factor k, for a "
    "coverage probability of about 95 % (JCGM 100:2008).",
)
UNCERTAINTY = Message("report.uncertainty", "Uncertainty")
ISSUED_BY = Message("report.issued_by", "Issued by")
VALID_UNTIL = Message("report.valid_until", "Valid until")
_ROOM = {
    "temperature_min_c": (
        Message("report.lowest_temperature", "Lowest temperature"),
        "basic_temperatureMin",
        2,
        "degC",
    ),
    "temperature_max_c": (
        Message("report.highest_temperature", "Highest temperature"),
        "basic_temperatureMax",
        2,
        "degC",
    ),
    "drift_k_per_h": (
        Message("report.largest_change", "Largest change within an hour"),
        "metrolab_drift",
        2,
        "K",
    ),
    "humidity_min_percent": (
        Message("report.lowest_humidity", "Lowest relative humidity"),
        "basic_humidityRelativeMin",
        1,
        "%",
    ),
    "humidity_max_percent": (
        Message("report.highest_humidity", "Highest relative humidity"),
        "basic_humidityRelativeMax",
        1,
        "%",
    ),
}
# What can be amended, by its key in the job.
_DETAILS = {
    "item.name": Message("report.detail_item_name", "Item name"),
    "item.maker": Message("report.detail_item_maker", "Item maker"),
    "item.model": Message("report.detail_item_model", "Item model"),
    "item.serial": Message("report.detail_item_serial", "Item serial"),
    "item.condition": Message("report.detail_item_condition", "Item condition"),
    "item.received": Message("report.detail_item_received", "Item received"),
    "customer.name": Message("report.detail_customer_name", "Customer name"),
    "customer.address": Message("report.detail_customer_address", "Customer address"),
    "place": Message("report.detail_place", "Place"),
    "interval": Message("report.detail_interval", "Interval"),
    "date": Message("report.detail_date", "Date"),
    "specification": Message("report.detail_specification", "Specification"),
}


def _dates(record: Record, job: AnyJob) -> tuple[date, date]:
    first, last = record.day(record.started), record.day(record.ended)
    return (min(first, job.date or first), last) if record.start.measured else (job.date or first,) * 2


def condition_of(record: Record, job: AnyJob) -> str | None:
    """Gives the item's condition, which is a message of ours unless somebody typed it."""
    # The job's model keeps only the English.
    recorded = (record.job.get("item") or {}).get("condition")
    if isinstance(recorded, Message) and recorded == job.item.condition:
        return recorded
    return verbatim(job.item.condition) if job.item.condition else None


_VERDICT_BEFORE = {
    "pass": [Message("report.passed_before", "Before that, the item had passed.")],
    "fail": [Message("report.failed_before", "Before that, the item had failed.")],
    "undecided": [Message("report.undecided_before", "Before that, the verdict was undecided.")],
}


def amendments_of(record: Record) -> list[str]:
    """Lists the changes since the certificate that this one replaces. A draft needs no such list."""
    lines: list[str] = []
    for amendment in (
        record.certificate.amendments[record.certificate.replaced.revision :]
        if record.certificate.replaced
        else ()
    ):
        day, by, reason = amendment["time"][:10], amendment["by"], amendment["reason"]
        lines.append(
            Message(
                "report.amended",
                "Amended on {day} by {by}. Reason given: {reason}",
                day=day,
                by=by,
                reason=reason,
            )
        )
        for change in amendment["changes"]:
            detail = _DETAILS.get(change["key"]) or change["key"].replace(".", " ").capitalize()
            old, new = change["old"] or "–", change["new"] or "–"
            lines.append(
                Message(
                    "report.detail_changed",
                    "{detail} was '{old}', and is now '{new}'.",
                    detail=detail,
                    old=old,
                    new=new,
                )
            )
        if amendment["excluded"]:
            lines.append(
                Message(
                    "report.readings_excluded",
                    "Readings were excluded, as the deviations say, and the results were worked out again.",
                )
            )
            lines += _VERDICT_BEFORE.get(amendment.get("verdict_before") or "", [])
    return lines


def deviations_of(record: Record, result: Result) -> list[str]:
    """Lists the deviations. Those that the job states are marked, so that no plug-in's list translates them."""
    typed = record.job.get("deviations") or ()
    stated = [
        verbatim(text) if text in typed and not isinstance(text, Message) else text
        for text in result["deviations"]
    ]
    return [*stated, *result.get("omissions", ())]


def equipment_of(role: str, standard: Standard) -> Equipment:
    facts = {
        UNCERTAINTY: str(standard.uncertainty or ""),
        ISSUED_BY: verbatim(standard.issuer or ""),
        VALID_UNTIL: str(standard.valid_until or ""),
    }
    return Equipment(
        verbatim(standard.name) if standard.name else named("role", role),
        description=joined(
            "\n", (combined("{name}: {fact}", name=name, fact=fact) for name, fact in facts.items() if fact)
        ),
        **{
            key: verbatim(text)
            for key in ("maker", "model", "serial", "id", "certificate")
            if (text := getattr(standard, key))
        },
    )


def rule_sentence(result: Result) -> str:
    return Message(
        "report.decision_rule_is",
        "Decision rule: {rule}. Unrounded values are compared.",
        rule=RULES[result["decision_rule"]],
    )


def notes_of(result: Result) -> list[str]:
    # A result that was stored without `omissions` has them among its notes, and its certificate must not change.
    if result["missing"] and "omissions" not in result:
        return [*result["notes"], omission_sentence(result["missing"])]
    return [*result["notes"]]


def _with_units(section: Section) -> Section:
    """Notes the unit that each English heading has in brackets, before the headings are translated."""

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


def facts_of(
    record: Record,
    job: AnyJob,
    result: Result,
    lab: Letterhead,
    method: list[tuple[str, str]],
    own: list[Section],
) -> Facts:
    item, room = job.item, dict(result["environment"] or {})
    remarks: list[tuple[str, str]] = []
    if result["conformity"]:
        remarks += [
            (VERDICT, verdict_sentence(result)),
            (Message("report.decision_rule", "Decision rule"), rule_sentence(result)),
        ]
    for title, texts in (
        (UNCERTAINTY, [COVERAGE]),
        (Message("report.note", "Note"), notes_of(result)),
        (Message("report.deviation", "Deviation"), deviations_of(record, result)),
        (Message("report.amendment", "Amendment"), amendments_of(record)),
    ):
        remarks += [(title, text) for text in texts]
    return Facts(
        software=record.start.software,
        country=lab.get("country", "ZZ").upper(),
        begin=str(_dates(record, job)[0]),
        end=str(_dates(record, job)[1]),
        issued=record.certificate.issue.date if record.certificate.issue else None,
        replaces=verbatim(record.certificate.replaced.number) if record.certificate.replaced else None,
        place=job.place and verbatim(job.place),
        customer=(as_typed(job.customer.name), as_typed(job.customer.address)),
        item=Equipment(
            as_typed(item.name),
            item.maker and verbatim(item.maker),
            item.model and verbatim(item.model),
            as_typed(item.serial),
            description=condition_of(record, job),
        ),
        standards=[equipment_of(role, standard) for role, standard in job.standards.given().items()],
        method=method,
        environment=[
            (name, verbatim(reference), fixed(value, decimals), verbatim(unit))
            for key, (name, reference, decimals, unit) in _ROOM.items()
            if isinstance(value := room.get(key), int | float)
        ],
        results=stated_results(result),
        verdict=result["verdict"],
        remarks=remarks,
        sections=[_with_units(section) for section in own],
    )
