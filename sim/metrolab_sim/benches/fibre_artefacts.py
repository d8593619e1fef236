"""What lies under a fibre test set. Each gives its grey level at places x + iy, in µm from its centre."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

Places = NDArray[np.complex128]
Levels = NDArray[np.float64]

_GROUND, _CLADDING, _CHROME = 185.0, 75.0, 35.0
_CORES = {"single-mode": (4.2, 215.0), "multimode": (25.0, 130.0), "unlit": (1.0, _CLADDING)}


@dataclass(frozen=True)
class Fibre:
    diameter: float
    non_circularity_percent: float
    core_at: complex
    core: str = "single-mode"
    # Notches: (direction, width, both in radians; depth).
    chips: Sequence[tuple[float, float, float]] = ()

    def levels(self, places: Places, blur: float, offset: float, core_shift: complex) -> Levels:
        angles = np.angle(places)
        edge = (self.diameter - offset) / 2 * (1 + self.non_circularity_percent / 200 * np.cos(2 * angles))
        for direction, width, depth in self.chips:
            off = ((angles - direction + math.pi) % math.tau - math.pi) / width
            edge -= depth * np.cos(math.pi * np.clip(off, -0.5, 0.5))
        radius, level = _CORES[self.core]
        core = ndtr((radius - np.abs(places - self.core_at - core_shift)) / blur)
        return (
            _GROUND
            + (_CLADDING - _GROUND) * ndtr((edge - np.abs(places)) / blur)
            + (level - _CLADDING) * core
        )


@dataclass(frozen=True)
class Chrome:
    """A mask, by the places of its features along each axis. An annulus runs through the outermost."""

    pattern: str
    xs: Sequence[float]
    ys: Sequence[float]
    # A dot's diameter, or the width of a line or ring.
    width: float

    def levels(self, places: Places, blur: float, offset: float, core_shift: complex) -> Levels:
        """The offset is for fibres only."""

        def nearest(along: Levels, marks: Sequence[float]) -> Levels:
            return (
                along
                - np.asarray(marks)[
                    np.searchsorted(np.convolve(marks, [0.5, 0.5], "valid")[: len(marks) - 1], along)
                ]
            )

        def bar(distance: Levels, width: float) -> Levels:
            return ndtr((width / 2 - distance) / blur) - ndtr((-width / 2 - distance) / blur)

        x, y = nearest(places.real, self.xs), nearest(places.imag, self.ys)
        if self.pattern == "annulus":
            radii = np.hypot(places.real / self.xs[-1], places.imag / self.ys[-1])
            cover = bar((radii - 1) * (self.xs[-1] + self.ys[-1]) / 2, self.width)
        elif self.pattern == "dots":
            cover = ndtr((self.width / 2 - np.hypot(x, y)) / blur)
        else:
            upright = bar(x, self.width) * bar(places.imag, 2 * self.ys[-1] + self.width)
            level = bar(y, self.width) * bar(places.real, 2 * self.xs[-1] + self.width)
            cover = upright + level - upright * level
        return _GROUND + (_CHROME - _GROUND) * cover


def mask(pattern: str, span_x: float, span_y: float, intervals: int) -> Chrome:
    xs, ys = (np.linspace(-span / 2, span / 2, intervals + 1).tolist() for span in (span_x, span_y))
    return Chrome(
        pattern,
        xs,
        ys,
        span_x * {"annulus": 0.1, "dots": 0.45 / intervals, "lines": 0.25 / intervals}[pattern],
    )
