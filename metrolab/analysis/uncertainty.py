"""Uncertainty after the GUM (JCGM 100): first-order propagation, Welch-Satterthwaite, budgets."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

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


def propagate(
    model: Callable[..., Any],
    inputs: Mapping[str, Input],
    unit: str,
    *,
    probability: float = 0.95,
) -> Estimate:
    """Evaluates `model`, which takes the inputs by name and uses arithmetic or GTC's functions."""
    import GTC

    numbers = {name: GTC.ureal(x.value, x.u, x.dof) for name, x in inputs.items()}
    result = model(**numbers)
    value, u = float(GTC.value(result)), float(GTC.uncertainty(result))
    if not (math.isfinite(value) and math.isfinite(u)):
        raise ValueError(f"the model gave {value} with uncertainty {u}")
    dof = float(GTC.dof(result)) if u > 0 else math.inf
    budget = tuple(
        BudgetLine(x.source, float(GTC.component(result, numbers[name])), x.dof, x.distribution)
        for name, x in inputs.items()
    )
    return Estimate(value, unit, u, dof, coverage_factor(dof, probability), probability, budget)


def combine(value: float, unit: str, inputs: Sequence[Input]) -> Estimate:
    """A value whose budget is a list of corrections, each already in the value's unit."""
    named = {f"x{index}": x for index, x in enumerate(inputs)}
    return propagate(lambda **corrections: value + sum(corrections.values()), named, unit)
