"""A confocal microscope with hidden errors, noise, spikes and holes; its artefacts; and a pair of hands."""

import cmath
import math
import struct
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from metrolab.extend import Identity, Instrument, Model, Prompt, Standard
from metrolab.extend.benches import Bench, Simulation
from metrolab.extend.drivers import SavedMap
from metrolab.extend.fields import Degrees, Number, Percent, UmOrZero, Whole
from metrolab.extend.maps import HeightMap
from metrolab_sim.benches import confocal_artefacts as artefacts
from metrolab_sim.benches.saving import SaveFolder

_FIELD_UM = 1267.2, 950.4


class MicroscopeSimulation(Model):
    c_xy: Number | None = None
    a: Number | None = None
    theta: Number | None = None
    c_z: Number | None = None
    # By default, a field of 1.27 mm by 0.95 mm.
    columns: Annotated[Whole, Field(ge=16, le=8000)] | None = None
    rows: Annotated[Whole, Field(ge=16, le=8000)] | None = None
    # On a level mirror, and where the surface is steep.
    noise: UmOrZero = 0.08
    slope_noise: UmOrZero = 0.8
    # How far the corners of a flat seem to lie above its middle.
    bow: UmOrZero = 0.02
    spikes: Percent = 1.0
    holes: Percent = 0.5


class TurningSimulation(Model):
    # How far off each direction is set; by default up to 3° either way.
    off: Degrees | None = None
    missing_marks: list[Whole] = Field(default_factory=lambda: [37])
    # The mountings, counted from 1, at which it is first turned the wrong way.
    mistakes: list[Whole] = Field(default_factory=list)


class ConfocalSimulation(Simulation):
    microscope: MicroscopeSimulation = MicroscopeSimulation()
    hand: TurningSimulation = TurningSimulation()


class ConfocalBench(Bench[None]):
    simulation_type: ClassVar[type[Simulation]] = ConfocalSimulation
    simulation: ConfocalSimulation
    identity = Identity("simulated microscope", simulated=True)  # no message

    def set_up(self) -> None:
        job, simulation = self.job, self.simulation
        self.saves = SaveFolder()
        random = self.random
        stated, standards = simulation.microscope, job.standards
        drawn = {
            "c_xy": random.gauss(0, 0.008),
            "a": random.gauss(0, 3e-4),
            "theta": random.gauss(0, 8e-4),
            "c_z": random.gauss(0, 0.01),
        }
        self.truth = {
            name: value if getattr(stated, name) is None else getattr(stated, name)
            for name, value in drawn.items()
        }

        def real(standard: Standard | None, name: str) -> float:
            return self.true_value(getattr(standard, name), standard.uncertainty) if standard else 0.0

        self._pitch, self._radius = (
            real(standards.micrometer, "pitch"),
            real(standards.sphere, "diameter") / 2,
        )
        self._Ra = {standard.id: real(standard, "Ra") for standard in standards.roughness}
        self.noise = np.random.default_rng(random.getrandbits(64))
        self.voxel: float = job.settings.voxel_width
        columns, rows = (
            count or round(size / self.voxel)
            for count, size in zip((stated.columns, stated.rows), _FIELD_UM, strict=True)
        )
        q, p = np.mgrid[:rows, :columns] * self.voxel
        p, q = p - p.mean(), q - q.mean()
        c_xy, a, theta = (self.truth[name] for name in ("c_xy", "a", "theta"))
        # Where each point of the map really is.
        self.places = (1 + c_xy + a) * p + theta / 2 * q + 1j * (theta / 2 * p + (1 + c_xy - a) * q)
        self._mounted = Prompt("mount", "", about={"part": "flatness", "position": 0})
        self._mountings = 0

    def observed(self, true: artefacts.Heights, *, steep: bool = False) -> HeightMap:
        """Gives the map of a surface that has these heights at `places`. Spikes come only where it is steep."""
        stated, draw = self.simulation.microscope, self.noise
        z = true / (1 + self.truth["c_z"]) + stated.bow * np.abs(self.places / self.places[0, 0]) ** 2
        z += (stated.slope_noise if steep else stated.noise) * draw.standard_normal(z.shape, np.float32)
        luck = 100 * draw.random(z.shape, np.float32)
        spiked = (luck < stated.spikes) & steep
        z[spiked] += draw.choice([-1, 1], spiked.sum()) * draw.uniform(8, 40, spiked.sum())
        z[luck > 100 - stated.holes] = np.nan
        return HeightMap(
            (z + self.random.uniform(-100, 100)).astype(np.float32).astype(float), self.voxel, self.voxel
        )

    def _measure(self) -> HeightMap:
        random, hand, mounted = self.random, self.simulation.hand, self._mounted.about
        turn = (
            mounted["position"]
            + (random.uniform(-3, 3) if hand.off is None else hand.off)
            + 90 * (self._mountings in hand.mistakes)
        )
        places = (self.places - complex(random.uniform(-15, 15), random.uniform(-15, 15))) / cmath.rect(
            1, math.radians(turn)
        )
        tilt = (self.places * cmath.rect(0.002, random.uniform(0, math.tau))).real
        self.clock.sleep(40)
        match mounted["part"]:
            case "pitch":
                marks = min(101, round(1000 / self._pitch) + 1)
                return self.observed(
                    artefacts.micrometer(places, self._pitch, marks, hand.missing_marks) + tilt, steep=True
                )
            case "sphere":
                return self.observed(artefacts.ball(places, self._radius), steep=True)
            case "roughness":
                return self.observed(
                    artefacts.grooves(places, self._Ra[mounted["standard"]] * random.gauss(1, 0.02)) + tilt
                )
        return self.observed(tilt)

    def height_map(self) -> SavedMap:
        heights = self._measure()
        return SavedMap(heights, ".sdf", as_sdf(heights))

    def instruments(self) -> dict[str, Instrument]:
        return super().instruments() | {"microscope": self}

    def answer(self, prompt: Prompt) -> str:
        if prompt.topic == "file":
            return str(self.saves.save(".sdf", self.height_map().content))
        return super().answer(prompt)

    def act(self, prompt: Prompt) -> None:
        if prompt.topic == "mount":
            self._mounted, self._mountings = prompt, self._mountings + 1
        elif prompt.topic == "save":
            self.saves.save(".sdf", self.height_map().content)


def as_sdf(heights: HeightMap) -> bytes:
    """Binary SDF 2.0: single-precision heights in µm, with the most negative number for an unmeasured point."""
    rows, columns = heights.z.shape
    scales = 1e-6 * heights.pitch_x, 1e-6 * heights.pitch_y, 1e-6, -1.0
    header = struct.pack(
        "<8s10s12s12sII4d3B",
        b"bISO-2.0",
        b"metrolab  ",
        *[b"010120000000"] * 2,
        columns,
        rows,
        *scales,
        0,
        3,
        0,
    )
    return header + np.nan_to_num(heights.z, nan=float(np.finfo(np.float32).min)).astype("<f4").tobytes()
