"""What a run's record and result say, in the words that the PDF and the DCC share."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from metrolab.analysis.rounding import fixed
from metrolab.lab.job import AnyJob
from metrolab.lab.standards import Standard
from metrolab.language import Verbatim
from metrolab.record.replay import Record
from metrolab.report.model import (
    Equipment,
    Facts,
    Section,
    Table,
)
from metrolab.report.translated import joined, ours_or_typed, quoting
from metrolab.report.wording import (
    RULES,
    Result,
    as_typed,
    omission_sentence,
    spoken_name,
    stated_results,
    verdict_sentence,
)

COVERAGE = (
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
# Deviations of our own that end in what somebody typed.
_ENDS_TYPED = re.compile(
    r"((?:Overdue standard: |Reading \d+, |The laboratory has settled ).*?\. Reason given: "
    r'|The inspection ".*?" was answered no: (?!not described\.$))(.*)',
    re.DOTALL,
)


def _dates(record: Record, job: AnyJob) -> tuple[date, date]:
    first, last = record.day(record.started), record.day(record.ended)
    return (min(first, job.date or first), last) if record.start["measured"] else (job.date or first,) * 2


def condition_of(record: Record, job: AnyJob) -> str | None:
    """Unless the job states it, it may be a sentence of our own."""
    if not (text := job.item.condition):
        return None
    return (
        Verbatim(text) if record.start["job"]["item"].get("condition") else ours_or_typed("condition", text)
    )


_VERDICT_BEFORE = {
    "pass": ["Before that, the item had passed."],
    "fail": ["Before that, the item had failed."],
    "undecided": ["Before that, the verdict was undecided."],
}


def amendments_of(record: Record) -> list[str]:
    """Since the certificate that this one replaces. A draft that nobody was given needs no such list."""
    lines = []
    for amendment in record.amendments[record.replaced["revision"] :] if record.replaced else ():
        by, reason = Verbatim(amendment["by"]), Verbatim(amendment["reason"])
        lines.append(quoting(f"Amended on {amendment['time'][:10]} by ", by, ". Reason given: ", reason))
        for change in amendment["changes"]:
            what = change["key"].replace(".", " ").capitalize()
            old, new = (Verbatim(change[key] or "–") for key in ("old", "new"))
            lines.append(quoting(f"{what} was '", old, "', and is now '", new, "'."))
        if amendment["excluded"]:
            lines.append(
                "Readings were excluded, as the deviations say, and the results were worked out again."
            )
            lines += _VERDICT_BEFORE.get(amendment.get("verdict_before") or "", [])
    return lines


def deviations_of(record: Record, result: Result) -> list[str]:
    def marked(text: str) -> str:
        if found := _ENDS_TYPED.fullmatch(text):
            return quoting(found[1], Verbatim(found[2]))
        return Verbatim(text) if text in record.start["job"].get("deviations", ()) else text

    return [*map(marked, result["deviations"]), *result.get("omissions", ())]


def equipment_of(role: str, standard: Standard) -> Equipment:
    facts = {
        "Uncertainty": str(standard.uncertainty or ""),
        "Issued by": Verbatim(standard.issuer or ""),
        "Valid until": str(standard.valid_until or ""),
    }
    return Equipment(
        Verbatim(standard.name) if standard.name else spoken_name(role),
        description=joined("\n", (quoting(f"{name}: ", fact) for name, fact in facts.items() if fact)),
        **{
            key: Verbatim(text)
            for key in ("maker", "model", "serial", "id", "certificate")
            if (text := getattr(standard, key))
        },
    )


def rule_sentence(result: Result) -> str:
    return f"Decision rule: {RULES[result['decision_rule']]}. Unrounded values are compared."


def notes_of(result: Result) -> list[str]:
    # A result that was stored without `omissions` has them among its notes, and its certificate must not change.
    if result["missing"] and "omissions" not in result:
        return [*result["notes"], omission_sentence(result["missing"])]
    return [*result["notes"]]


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


def facts_of(
    record: Record,
    job: AnyJob,
    result: Result,
    lab: Mapping[str, str],
    method: list[tuple[str, str]],
    own: list[Section],
) -> Facts:
    item, room = job.item, result["environment"] or {}
    remarks = [("Verdict", verdict_sentence(result)), ("Decision rule", rule_sentence(result))] * bool(
        result["conformity"]
    )
    for title, texts in (
        ("Uncertainty", [COVERAGE]),
        ("Note", notes_of(result)),
        ("Deviation", deviations_of(record, result)),
        ("Amendment", amendments_of(record)),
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
        customer=(as_typed(job.customer.name), as_typed(job.customer.address)),
        item=Equipment(
            as_typed(item.name),
            item.maker and Verbatim(item.maker),
            item.model and Verbatim(item.model),
            as_typed(item.serial),
            description=condition_of(record, job),
        ),
        standards=[equipment_of(role, standard) for role, standard in job.standards.given().items()],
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
