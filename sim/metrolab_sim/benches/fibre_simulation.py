"""The `simulation` block of a fibre test set. What is left out is drawn from the seed."""

from typing import Annotated, Literal

from metrolab.extend import Model
from metrolab.extend.benches import Simulation
from metrolab.extend.fields import AnyCase, Degrees, Micrometres, Percent, PositiveUm, UmOrZero, Whole
from metrolab_sim.benches.sensor import Positive, Side


class TestSetSimulation(Model):
    scale_x: Positive | None = None
    scale_y: Positive | None = None
    # By how much a fibre looks too small.
    offset: Micrometres | None = None
    # At the corner of the picture.
    distortion: Percent = 0.02
    concentricity_bias: tuple[Micrometres, Micrometres] | None = None
    non_circularity_bias: Percent = 0.04


class FibreCameraSimulation(Model):
    # By default, as at the job's calibration, or a field of 1.35 diameters.
    width: Side | None = None
    height: Side | None = None
    # In pixels, and in grey levels of 255.
    blur: Positive = 1.1
    noise: Positive = 1.6
    uneven_light: Percent = 10.0
    gain: Positive = 1.0
    # How far from focus each artefact is when it has been mounted.
    defocus: UmOrZero = 6.0
    freezes_after: Whole | None = None


class FibreUnderTest(Model):
    diameter: PositiveUm | None = None
    non_circularity: Percent = 0.3
    concentricity: UmOrZero = 0.35
    core: Annotated[Literal["single-mode", "multimode", "unlit"], AnyCase] = "single-mode"
    # The share of its edge that is chipped.
    chips: Percent = 5.0


class MaskSimulation(Model):
    askew: Degrees | None = None


class FibreSimulation(Simulation):
    test_set: TestSetSimulation = TestSetSimulation()
    camera: FibreCameraSimulation = FibreCameraSimulation()
    fibre: FibreUnderTest = FibreUnderTest()
    mask: MaskSimulation = MaskSimulation()
