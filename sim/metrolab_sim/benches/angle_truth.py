"""The hidden truth of an angle bench: the real errors of the encoder and of each standard."""

import math
from collections.abc import Sequence
from random import Random
from typing import Protocol

from metrolab.extend import AnyJob, Standard, Uncertainty
from metrolab.extend.benches import ScaleError
from metrolab_sim.benches.angle_simulation import EncoderSimulation

# The first harmonic's amplitude, in arcsec, of an encoder that is comfortably within its grade.
_TYPICAL = {1: 0.06, 2: 0.15, 3: 0.25, 4: 0.7, 5: 1.8, 6: 3.6, 7: 11.0}


class CertifiedFace(Protocol):
    face: int
    deviation: float


class Polygon(Protocol):
    """What a bench needs of a job's polygon. Its deviations are in arcsec."""

    faces: int
    deviations: Sequence[CertifiedFace] | None
    uncertainty: Uncertainty[float] | None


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


def scale_error(standard: Standard | Polygon | None, period: float, random: Random) -> ScaleError:
    stated = standard.uncertainty if standard else None
    return ScaleError(stated.as_input("") if stated else None, period, random)


def true_polygon(polygon: Polygon | None, random: Random) -> list[float]:
    """Gives each face's real deviation in arcsec: the certified one, off by a draw from its uncertainty."""
    if polygon is None:
        return []
    if polygon.deviations is None:
        return [0.0, *(random.gauss(0, 0.7) for _ in range(polygon.faces - 1))]
    certified = [row.deviation for row in sorted(polygon.deviations, key=lambda row: row.face)]
    errors = scale_error(polygon, 1.0, random)
    return [certified[0], *(deviation + errors(random.random()) for deviation in certified[1:])]
