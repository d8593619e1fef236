"""What lies under a confocal microscope. Each gives its height at places x + iy from its middle, all in µm."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

Places = NDArray[np.complex128]
Heights = NDArray[np.float64]

_DEPTH, _HALF_LENGTHS, _EDGE = 3.0, (90.0, 125.0, 160.0), 0.8


def ball(places: Places, radius: float) -> Heights:
    """NaN where it is too steep to send light back."""
    squares = np.abs(places) ** 2
    return np.sqrt(np.where(squares < (0.6 * radius) ** 2, radius**2 - squares, np.nan)) - radius


def micrometer(places: Places, pitch: float, marks: int = 101, missing: Collection[int] = ()) -> Heights:
    """Grooves along a strip, with longer fifth and tenth ones, and a ring for a numeral beside each tenth."""
    along = places.real + pitch * (marks - 1) / 2
    number = np.rint(along / pitch).astype(int)
    reach = np.choose((number % 5 == 0) * 1 + (number % 10 == 0), _HALF_LENGTHS)
    there = (number >= 0) & (number < marks) & ~np.isin(number, list(missing))
    groove = np.exp(-0.5 * ((along - number * pitch) / (0.16 * pitch)) ** 2) * there
    groove *= ndtr((reach - places.imag) / _EDGE) * ndtr((places.imag + _HALF_LENGTHS[0]) / _EDGE)
    beside = np.abs(
        along - 10 * pitch * np.clip(np.rint(along / pitch / 10), 0, marks // 10) + 1j * (places.imag - 200)
    )
    return -_DEPTH * (groove + np.exp(-0.5 * ((beside - 22) / 2) ** 2))


def grooves(places: Places, Ra: float, wavelength: float = 80.0) -> Heights:
    return Ra * math.pi / 2 * np.sin(math.tau * places.real / wavelength)
