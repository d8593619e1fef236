"""Uncertainty after the GUM (JCGM 100): first-order propagation, Welch-Satterthwaite, budgets."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import stdev
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metrolab.messages import Message

# What a half-width is divided by to give a standard uncertainty (GUM 4.3.7, 4.3.9, H.1.3.4).
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}


@dataclass(frozen=True)
class Input:
    """An input quantity, independent of the others. Its distribution is kept because GTC forgets it."""

    source: str
    u: float
    dof: float = math.inf
    value: float = 0.0
    distribution: str = "normal"
    # Inputs whose u comes from one and the same sample name it. They share its degrees of freedom.
    sample: str | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.value) and math.isfinite(self.u) and self.u >= 0 and self.dof >= 1):
            raise ValueError(f"not a usable input quantity: {self}")

    @classmethod
    def within(
        cls,
        source: str,
        half_width: float,
        dof: float = math.inf,
        value: float = 0.0,
        distribution: str = "rectangular",
    ) -> "Input":
        return cls(source, half_width / DIVISORS[distribution], dof, value, distribution)

    def times(self, sensitivity: float) -> "Input":
        return replace(self, u=abs(sensitivity) * self.u, value=sensitivity * self.value)


@dataclass(frozen=True)
class BudgetLine:
    """One input's contribution; `u` is in the unit of the result."""

    source: str
    u: float
    dof: float
    distribution: str


@dataclass(frozen=True)
class Estimate:
    """A value with its combined standard uncertainty, coverage factor and budget."""

    value: float
    unit: str
    u: float
    dof: float
    k: float
    probability: float
    budget: tuple[BudgetLine, ...]

    @property
    def U(self) -> float:
        return self.k * self.u


def coverage_factor(dof: float, probability: float = 0.95) -> float:
    """Student's t, two-sided, with the degrees of freedom not truncated."""
    from GTC import reporting

    return float(reporting.k_factor(dof, 100 * probability))


def _effective_dof(inputs: Sequence[Input], parts: Sequence[Any]) -> Any:
    """Welch-Satterthwaite, for the inputs' contributions. GTC's cannot share a sample, or take arrays."""
    variances: dict[tuple[str | int, float], Any] = {}
    for index, (x, part) in enumerate(zip(inputs, parts, strict=True)):
        key = x.sample or index, x.dof
        variances[key] = variances.get(key, 0.0) + np.square(part)
    total = sum(variances.values())
    with np.errstate(divide="ignore", invalid="ignore"):
        dof = 1 / sum((variance / total) ** 2 / dof for (_, dof), variance in variances.items())
    return np.where((total > 0) & (dof < 1e9), dof, np.inf)


def propagate(
    model: Callable[..., Any],
    inputs: Mapping[str, Input],
    unit: str,
    *,
    probability: float = 0.95,
    k: float | None = None,
) -> Estimate:
    """Evaluates `model`, which takes the inputs by name and uses arithmetic or GTC's functions.

    `k` is for a method that fixes it.
    """
    import GTC

    numbers = {name: GTC.ureal(x.value, x.u, x.dof) for name, x in inputs.items()}
    result = model(**numbers)
    value, u = float(GTC.value(result)), float(GTC.uncertainty(result))
    if not (math.isfinite(value) and math.isfinite(u)):
        raise ValueError(f"the model gave {value} with uncertainty {u}")
    budget = tuple(
        BudgetLine(x.source, float(GTC.component(result, numbers[name])), x.dof, x.distribution)
        for name, x in inputs.items()
    )
    dof = float(_effective_dof(list(inputs.values()), [line.u for line in budget])) if u > 0 else math.inf
    return Estimate(value, unit, u, dof, k or coverage_factor(dof, probability), probability, budget)


def combine(value: float, unit: str, inputs: Sequence[Input], k: float | None = None) -> Estimate:
    """A value whose budget is a list of corrections, each already in the value's unit."""
    named = {f"x{index}": x for index, x in enumerate(inputs)}
    return propagate(lambda **corrections: value + sum(corrections.values()), named, unit, k=k)


def expanded_each(lines: Sequence[tuple[Input, ArrayLike]], k: float | None = None) -> NDArray[np.float64]:
    """U at 95 % for many values at once, from each input and its sensitivity at each value."""
    from scipy.special import stdtrit

    parts = np.broadcast_arrays(*(x.u * np.asarray(sensitivity) for x, sensitivity in lines))
    dof = np.minimum(_effective_dof([x for x, _ in lines], parts), 1e12)
    return np.asarray((k or stdtrit(dof, 0.975)) * np.linalg.norm(parts, axis=0))


def scatter_of_mean(source: str, values: Sequence[float]) -> Input:
    """The standard deviation of their mean (GUM 4.2.3). A single value shows none."""
    count = len(values)
    return Input(source, stdev(values) / math.sqrt(count) if count > 1 else 0.0, max(count - 1, 1))


def sampling_scatter(deviation: float, dof: float) -> Input:
    """How well a standard deviation, or a multiple of one, is known from its sample (GUM E.4.3)."""
    return Input(
        Message("budget.few_readings", "Limited number of readings"), deviation / math.sqrt(2 * dof), dof
    )


def small_sample_factor(count: int, probability: float = 0.6827) -> float:
    """Student's t for a standard deviation from `count` readings. IEC 61745 widens each one by it."""
    from scipy.special import stdtrit

    return float(stdtrit(count - 1, (1 + probability) / 2))


def expanded_line_by_line(lines: Sequence[tuple[float, int]], probability: float = 0.9545) -> float:
    """U from each u and its number of readings, every line expanded by its own t (IEC 61745 Annex D)."""
    return math.hypot(*(u * small_sample_factor(count, probability) for u, count in lines))


def figure(value: float, unit: str) -> Estimate:
    """A result that has no uncertainty of its own, because it is a scatter or an uncertainty itself."""
    return Estimate(value, unit, 0.0, math.inf, 2.0, 0.95, ())
