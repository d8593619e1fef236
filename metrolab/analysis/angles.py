"""Angles on a circle."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray


def wrap_deg(angle: float) -> float:
    """The same direction, in (−180°, 180°]."""
    wrapped = math.remainder(angle, 360.0)
    return 180.0 if wrapped == -180.0 else wrapped


def fourier_basis(angles_deg: ArrayLike, orders: int) -> NDArray[np.float64]:
    """Columns 1, sin θ, cos θ, sin 2θ, cos 2θ, …"""
    theta = np.radians(np.asarray(angles_deg, dtype=float))
    waves = [wave(order * theta) for order in range(1, orders + 1) for wave in (np.sin, np.cos)]
    return np.column_stack([np.ones_like(theta), *waves])
