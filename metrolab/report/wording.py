"""Results and verdicts in words, the same on the terminal and on the certificate."""

from metrolab.analysis.rounding import decimals_for, fixed, round_up, with_uncertainty
from metrolab.messages import Message, combined, joined, key_with_title, lower_first, verbatim
from metrolab.record.result import Findings, Judgement, RoomSummary, StatedEstimate
from metrolab.report.model import Stated, Table
from metrolab.units.quantities import brief, symbol

NOT_STATED = Message("report.not_stated", "Not stated")
"""What a certificate says where the job left a detail out."""
NOT_JUDGED = Message("report.not_judged", "Not judged")
VERDICT = Message("report.verdict", "Verdict")
LAB_NOT_STATED = Message("report.lab_not_stated", "Laboratory not stated")
APPROVED_BY = Message("report.approved_by", "Approved by")
_VERDICTS = {
    "pass": Message("report.pass", "Pass"),
    "fail": Message("report.fail", "Fail"),
    "undecided": Message("report.undecided", "Undecided"),
    None: NOT_JUDGED,
}
RULES = {
    "simple": Message(
        "report.rule_simple",
        "simple acceptance: a result conforms if it is within the limit, whatever its uncertainty",
    ),
    "guarded": Message(
        "report.rule_guarded",
        "guarded acceptance (ILAC G8:09/2019): a result conforms if it is within the limit by at least U",
    ),
    "jjf1094": Message(
        "report.rule_jjf1094",
        "JJF 1094-2002: simple acceptance if U is at most a third of the limit; otherwise a result "
        "within U of the limit is undecided",
    ),
}


def as_typed(text: str | None) -> str:
    """Gives `text`, which a person typed, so that it is never translated. If it is empty, it gives `NOT_STATED`."""
    return verbatim(text) if text else NOT_STATED


def _stated(name: str, estimate: StatedEstimate | None, judged: Judgement | None) -> Stated:
    known = estimate or judged
    assert known is not None
    value = U = k = None
    if estimate is not None and estimate["budget"] and estimate["U"]:
        (value, U), k = with_uncertainty(estimate["value"], estimate["U"]), fixed(estimate["k"], 2)
    elif estimate is not None:
        # A figure that is itself a scatter or an uncertainty; or one whose readings have shown no scatter.
        size = estimate["value"]
        value = (
            f"{round_up(size):f}" if name.startswith("U_") else fixed(size, decimals_for(abs(size) or 1) + 1)
        )
    if judged is None:
        return Stated(name, known["label"], known["unit"], value, U, k)
    limit = brief(judged["limit"], judged["unit"]).removesuffix(symbol(judged["unit"]))
    limits = f"-{limit}" if judged["two_sided"] else None, limit
    return Stated(name, known["label"], known["unit"], value, U, k, limits, judged["verdict"])


def stated_results(result: Findings) -> list[Stated]:
    """Every result, and every limit that has none. Each format prints these very digits."""
    limits = {judged["result"]: judged for judged in result["conformity"]}
    return [
        _stated(name, result["results"].get(name), limits.get(name)) for name in result["results"] | limits
    ]


def results_table(result: Findings) -> Table:
    rows, width = [], 6 if result["conformity"] else 4
    for each in stated_results(result):
        unit, (lower, upper) = symbol(each.unit), each.limits
        estimate = result["results"].get(each.name_in_result)
        unknown = Message("report.not_known", "not known") if estimate and estimate["budget"] else ""
        row = [
            each.label,
            each.value + unit if each.value else Message("report.not_measured", "not measured"),
            each.U + unit if each.U else unknown,
            each.k or "",
        ]
        row += [f"{'±' if lower else '≤ '}{upper}{unit}", _VERDICTS[each.verdict]] if upper else ["", ""]
        rows.append(row[:width])
    return Table(
        [
            Message("report.result", "Result"),
            Message("report.value", "Value"),
            "U",
            "k",
            Message("report.limit", "Limit"),
            VERDICT,
        ][:width],
        rows,
        text_columns=1,
    )


def omission_sentence(missing: list[str]) -> str:
    parts = joined(", ", (key_with_title("part", part) for part in missing))
    return Message("report.parts_not_done", "Parts of the method that were not done: {parts}.", parts=parts)


def verdict_sentence(result: Findings) -> str:
    conformity = result["conformity"]
    if not conformity:
        return Message("report.no_limit", "No limit applies, so there is no verdict.")
    if result["verdict"] is None:
        return _why_no_verdict(conformity)
    deciding = [judged for judged in conformity if judged["verdict"] == result["verdict"]]
    labels = joined("; ", (lower_first(judged["label"]) for judged in deciding))
    sources = joined(Message("report.and", " and "), dict.fromkeys(judged["source"] for judged in deciding))
    if result["verdict"] == "fail":
        return Message(
            "report.item_fails",
            "Fail. The item does not meet the limits of {sources} for: {labels}.",
            sources=sources,
            labels=labels,
        )
    if result["verdict"] == "undecided":
        return Message(
            "report.item_undecided",
            "Undecided. Too near the limits of {sources} for its uncertainty: {labels}.",
            sources=sources,
            labels=labels,
        )
    assert result["verdict"] == "pass"
    passed = Message(
        "report.item_passes",
        "Pass. The item meets the limits of {sources} for: {labels}.",
        sources=sources,
        labels=labels,
    )
    if not result["deviations"]:
        return passed
    return joined(" ", [passed, Message("report.deviated", "The calibration deviated from the method.")])


def _why_no_verdict(conformity: list[Judgement]) -> str:
    labels: dict[str, list[str]] = {}
    for judged in conformity:
        if judged["verdict"] is None:
            labels.setdefault(judged["reason"] or "", []).append(judged["label"])
    reasons = (
        combined("{labels}: {reason}.", labels=joined(", ", [first, *map(lower_first, rest)]), reason=reason)
        for reason, (first, *rest) in labels.items()
    )
    return Message("report.no_verdict", "No verdict. {reasons}", reasons=joined(" ", reasons))


def _range(low: float, high: float, decimals: int, unit: str) -> str:
    lowest, highest = (f"{fixed(value, decimals)} {unit}" for value in (low, high))
    if lowest == highest:
        return lowest
    return Message("report.range", "{lowest} to {highest}", lowest=lowest, highest=highest)


def _extent_of_log(count: int, minutes: int) -> str:
    readings = (
        Message("report.one_room_reading", "one reading")
        if count == 1
        else Message("report.room_readings", "{count} readings", count=count)
    )
    if not minutes:
        return readings
    return Message(
        "report.room_readings_over", "{readings} over {minutes} min", readings=readings, minutes=minutes
    )


def environment_sentence(room: RoomSummary | None) -> str:
    if room is None:
        return Message("report.not_logged", "Not logged")
    found = [_range(room["temperature_min_c"], room["temperature_max_c"], 2, "°C")]
    if room["drift_k_per_h"] is not None:
        found.append(
            Message(
                "report.room_drift",
                "largest change within an hour {drift} K",
                drift=fixed(room["drift_k_per_h"], 2),
            )
        )
    if room["humidity_min_percent"] is not None and room["humidity_max_percent"] is not None:
        humidity = _range(room["humidity_min_percent"], room["humidity_max_percent"], 1, "%")
        found.append(Message("report.room_humidity", "relative humidity {humidity}", humidity=humidity))
    log = _extent_of_log(room["readings"], round(room["duration_s"] / 60))
    return Message("report.room", "{conditions} ({log})", conditions=joined("; ", found), log=log)
