"""A budget that is still open: inputs with their sensitivities, to which lines can be added before it is combined."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from metrolab.analysis.inputs import Input

Floats = NDArray[np.float64]
Term = tuple[Input, float | Floats]
"""One line of a `Budget`: an input and its sensitivity, which is one number, or one for each row of a table."""
PROBABILITY = 0.95
# Beyond so many degrees of freedom, the k of a single value is that of the normal distribution.
_MANY_DOF = 1e5


def coverage_factor(dof: float, probability: float = PROBABILITY) -> float:
    """Gives Student's t for a two-sided interval of this `probability`, with `dof` degrees of freedom.

    The degrees of freedom are not rounded down, and may be infinite.
    """
    from scipy.special import ndtri, stdtrit

    share = (1 + probability) / 2
    return float(ndtri(share) if dof > _MANY_DOF else stdtrit(dof, share))


@dataclass(frozen=True)
class BudgetLine:
    """One input's contribution. `u` is in the unit of the result."""

    source: str
    u: float
    dof: float
    distribution: str


@dataclass(frozen=True)
class Budget:
    """The inputs of a result, each with its sensitivity: `Budget([(scale, length), (noise, 1.0)])`.

    A sensitivity is one number, or an array with one for each row of a table. `k` is for a method that fixes the
    coverage factor. `biases` are not corrected, and add to the standard uncertainty as they are, not in squares.
    """

    terms: Sequence[Term]
    k: float | None = None
    biases: Sequence[Input] = ()

    @classmethod
    def of(cls, inputs: Iterable[Input], k: float | None = None) -> "Budget":
        """Makes a budget of inputs that are in the unit of the result already."""
        return cls([(each, 1.0) for each in inputs], k)

    def with_terms(self, terms: Iterable[Term]) -> "Budget":
        """Gives this budget with further lines."""
        return replace(self, terms=[*self.terms, *terms])

    def at(self, row: int) -> "Budget":
        """Gives the budget of one row of a table."""
        terms = [
            (each, float(size[row] if isinstance(size, np.ndarray) else size)) for each, size in self.terms
        ]
        return replace(self, terms=terms)

    @cached_property
    def _contributions(self) -> list[Floats]:
        parts = [np.abs(each.u * np.asarray(size, dtype=float)) for each, size in self.terms]
        if not all(np.isfinite(part).all() for part in parts):
            raise ValueError("a sensitivity is not finite")  # no message
        return parts

    def standard_uncertainty(self) -> Floats:
        """Gives the combined standard uncertainty, for one value or for each row."""
        variance = sum((np.square(part) for part in self._contributions), np.zeros(()))
        return np.asarray(np.sqrt(variance) + sum(bias.u for bias in self.biases))

    def effective_dof(self) -> Floats:
        """Follows Welch-Satterthwaite. Inputs that come from one sample share its degrees of freedom."""
        variances: dict[tuple[str | int, float], Floats] = {}
        for index, ((each, _), part) in enumerate(zip(self.terms, self._contributions, strict=True)):
            key = each.sample or index, each.dof
            variances[key] = variances.get(key, 0.0) + np.square(part)
        total = sum(variances.values(), np.zeros(()))
        with np.errstate(divide="ignore", invalid="ignore"):
            dof = 1 / sum(((part / total) ** 2 / dof for (_, dof), part in variances.items()), np.zeros(()))
        return np.where((total > 0) & (dof < 1e9), dof, np.inf)

    def expanded_for(self, rows: int) -> Floats:
        """Gives U for each of so many rows."""
        from scipy.special import stdtrit

        k = self.k or stdtrit(np.minimum(self.effective_dof(), 1e12), (1 + PROBABILITY) / 2)
        return np.broadcast_to(k * self.standard_uncertainty(), rows)

    def lines(self) -> tuple[BudgetLine, ...]:
        """Gives the lines of a single value, as a certificate prints them."""
        pairs = zip(self.terms, self._contributions, strict=True)
        linear = "added linearly"  # no message
        return (
            *(BudgetLine(each.source, float(part), each.dof, each.distribution) for (each, _), part in pairs),
            *(BudgetLine(bias.source, bias.u, math.inf, linear) for bias in self.biases),
        )


@dataclass(frozen=True)
class Estimate:
    """A `value` in a `unit`, with the open budget that its uncertainty follows from.

    `u`, `dof`, `k` and `U` are worked out from the `inputs` when they are asked for. They are the method's own. What a
    certificate states may be more, since the core applies the lab's capability.
    """

    value: float
    unit: str
    inputs: Budget
    probability: float = PROBABILITY
    # The standard uncertainty, if a Monte Carlo study has found it. The budget then only shows where it comes from.
    simulated_u: float | None = None

    def __post_init__(self) -> None:
        if not math.isfinite(self.value):
            raise ValueError(f"the model gave {self.value}")  # no message

    @cached_property
    def u(self) -> float:
        """The combined standard uncertainty."""
        return float(self.inputs.standard_uncertainty()) if self.simulated_u is None else self.simulated_u

    @cached_property
    def dof(self) -> float:
        """The effective degrees of freedom."""
        return float(self.inputs.effective_dof())

    @cached_property
    def k(self) -> float:
        """The coverage factor."""
        return self.inputs.k or coverage_factor(self.dof, self.probability)

    @property
    def U(self) -> float:
        """The expanded uncertainty."""
        return self.k * self.u

    @property
    def budget(self) -> tuple[BudgetLine, ...]:
        """The contribution of each input."""
        return self.inputs.lines()
