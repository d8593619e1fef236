"""Angles on a circle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

ARCSEC_PER_DEG = 3600.0


def wrap_deg(angle: float) -> float:
    """The same direction, in (−180°, 180°]."""
    wrapped = math.remainder(angle, 360.0)
    return 180.0 if wrapped == -180.0 else wrapped


@dataclass(frozen=True)
class Harmonic:
    """The term amplitude · sin(order · θ + phase)."""

    order: int
    amplitude: float
    phase_deg: float


def fourier_basis(angles_deg: ArrayLike, orders: int) -> NDArray[np.float64]:
    """Columns 1, sin θ, cos θ, sin 2θ, cos 2θ, …"""
    theta = np.radians(np.asarray(angles_deg, dtype=float))
    waves = [wave(order * theta) for order in range(1, orders + 1) for wave in (np.sin, np.cos)]
    return np.column_stack([np.ones_like(theta), *waves])


def harmonics(angles_deg: Sequence[float], values: Sequence[float], orders: int) -> list[Harmonic]:
    """The lowest harmonics of a curve round the circle: at most as many as its points can resolve."""
    orders = min(orders, (len(values) - 1) // 2)
    terms = np.linalg.lstsq(fourier_basis(angles_deg, orders), np.asarray(values), rcond=None)[0]
    return [
        Harmonic(order, math.hypot(sine, cosine), math.degrees(math.atan2(cosine, sine)))
        for order, (sine, cosine) in enumerate(zip(terms[1::2], terms[2::2], strict=True), start=1)
    ]
