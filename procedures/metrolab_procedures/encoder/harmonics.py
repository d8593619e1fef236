"""The harmonics of an error curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metrolab.extend.geometry import fourier_basis


@dataclass(frozen=True)
class Harmonic:
    """The term amplitude · sin(order · θ + phase)."""

    order: int
    amplitude: float
    phase_deg: float


def harmonics(angles_deg: Sequence[float], values: Sequence[float], orders: int) -> list[Harmonic]:
    """Gives the lowest harmonics of a curve round the circle, but no more than its points can resolve."""
    orders = min(orders, (len(values) - 1) // 2)
    terms = np.linalg.lstsq(fourier_basis(angles_deg, orders), np.asarray(values), rcond=None)[0]
    return [
        Harmonic(order, math.hypot(sine, cosine), math.degrees(math.atan2(cosine, sine)))
        for order, (sine, cosine) in enumerate(zip(terms[1::2], terms[2::2], strict=True), start=1)
    ]
