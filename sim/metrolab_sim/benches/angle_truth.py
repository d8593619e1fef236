"""The hidden truth of an angle bench: the real errors of the encoder and of each standard."""

import math
from random import Random
from statistics import NormalDist
from typing import Any

from metrolab.lab.job import AnyJob
from metrolab.lab.standards import Uncertainty
from metrolab_sim.benches.angle_simulation import EncoderSimulation

# The first harmonic's amplitude, in arcsec, of an encoder that is comfortably within its grade.
_TYPICAL = {1: 0.06, 2: 0.15, 3: 0.25, 4: 0.7, 5: 1.8, 6: 3.6, 7: 11.0}


class TrueEncoder:
    def __init__(self, job: AnyJob, simulation: EncoderSimulation, random: Random) -> None:
        settings = job.settings
        size = _TYPICAL.get(settings.grade, 2.5 * settings.resolution)
        self._waves = [(order, size / order**1.5, random.uniform(0, 360)) for order in (1.0, 2.0, 3.0)]
        if simulation.harmonics is not None:
            self._waves = [(wave.order, wave.amplitude, wave.phase) for wave in simulation.harmonics]
        if settings.subdivision_period is not None:
            amplitude = size / 3 if simulation.interpolation is None else simulation.interpolation
            self._waves.append(
                (round(1296000 / settings.subdivision_period), amplitude, random.uniform(0, 360))
            )
        # Repeatability is three standard deviations of a difference between two stops.
        noise = (settings.repeatability or size / 2) / (3 * math.sqrt(2))
        self.noise = noise if simulation.noise is None else simulation.noise
        self.hysteresis = size / 3 if simulation.hysteresis is None else simulation.hysteresis

    def error_arcsec(self, angle_deg: float) -> float:
        return sum(size * math.sin(math.radians(n * angle_deg + phase)) for n, size, phase in self._waves)


class ScaleError:
    """A scale's error along its length, distributed as its certificate says.

    A triangle wave is uniformly distributed. For a certificate that gives u or U, it is bent into
    a normal distribution.
    """

    def __init__(self, uncertainty: Uncertainty[Any] | None, period: float, random: Random) -> None:
        self._input = uncertainty.as_input("") if uncertainty is not None else None
        self._period = period
        self._phase = random.random()

    def __call__(self, position: float) -> float:
        if self._input is None:
            return 0.0
        share = abs(2 * ((position / self._period + self._phase) % 1) - 1)
        if self._input.distribution == "rectangular":
            return self._input.u * math.sqrt(3) * (2 * share - 1)
        return self._input.u * NormalDist().inv_cdf(min(max(share, 1e-3), 1 - 1e-3))


def true_polygon(polygon: Any, random: Random) -> list[float]:
    """Each face's real deviation in arcsec: the certified one, off by a draw from its uncertainty."""
    if polygon is None:
        return []
    if polygon.deviations is None:
        return [0.0, *(random.gauss(0, 0.7) for _ in range(polygon.faces - 1))]
    certified = [row.deviation for row in sorted(polygon.deviations, key=lambda row: row.face)]
    errors = ScaleError(polygon.uncertainty, 1.0, random)
    return [certified[0], *(deviation + errors(random.random()) for deviation in certified[1:])]
