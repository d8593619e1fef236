"""Raw readings, scaled once. The edge is scaled first and fitted then, since unequal pixels make a circle oval."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from metrolab.extend import Message
from metrolab.extend.geometry import fit_circle
from metrolab_procedures.fibre.job import Mask
from metrolab_procedures.fibre.rows import Reading


@dataclass(frozen=True)
class Scale:
    x: float = 1.0
    y: float = 1.0

    @property
    def mean(self) -> float:
        return (self.x + self.y) / 2

    def along(self, angle_deg: float) -> float:
        return math.hypot(
            self.x * math.cos(math.radians(angle_deg)), self.y * math.sin(math.radians(angle_deg))
        )

    def _form(self, reading: Reading) -> tuple[float, float]:
        """Gives the diameter and the non-circularity of a reading from a picture."""
        shape = np.array([[self.x], [self.y]]) * np.array(
            [[reading.x, reading.shear], [reading.shear, reading.y]]
        )
        if reading.outline is None:
            major, minor = np.linalg.svd(shape, compute_uv=False)
            return float(major + minor) / 2, float(200 * (major - minor) / (major + minor))
        beyond = np.array([math.nan if word == "x" else int(word) / 1e6 for word in reading.outline.split()])
        angles = math.tau * (np.arange(len(beyond)) + 0.5) / len(beyond)
        points = (np.array([np.cos(angles), np.sin(angles)]) * (1 + beyond) / 2).T @ shape.T
        circle = fit_circle(points[np.isfinite(beyond)])
        return circle.diameter, float(200 * np.ptp(circle.residuals) / circle.diameter)

    def diameter(self, reading: Reading) -> float:
        """Gives the scaled diameter, without the offset."""
        if reading.shear is not None:
            return self._form(reading)[0]
        if reading.diameter is None:
            raise reading.error(Message("fibre.no_diameter", "has neither a `diameter` nor a `file`."))
        return reading.diameter * self.mean

    def non_circularity(self, reading: Reading) -> float | None:
        return reading.non_circularity if reading.shear is None else self._form(reading)[1]

    def core(self, reading: Reading) -> complex | None:
        """Gives the core's place from the cladding's centre, as x + iy. A typed one without an angle lies along x."""
        if reading.core_x is not None and reading.core_y is not None:
            return complex(self.x * reading.core_x, self.y * reading.core_y)
        return (
            None
            if reading.concentricity is None
            else cmath.rect(reading.concentricity, math.radians(reading.angle or 0))
        )

    def spans(self, readings: Sequence[Reading]) -> tuple[list[float], list[float]]:
        """Gives a mask's x spans and its y spans."""
        for reading in readings:
            if reading.x is None and reading.y is None:
                raise reading.error(Message("fibre.no_spans", "has neither `x` and `y` nor a `file`."))
        xs = [r.x * self.along(r.askew or 0) for r in readings if r.x is not None]
        ys = [r.y * self.along((r.askew or 0) + 90) for r in readings if r.y is not None]
        if len(xs) != len(ys):
            raise readings[-1].error(
                Message(
                    "fibre.spans_not_paired",
                    "there are {along_x} readings along x and {along_y} along y; they must pair up.",
                    along_x=len(xs),
                    along_y=len(ys),
                )
            )
        return xs, ys


def scale_from(readings: Sequence[Reading], mask: Mask) -> Scale:
    """Divides the certified spans by the raw ones. The spans of an askew mask mix the axes, so this is repeated."""
    scale = Scale()
    for _ in range(30 if any(reading.askew for reading in readings) else 1):
        xs, ys = scale.spans(readings)
        scale = Scale(scale.x * mask.span_x / fmean(xs), scale.y * mask.span_y / fmean(ys))
    return scale
