"""A camera over the plate: blur, defocus, noise, uneven light and a lens's distortion."""

import cmath
import math
from random import Random

import numpy as np
from numpy.typing import NDArray

from metrolab_sim.benches.plate_simulation import CameraSimulation
from metrolab_sim.benches.plate_truth import TruePlate
from metrolab_sim.benches.sensor import as_pixels

_DARK, _LIGHT = 40.0, 200.0
# The blur's standard deviation, in pixels, for each millimetre out of focus.
_DEFOCUS_PX_PER_MM = 25.0


class PlateCamera:
    def __init__(self, plate: TruePlate, simulation: CameraSimulation, random: Random) -> None:
        self._plate, self.simulation = plate, simulation
        # By default, a magnification at which the feature fills about half of the picture.
        span = {"dot": 2 * plate.diameter, "square": 2 * plate.pitch, "corner": plate.pitch / 2}[
            plate.feature
        ]
        self.pixel_mm = (
            simulation.pixel / 1000 if simulation.pixel else span / min(simulation.width, simulation.height)
        )
        drawn = random.uniform(-3, 3)
        self.rotation_deg = drawn if simulation.rotation is None else simulation.rotation
        down, along = np.mgrid[: simulation.height, : simulation.width].astype(float)
        pixels = along - along.mean() - 1j * (down - down.mean())
        bent = pixels * (1 + simulation.distortion / 100 * np.abs(pixels / pixels[0, 0]) ** 2)
        # What each pixel looks at, from the middle, along the machine's axes.
        self.sights = (-bent.conj() if simulation.mirrored else bent) * cmath.rect(
            self.pixel_mm, math.radians(self.rotation_deg)
        )
        self._light = 1 + simulation.uneven_light / 100 * pixels.real / simulation.width
        self.noise = np.random.default_rng(random.getrandbits(64))

    def picture(self, places: NDArray[np.complex128], defocus_mm: float) -> NDArray[np.uint8]:
        """Takes a picture. `places` is where on the plate each pixel looks."""
        blur = math.sqrt(self.simulation.blur**2 + (_DEFOCUS_PX_PER_MM * defocus_mm) ** 2 + 1 / 12)
        cover = self._plate.cover(places, blur * self.pixel_mm)
        if self._plate.simulation.light_on_dark:
            cover = 1 - cover
        levels = self._light * (_LIGHT + (_DARK - _LIGHT) * cover)
        return as_pixels(levels, self.simulation.noise, self.noise)
