"""Ways of getting an estimate and its budget, after the GUM (JCGM 100)."""

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import stdev

from metrolab.analysis.budget import PROBABILITY, Budget, Estimate
from metrolab.analysis.inputs import Input
from metrolab.messages import Message


def propagate(
    model: Callable[..., object],
    inputs: Mapping[str, Input],
    unit: str,
    *,
    probability: float = PROBABILITY,
    k: float | None = None,
) -> Estimate:
    """Gives the value of a model in `unit`, and finds the sensitivity of each input from the model itself.

    `model` takes the `inputs` by name, and uses arithmetic or GTC's functions. `k` is for a method that fixes it.
    """
    import GTC

    # With an uncertainty of one, the signed component of each input is its sensitivity.
    numbers = {name: GTC.ureal(each.value, 1.0) for name, each in inputs.items()}
    result = model(**numbers)
    terms = [(each, float(GTC.reporting.u_component(result, numbers[name]))) for name, each in inputs.items()]
    return Estimate(float(GTC.value(result)), unit, Budget(terms, k), probability)


def combine(value: float, unit: str, inputs: Sequence[Input], k: float | None = None) -> Estimate:
    """Gives a `value` whose budget is a list of corrections, each already in its `unit`.

    `k` is for a method that fixes the coverage factor. Otherwise that follows from Student's t, for 95 %.
    """
    return Estimate(float(value + sum(each.value for each in inputs)), unit, Budget.of(inputs, k))


def scatter_of_mean(source: str, values: Sequence[float]) -> Input:
    """Makes an input, named `source`, of the standard deviation of the mean of repeated `values` (GUM 4.2.3).

    A single value shows no scatter, and gives an uncertainty of zero.
    """
    count = len(values)
    return Input(source, stdev(values) / math.sqrt(count) if count > 1 else 0.0, max(count - 1, 1))


def sampling_scatter(deviation: float, dof: float) -> Input:
    """Makes an input for the budget of a result that is itself a standard deviation, such as a repeatability.

    It says how well `deviation`, which may also be a multiple of one, is known from a sample with `dof` degrees of
    freedom (GUM E.4.3).
    """
    return Input(
        Message("budget.few_readings", "Limited number of readings"), deviation / math.sqrt(2 * dof), dof
    )


def small_sample_factor(count: int, probability: float = 0.6827) -> float:
    """Gives Student's t for a standard deviation from `count` readings, by which IEC 61745 widens each one.

    The usual `probability` is that of one standard deviation of a normal distribution.
    """
    from scipy.special import stdtrit

    return float(stdtrit(count - 1, (1 + probability) / 2))


def expanded_line_by_line(lines: Sequence[tuple[float, int]], probability: float = 0.9545) -> float:
    """Gives U from each u and its number of readings, every line expanded by its own t (IEC 61745 Annex D)."""
    return math.hypot(*(u * small_sample_factor(count, probability) for u, count in lines))


def figure(value: float, unit: str) -> Estimate:
    """Gives a `value` in a `unit` as a result that has no uncertainty, because it is a scatter or an uncertainty
    itself.
    """
    return Estimate(value, unit, Budget((), k=2.0))
