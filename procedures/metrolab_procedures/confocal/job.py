"""What a confocal job holds: its settings and its standards."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from metrolab.files.labels import about
from metrolab.files.schema import Micrometres, PositiveUm, UmOrZero, Whole, unit_like
from metrolab.lab.job import Job, Settings
from metrolab.lab.standards import Standard, Standards, Uncertainty
from metrolab_procedures.shared import RoomSensor

DIRECTIONS = (0, 45, 90, 135)
SPHERE_MAPS, ROUGHNESS_STANDARDS, ZONES = 6, 3, 5
RA_RANGE_UM = (0.1, 2.0)
BALL_RANGE_UM = (1000.0, 10_000.0)


class ConfocalSettings(Settings):
    objective: Annotated[str | None, about("Objective", "Such as 10x.", usual=True)] = None
    voxel_width: Annotated[
        PositiveUm, about("Voxel width", "The distance between neighbouring points of a height map.")
    ]
    voxel_height: Annotated[PositiveUm, about("Voxel height", "The step in height between optical sections.")]
    height_range: Annotated[
        PositiveUm | None, about("Height range", "The range of heights over which the microscope is used.")
    ] = None
    lc: Annotated[PositiveUm, about("Cut-off λc", "The long cut-off wavelength of the roughness filter.")] = (
        800.0
    )
    ls: Annotated[
        PositiveUm | None,
        about("Cut-off λs", "The short cut-off wavelength of the roughness filter, if one is used."),
    ] = None
    repeats: Annotated[
        Whole,
        Field(ge=1, le=1000),
        about("Readings in a later Ra", "How many readings a later Ra is the mean of."),
    ] = 3
    illuminations: Annotated[
        list[str],
        Field(min_length=1),
        about("Illuminations", "The names of those under which the ball is measured."),
    ] = Field(default_factory=lambda: ["first", "second"])
    unit: Annotated[
        Annotated[str, unit_like("um")] | None,
        about("Unit in files", "For height maps in text files that do not state one."),
    ] = None


class Flat(Standard):
    fitting_kinds = ("flat", "optical flat")

    rms: Annotated[UmOrZero | None, about("RMS flatness deviation")] = None
    uncertainty: Annotated[Uncertainty[Micrometres] | None, about("Uncertainty", usual=True)] = None


class Micrometer(Standard):
    fitting_kinds = ("micrometer", "stage micrometer", "scale")

    pitch: Annotated[PositiveUm, about("Mean pitch")]
    uncertainty: Annotated[Uncertainty[Micrometres], about("Uncertainty")]


class Ball(Standard):
    fitting_kinds = ("sphere", "ball")

    diameter: Annotated[PositiveUm, about("Diameter")]
    uncertainty: Annotated[Uncertainty[Micrometres], about("Uncertainty")]


class RoughnessStandard(Standard):
    fitting_kinds = ("roughness", "roughness standard")

    id: Annotated[str, about("Id in the register")]
    Ra: Annotated[PositiveUm, about("Certified Ra")]
    uncertainty: Annotated[Uncertainty[Micrometres], about("Uncertainty")]

    @property
    def in_range(self) -> bool:
        return RA_RANGE_UM[0] < self.Ra <= RA_RANGE_UM[1]


class ConfocalStandards(Standards):
    flat: Annotated[Flat | None, about("Optical flat", "For flatness and noise.", usual=True)] = None
    micrometer: Annotated[
        Micrometer | None, about("Stage micrometer", "For the X and Y scales.", usual=True)
    ] = None
    sphere: Annotated[Ball | None, about("Reference ball", "For the Z scale.", usual=True)] = None
    roughness: Annotated[
        list[RoughnessStandard],
        about("Roughness standards", "Three or more, with Ra over 0.1 µm and up to 2 µm.", usual=True),
    ] = Field(default_factory=list)
    environment: RoomSensor = None

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len({standard.id.lower() for standard in self.roughness}) < len(self.roughness):
            raise ValueError("two roughness standards have the same id")
        return self


class ConfocalJob(Job[ConfocalSettings, ConfocalStandards]):
    pass
