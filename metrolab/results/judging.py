"""From results and limits to verdicts."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from metrolab.analysis.decision import Rule, Verdict, decide, overall
from metrolab.analysis.evaluation import Evaluation, Limit
from metrolab.errors import InputError
from metrolab.messages import Message, joined, lower_first
from metrolab.record.result import Judgement
from metrolab.results.uncertainties import Capabilities, Closed
from metrolab.units.quantities import conversion


def _further_points(limit: Limit, closed: Closed) -> list[tuple[float, float]]:
    points = list(limit.points)
    if (every := limit.every_row) is not None:
        pairs = [(row[every.values], row[every.uncertainties]) for row in closed.tables[every.table]]
        points += [(value, U) for value, U in pairs if every.sign * value >= 0]
    return points


def _factor(given: str, unit: str) -> Fraction | None:
    try:
        return Fraction(1) if given == unit else conversion(given, unit)
    except (ValueError, InputError):
        return None


def _in_unit_of_result(limit: Limit, closed: Closed) -> Limit:
    """Numbers in different units must never be compared. A limit that cannot be converted gives no verdict."""
    if (estimate := closed.results.get(limit.result)) is None:
        return limit
    unit, every = estimate["unit"], limit.every_row
    column_unit = closed.column_units.get((every.table, every.uncertainties), unit) if every else unit
    factor = _factor(limit.unit, unit)
    if factor is None or _factor(column_unit, unit) != 1:
        given = limit.unit if factor is None else column_unit
        reason = Message(
            "result.other_unit", "it is in {unit}, but is to be compared with {given}", unit=unit, given=given
        )
        return replace(limit, in_doubt=reason)
    return limit if factor == 1 else replace(limit, value=float(limit.value * factor), unit=unit)


def judge(limit: Limit, closed: Closed, rule: Rule, capabilities: Capabilities) -> Judgement:
    """Judges one limit. A guard band uses the U that is stated, so the lab's capability counts."""
    limit, estimate = _in_unit_of_result(limit, closed), closed.results.get(limit.result)
    verdict: Verdict | None = None
    reason = limit.in_doubt or limit.incomplete
    if estimate is None:
        reason = reason or Message("result.not_measured", "not measured")
    elif limit.in_doubt is None:
        least = capabilities.least_U(estimate["unit"], limit.result)
        further = [(value, max(U, least)) for value, U in _further_points(limit, closed)]
        judged = [(estimate["value"], estimate["U"]), *further]
        verdict = overall(decide(abs(value), U, limit.value, rule) for value, U in judged)
        if verdict == "fail":
            reason = None
        elif limit.incomplete is not None:
            verdict = None
    return {
        "result": limit.result,
        "label": limit.label,
        "limit": limit.value,
        "unit": limit.unit,
        "two_sided": limit.two_sided,
        "source": limit.source,
        "verdict": verdict,
        "reason": reason,
    }


def withhold_for_slips(evaluation: Evaluation, settled: Mapping[str, str]) -> None:
    """Any check can raise a false alarm. A lab that has looked into one says so, on the certificate."""
    for slip in evaluation.slips:
        if slip.withholds == "nothing":
            continue
        if slip.name in settled:
            evaluation.deviations.append(
                Message(
                    "result.doubt_settled",
                    "The laboratory has settled this doubt, so a verdict is given. Reason given: {reason}",
                    reason=settled[slip.name],
                )
            )
            continue
        for at, limit in enumerate(evaluation.limits):
            if slip.results and limit.result not in slip.results:
                continue
            if slip.withholds == "pass":
                evaluation.limits[at] = replace(limit, incomplete=limit.incomplete or slip.reason)
            else:
                evaluation.limits[at] = replace(limit, in_doubt=limit.in_doubt or slip.reason)
        if evaluation.limits:
            evaluation.warnings.append(
                Message(
                    "result.how_to_settle",
                    "If you have made sure that all is well, say how in the job: settled: {{{name}: …}}",
                    name=slip.name,
                )
            )


def doubt_wide_uncertainties(evaluation: Evaluation) -> None:
    """Simple acceptance passes an item whatever its U, so a slip of unit in a standard would go unseen."""
    wide = [
        lower_first(limit.label)
        for limit in evaluation.limits
        if limit.result in evaluation.results
        and limit.value * (_factor(limit.unit, evaluation.results[limit.result].unit) or math.inf)
        < evaluation.results[limit.result].U
    ]
    if wide:
        text = Message(
            "result.uncertainty_over_limit",
            "The uncertainty is larger than the limit itself for: {results}.",
            results=joined("; ", wide),
        )
        evaluation.warnings.append(text)
        evaluation.notes.append(text)
