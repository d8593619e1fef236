"""Propagating distributions by Monte Carlo (JCGM 101), for a model that first order does not do justice."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.analysis.inputs import DIVISORS, Input
from metrolab.messages import Message

_AT_ONCE = 100_000


@dataclass(frozen=True)
class MonteCarlo:
    """What `monte_carlo` found: the `mean` of the model's values, and their standard deviation `u`.

    `symmetric` and `shortest` are two coverage intervals of this `probability`: the one with equal tails, and the
    shortest one. With the same `trials` and `seed`, the study can be repeated.
    """

    mean: float
    u: float
    probability: float
    # Coverage intervals: with equal tails, and the shortest.
    symmetric: tuple[float, float]
    shortest: tuple[float, float]
    trials: int
    seed: int


def _unit_draws(x: Input, random: np.random.Generator, count: int) -> Array:
    """For a standard uncertainty of 1. An input is drawn from Student's t only if its distribution says so."""
    match x.distribution:
        case "normal":
            return random.standard_normal(count)
        case "t":
            return random.standard_t(x.dof, count)
        case "rectangular":
            within = random.uniform(-1, 1, count)
        case "triangular":
            within = random.triangular(-1, 0, 1, count)
        case "arcsine":
            within = np.sin(random.uniform(0, math.tau, count))
        case _:
            raise ValueError(
                Message(
                    "monte_carlo.unknown_distribution",
                    "no distribution is named '{distribution}'",
                    distribution=x.distribution,
                )
            )
    return within * DIVISORS[x.distribution]


def _mixing(
    inputs: Mapping[str, Input], correlations: Mapping[tuple[str, str], float]
) -> tuple[list[str], Array]:
    """Of correlations, not covariances, so that inputs of very different sizes cannot spoil each other."""
    names = list(dict.fromkeys(name for pair in correlations for name in pair))
    if any(inputs[name].distribution != "normal" for name in names):
        raise ValueError(Message("monte_carlo.correlated_not_normal", "only normal inputs can be correlated"))
    matrix = np.eye(len(names))
    for (a, b), r in correlations.items():
        matrix[names.index(a), names.index(b)] = matrix[names.index(b), names.index(a)] = r
    sizes, axes = np.linalg.eigh(matrix)
    if sizes.min(initial=0) < -1e-9:
        raise ValueError(
            Message("monte_carlo.correlations_contradict", "these correlations contradict each other")
        )
    return names, axes * np.sqrt(np.maximum(sizes, 0))


def monte_carlo(
    model: Callable[..., Array | float],
    inputs: Mapping[str, Input],
    *,
    correlations: Mapping[tuple[str, str], float] | None = None,
    trials: int = 1_000_000,
    seed: int = 0,
    probability: float = 0.95,
) -> MonteCarlo:
    """Propagates the distributions of the `inputs` through a `model` by Monte Carlo (JCGM 101).

    The model takes the inputs by name, as arrays, and returns an array. `correlations` gives the coefficient for pairs
    of names, whose inputs must be normal. `trials` is the number of draws, and the same `seed` gives the same result.
    `probability` is that of the coverage intervals.
    """
    if trials * (1 - probability) < 20:
        raise ValueError(
            Message(
                "monte_carlo.too_few_trials",
                "{trials} trials are too few for an interval of {probability:.1%}",
                trials=trials,
                probability=probability,
            )
        )
    random, values = np.random.default_rng(seed), np.empty(trials)
    correlated, mixing = _mixing(inputs, correlations or {})
    for start in range(0, trials, _AT_ONCE):
        count = min(_AT_ONCE, trials - start)
        draws = {name: _unit_draws(x, random, count) for name, x in inputs.items()}
        if correlated:
            draws |= dict(zip(correlated, mixing @ [draws[name] for name in correlated], strict=True))
        values[start : start + count] = model(
            **{name: x.value + x.u * draws[name] for name, x in inputs.items()}
        )
    if not np.isfinite(values).all():
        raise ValueError(Message("monte_carlo.not_finite", "the model gave a value that is not finite"))
    values.sort()
    inside = round(probability * trials)
    lows = (trials - inside - 1) // 2, int(np.argmin(values[inside:] - values[:-inside]))
    symmetric, shortest = ((float(values[low]), float(values[low + inside])) for low in lows)
    return MonteCarlo(
        float(values.mean()), float(values.std(ddof=1)), probability, symmetric, shortest, trials, seed
    )
