"""The `simulation` block of a plate bench. What is left out is drawn from the seed, to suit the job."""

from typing import Annotated

from pydantic import Field

from metrolab.extend import In, Model
from metrolab.extend.benches import Simulation
from metrolab.extend.fields import Arcsec, Degrees, Micrometres, Percent, PositiveUm, UmOrZero, Whole
from metrolab_sim.benches.sensor import Positive, Side

Cells = list[tuple[Whole, Whole]]


class Displaced(Model):
    row: Whole
    column: Whole
    dx: Micrometres = 0.0
    dy: Micrometres = 0.0


class PlateSimulation(Model):
    angle: Degrees | None = None
    tilt: Arcsec = 120.0
    # The standard deviation of a feature about its place.
    scatter: UmOrZero = 0.3
    scale_error: Annotated[float, In("um/m")] | None = None
    squareness: Arcsec | None = None
    displaced: list[Displaced] = Field(default_factory=list)
    missing: Cells = Field(default_factory=list)
    # A speck on the edge; a blot over half of the feature.
    dusty: Cells = Field(default_factory=list)
    damaged: Cells = Field(default_factory=list)
    light_on_dark: bool = False
    # It slips by `slip` once the machine has made so many moves.
    slips_after: Whole | None = None
    slip: Micrometres = 8.0


class MachineSimulation(Model):
    left_handed: bool = False
    speed: Annotated[float, Field(gt=0), In("mm/s")] = 20.0
    stop_scatter: UmOrZero = 0.3
    backlash: UmOrZero = 1.0
    # Of the scales, from one stop to the next; and of one probed point.
    noise: UmOrZero = 0.04
    probe_noise: UmOrZero = 0.15
    probe_radius: UmOrZero = 0.0


class CameraSimulation(Model):
    width: Side = 200
    height: Side = 160
    pixel: PositiveUm | None = None
    rotation: Degrees | None = None
    mirrored: bool = False
    # In pixels, and in grey levels of 255.
    blur: Positive = 1.0
    noise: Positive = 1.6
    # Across the width; and at the corner of the picture.
    uneven_light: Percent = 20.0
    distortion: Percent = 1.5
    # After so many pictures it repeats the last one.
    freezes_after: Whole | None = None


class CmmSimulation(Simulation):
    plate: PlateSimulation = PlateSimulation()
    machine: MachineSimulation = MachineSimulation()
    camera: CameraSimulation = CameraSimulation()
