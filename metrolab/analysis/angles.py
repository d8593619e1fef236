"""Angles on a circle."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray


def wrap_deg(angle: float) -> float:
    """Gives the same direction as an `angle` in degrees, but above −180° and at most 180°."""
    wrapped = math.remainder(angle, 360.0)
    return 180.0 if wrapped == -180.0 else wrapped


def fourier_basis(angles_deg: ArrayLike, orders: int) -> NDArray[np.float64]:
    """Gives the matrix for fitting harmonics to a curve round a circle by least squares.

    It has a row for each of `angles_deg`, and the columns 1, sin θ, cos θ, sin 2θ, cos 2θ and so on, up to `orders`.
    """
    theta = np.radians(np.asarray(angles_deg, dtype=float))
    waves = [wave(order * theta) for order in range(1, orders + 1) for wave in (np.sin, np.cos)]
    return np.column_stack([np.ones_like(theta), *waves])
