"""The lines that the budgets of IEC 61745 share. Its coverage factor is 2."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import stdev

from metrolab.extend import Check, Estimate, Evaluation, Input, Message, Uncertainty, combine
from metrolab.extend.messages import lower_first, named
from metrolab.extend.uncertainty import small_sample_factor
from metrolab_procedures.fibre.job import REPEATS


def estimate(value: float, unit: str, lines: Sequence[Input]) -> Estimate:
    return combine(value, unit, lines, k=2)


def with_bias(found: Estimate, source: str, bias: float) -> Estimate:
    """A bias that is not corrected adds to the standard uncertainty as it is, not in squares."""
    biases = [*found.inputs.biases, Input(source, bias)]
    return replace(found, inputs=replace(found.inputs, biases=biases))


def spread(values: Sequence[float]) -> float:
    """Gives u′, the standard deviation widened for a small sample. It is zero for a single value."""
    return stdev(values) * small_sample_factor(len(values)) if len(values) > 1 else 0.0


def pooled_spread(groups: Sequence[Sequence[float]]) -> float:
    return math.sqrt(sum(spread(group) ** 2 for group in groups) / len(groups))


def scatter(values: Sequence[float], single: float = 0.0) -> Input:
    """Gives the repeatability of the mean of the values. `single` stands in for the spread of one value alone."""
    return Input(
        Message("fibre.source_repeatability", "Repeatability"),
        (spread(values) if len(values) > 1 else single) / math.sqrt(len(values)),
    )


def stated(source: str, uncertainty: Uncertainty[float] | None, where: str, out: Evaluation) -> Input:
    if uncertainty is not None:
        return uncertainty.as_input(source)
    out.warnings.append(
        Message(
            "fibre.uncertainty_taken_as_zero",
            "The job gives no `{key}` uncertainty, so it is taken as zero.",
            key=where,
        )
    )
    return Input(source, 0.0)


def check_repeats(what: str, count: int) -> Check:
    """Says how often a part was read. Ten times is usual in the standard, but it is not demanded."""
    name = lower_first(named("part", what))
    if count > 1:
        return Check(
            f"repeats_{what}",
            True,
            Message(
                "fibre.times_read",
                "The {part} was read {count} times; {usual} is usual.",
                part=name,
                count=count,
                usual=REPEATS,
            ),
        )
    return Check(
        f"repeats_{what}",
        None,
        Message(
            "fibre.read_only_once", "The {part} was read only once, so its own scatter is unknown.", part=name
        ),
    )
