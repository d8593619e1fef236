"""Does a standard's table of deviations belong to these readings?

Round a circle, an item's error is mostly a few low harmonics, and a standard's deviations are not. So once
the harmonics are taken out, the uncorrected errors must follow the table with a slope of one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metrolab.extend.geometry import Array, fourier_basis
from metrolab.extend.uncertainty import coverage_factor

FEWEST_POINTS = 8
# What happens by chance less often than this is taken for a mistake.
_UNLIKELY = 1e-3


def student(dof: int, chance: float) -> float:
    """The value of Student's t that is exceeded, on one side, with this chance."""
    return coverage_factor(dof, 1 - 2 * chance)


def _without(basis: Array) -> Array:
    return np.eye(len(basis)) - basis @ np.linalg.pinv(basis)


@dataclass(frozen=True)
class Slope:
    value: float
    u: float
    dof: int


@dataclass(frozen=True)
class OddPoint:
    index: int
    size: float


def low_harmonics(angles_deg: Sequence[float]) -> Array:
    """Gives the harmonics that every item has, as the columns of a basis."""
    return fourier_basis(angles_deg, 2 if len(angles_deg) >= 12 else 1)


def own_harmonics(angles_deg: Sequence[float], uncorrected: Array, certified: Array) -> Array:
    """The low harmonics, and each further one that stands far out, whatever the table is worth."""
    count, basis, radians = len(angles_deg), low_harmonics(angles_deg), np.radians(angles_deg)
    waves = {k: np.column_stack([np.cos(k * radians), np.sin(k * radians)]) for k in range(2, count // 2)}
    while waves and (dof := count - basis.shape[1] - 3) >= 4:
        rest = _without(np.column_stack([basis, certified]))
        left = rest @ uncorrected
        chances = {}
        for order, wave in waves.items():
            # By chance, a wave leaves a share r or less of the squares with the probability r^(dof/2).
            share = np.sum((_without(rest @ wave) @ left) ** 2) / (left @ left) if left.any() else 1.0
            # Of the many higher orders, one would always stand out a little.
            chances[order] = share ** (dof / 2) * (1 if order <= 3 else 5 * len(waves))
        if chances[order := min(chances, key=chances.__getitem__)] > 0.02:
            break
        basis = np.column_stack([basis, waves.pop(order)])
    return basis


class Roughness:
    """What is left of a curve round the circle without the item's own harmonics."""

    def __init__(self, basis: Array) -> None:
        count = len(basis)
        self._rest, self.dof = _without(basis), count - basis.shape[1]

    def of(self, curve: Array) -> float:
        """Gives the roughness of a curve, as a standard deviation."""
        return float(np.linalg.norm(self._rest @ curve) / math.sqrt(self.dof))

    def much_better(self, choices: int) -> float:
        """The ratio by which the best of so many wrong explanations seldom beats the right one."""
        # By chance alone, one of them does so by a ratio r less often than r^(dof − 1).
        return float(min(0.6, (10 * _UNLIKELY / choices) ** (1 / (self.dof - 1))))

    def odds_against(self, uncorrected: Array, certified: Array) -> float:
        """How much likelier the readings are if the table has nothing to do with them than if it is right."""
        with_table, without = self.of(uncorrected - certified), self.of(uncorrected)
        return math.exp(min(self.dof * math.log((with_table + 1e-9) / (without + 1e-9)), 100))

    def slope(self, uncorrected: Array, certified: Array) -> Slope | None:
        """Fits the readings' roughness to the table's. Gives None for a table that has no roughness."""
        ours, theirs = self._rest @ uncorrected, self._rest @ certified
        if (size := float(theirs @ theirs)) < 1e-18:
            return None
        value = float(ours @ theirs) / size
        return Slope(
            value, self.of(ours - value * theirs) * math.sqrt(self.dof / (self.dof - 1) / size), self.dof - 1
        )

    def odd_point(self, errors: Array, least: float) -> OddPoint | None:
        """One point that is off by at least so much, and by far more than the others scatter."""
        rough, weights = self._rest @ errors, np.maximum(np.diag(self._rest), 1e-9)
        index = int(np.argmax(rough**2 / weights))
        size = float(rough[index] / weights[index])
        others = math.sqrt(max(float(rough @ rough) - size**2 * weights[index], 0) / (self.dof - 1))
        allowed = student(self.dof - 1, _UNLIKELY / 2 / len(errors)) * others / math.sqrt(weights[index])
        return OddPoint(index, size) if abs(size) > max(least, allowed) else None
