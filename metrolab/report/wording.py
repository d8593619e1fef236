"""Results and verdicts in words, the same on the terminal and on the certificate."""

from collections.abc import Mapping
from typing import Any

from metrolab.analysis.rounding import decimals_for, fixed, round_up, with_uncertainty
from metrolab.language import Verbatim
from metrolab.messages import lower_first
from metrolab.report.model import Stated, Table
from metrolab.units.quantities import brief, symbol

Result = Mapping[str, Any]

NOT_STATED = "Not stated"
_VERDICTS = {"pass": "Pass", "fail": "Fail", "undecided": "Undecided", None: "Not judged"}
RULES = {
    "simple": "simple acceptance: a result conforms if it is within the limit, whatever its uncertainty",
    "guarded": "guarded acceptance (ILAC G8:09/2019): a result conforms if it is within the limit by at least U",
    "jjf1094": (
        "JJF 1094-2002: simple acceptance if U is at most a third of the limit; "
        "otherwise a result within U of the limit is undecided"
    ),
}


def spoken_name(name: str) -> str:
    """Of a part, a role or a key, as a title."""
    # A symbol's case has a meaning: u is not U.
    return name if len(name) < 3 else name.replace("non_", "non-").replace("_", " ").capitalize()


def as_typed(text: str | None) -> str:
    """What the user gave, which is never translated; or else that nothing was given."""
    return Verbatim(text) if text else NOT_STATED


def in_a_sentence(label: str) -> str:
    return lower_first(label)


def _stated(name: str, estimate: Result | None, judged: Result | None) -> Stated:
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


def stated_results(result: Result) -> list[Stated]:
    """Every result, and every limit that has none. Each format prints these very digits."""
    limits = {judged["result"]: judged for judged in result["conformity"]}
    return [
        _stated(name, result["results"].get(name), limits.get(name)) for name in result["results"] | limits
    ]


def results_table(result: Result) -> Table:
    rows, width = [], 6 if result["conformity"] else 4
    for each in stated_results(result):
        unit, (lower, upper) = symbol(each.unit), each.limits
        unknown = "not known" if result["results"].get(each.name_in_result, {}).get("budget") else ""
        row = [
            each.label,
            each.value + unit if each.value else "not measured",
            each.U + unit if each.U else unknown,
            each.k or "",
        ]
        row += [f"{'±' if lower else '≤ '}{upper}{unit}", _VERDICTS[each.verdict]] if upper else ["", ""]
        rows.append(row[:width])
    return Table(["Result", "Value", "U", "k", "Limit", "Verdict"][:width], rows, text_columns=1)


def omission_sentence(missing: list[str]) -> str:
    return f"Parts of the method that were not done: {', '.join(missing)}."


def verdict_sentence(result: Result) -> str:
    conformity = result["conformity"]
    if not conformity:
        return "No limit applies, so there is no verdict."

    def named(verdict: str) -> str:
        return "; ".join(
            in_a_sentence(judged["label"]) for judged in conformity if judged["verdict"] == verdict
        )

    sources = " and ".join(
        dict.fromkeys(j["source"] for j in conformity if j["verdict"] == result["verdict"])
    )
    match result["verdict"]:
        case "pass":
            caution = " The calibration deviated from the method." if result["deviations"] else ""
            return f"Pass. The item meets the limits of {sources} for: {named('pass')}.{caution}"
        case "fail":
            return f"Fail. The item does not meet the limits of {sources} for: {named('fail')}."
        case "undecided":
            return f"Undecided. Too near the limits of {sources} for its uncertainty: {named('undecided')}."
    labels: dict[str, list[str]] = {}
    for judged in conformity:
        if judged["verdict"] is None:
            labels.setdefault(judged["reason"], []).append(judged["label"])
    reasons = (
        f"{', '.join([first, *map(in_a_sentence, rest)])}: {reason}."
        for reason, (first, *rest) in labels.items()
    )
    return f"No verdict. {' '.join(reasons)}"


def environment_sentence(room: Mapping[str, Any] | None) -> str:
    if room is None:
        return "Not logged"

    def span(keys: str, decimals: int, unit: str) -> str:
        return " to ".join(
            dict.fromkeys(f"{fixed(room[keys.format(end)], decimals)} {unit}" for end in ("min", "max"))
        )

    found = [span("temperature_{}_c", 2, "°C")]
    if room["drift_k_per_h"] is not None:
        found.append(f"largest change within an hour {fixed(room['drift_k_per_h'], 2)} K")
    if room["humidity_min_percent"] is not None:
        found.append(f"relative humidity {span('humidity_{}_percent', 1, '%')}")
    log = "one reading" if room["readings"] == 1 else f"{room['readings']} readings"
    if minutes := round(room["duration_s"] / 60):
        log += f" over {minutes} min"
    return f"{'; '.join(found)} ({log})"
