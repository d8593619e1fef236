"""A camera over the plate: blur, defocus, uneven light and a lens's distortion."""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from metrolab_sim.benches.plate_simulation import CameraSimulation
from metrolab_sim.benches.plate_truth import TruePlate

_DARK, _LIGHT = 40.0, 200.0
# The blur's standard deviation, in pixels, for each millimetre out of focus.
_DEFOCUS_PX_PER_MM = 25.0


class PlateCamera:
    def __init__(self, plate: TruePlate, simulation: CameraSimulation, drawn_deg: float) -> None:
        self._plate, self.simulation = plate, simulation
        # By default, a magnification at which the feature fills about half of the picture.
        span = {"dot": 2 * plate.diameter, "square": 2 * plate.pitch, "corner": plate.pitch / 2}[
            plate.feature
        ]
        self.pixel_mm = (
            simulation.pixel / 1000 if simulation.pixel else span / min(simulation.width, simulation.height)
        )
        self.rotation_deg = drawn_deg if simulation.rotation is None else simulation.rotation
        down, along = np.mgrid[: simulation.height, : simulation.width].astype(float)
        pixels = along - along.mean() - 1j * (down - down.mean())
        bent = pixels * (1 + simulation.distortion / 100 * np.abs(pixels / pixels[0, 0]) ** 2)
        # What each pixel looks at, from the middle, along the machine's axes.
        self.sights = (-bent.conj() if simulation.mirrored else bent) * cmath.rect(
            self.pixel_mm, math.radians(self.rotation_deg)
        )
        self._light = 1 + simulation.uneven_light / 100 * pixels.real / simulation.width

    def levels(self, places: NDArray[np.complex128], defocus_mm: float) -> NDArray[np.float64]:
        """Gives the grey levels of a picture. `places` is where on the plate each pixel looks."""
        blur = math.sqrt(self.simulation.blur**2 + (_DEFOCUS_PX_PER_MM * defocus_mm) ** 2 + 1 / 12)
        cover = self._plate.cover(places, blur * self.pixel_mm)
        if self._plate.simulation.light_on_dark:
            cover = 1 - cover
        return self._light * (_LIGHT + (_DARK - _LIGHT) * cover)
