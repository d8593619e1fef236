"""What a confocal job holds: its settings and its standards."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from metrolab.extend import Job, Message, Settings, Standards, about
from metrolab.extend.fields import PositiveUm, Whole, unit_like
from metrolab.extend.standards import BallStandard, FlatStandard, MicrometerStandard, RoughnessStandard
from metrolab_procedures.shared import RoomSensor

DIRECTIONS = (0, 45, 90, 135)
SPHERE_MAPS, ROUGHNESS_STANDARDS, ZONES = 6, 3, 5
RA_RANGE_UM = (0.1, 2.0)
BALL_RANGE_UM = (1000.0, 10_000.0)


class ConfocalSettings(Settings):
    objective: Annotated[
        str | None,
        about(
            Message("confocal.objective", "Objective"),
            Message("confocal.objective_help", "Such as 10x."),
            usual=True,
        ),
    ] = None
    voxel_width: Annotated[
        PositiveUm,
        about(
            Message("confocal.voxel_width", "Voxel width"),
            Message("confocal.voxel_width_help", "The distance between neighbouring points of a height map."),
        ),
    ]
    voxel_height: Annotated[
        PositiveUm,
        about(
            Message("confocal.voxel_height", "Voxel height"),
            Message("confocal.voxel_height_help", "The step in height between optical sections."),
        ),
    ]
    height_range: Annotated[
        PositiveUm | None,
        about(
            Message("confocal.height_range", "Height range"),
            Message("confocal.height_range_help", "The range of heights over which the microscope is used."),
        ),
    ] = None
    lc: Annotated[
        PositiveUm,
        about(
            Message("confocal.lc", "Cut-off λc"),
            Message("confocal.lc_help", "The long cut-off wavelength of the roughness filter."),
        ),
    ] = 800.0
    ls: Annotated[
        PositiveUm | None,
        about(
            Message("confocal.ls", "Cut-off λs"),
            Message(
                "confocal.ls_help", "The short cut-off wavelength of the roughness filter, if one is used."
            ),
        ),
    ] = None
    repeats: Annotated[
        Whole,
        Field(ge=1, le=1000),
        about(
            Message("confocal.repeats", "Readings in a later Ra"),
            Message("confocal.repeats_help", "How many readings a later Ra is the mean of."),
        ),
    ] = 3
    illuminations: Annotated[
        list[str],
        Field(min_length=1),
        about(
            Message("confocal.illuminations", "Illuminations"),
            Message("confocal.illuminations_help", "The names of those under which the ball is measured."),
        ),
    ] = Field(default_factory=lambda: ["first", "second"])
    unit: Annotated[
        Annotated[str, unit_like("um")] | None,
        about(
            Message("confocal.unit", "Unit in files"),
            Message("confocal.unit_help", "For height maps in text files that do not state one."),
        ),
    ] = None


class NamedRoughnessStandard(RoughnessStandard):
    """A job has several of these, so each needs the id by which the readings name it."""

    id: Annotated[str, about(Message("confocal.register_id", "Id in the register"))]

    @property
    def in_range(self) -> bool:
        return RA_RANGE_UM[0] < self.Ra <= RA_RANGE_UM[1]


class ConfocalStandards(Standards):
    flat: Annotated[
        FlatStandard | None,
        about(
            Message("confocal.optical_flat", "Optical flat"),
            Message("confocal.optical_flat_help", "For flatness and noise."),
            usual=True,
        ),
    ] = None
    micrometer: Annotated[
        MicrometerStandard | None,
        about(
            Message("confocal.stage_micrometer", "Stage micrometer"),
            Message("confocal.stage_micrometer_help", "For the X and Y scales."),
            usual=True,
        ),
    ] = None
    sphere: Annotated[
        BallStandard | None,
        about(
            Message("confocal.reference_ball", "Reference ball"),
            Message("confocal.reference_ball_help", "For the Z scale."),
            usual=True,
        ),
    ] = None
    roughness: Annotated[
        list[NamedRoughnessStandard],
        about(
            Message("confocal.roughness_standards", "Roughness standards"),
            Message(
                "confocal.roughness_standards_help", "Three or more, with Ra over 0.1 µm and up to 2 µm."
            ),
            usual=True,
        ),
    ] = Field(default_factory=list)
    environment: RoomSensor = None

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len({standard.id.lower() for standard in self.roughness}) < len(self.roughness):
            raise ValueError(Message("confocal.same_id_twice", "two roughness standards have the same id"))
        return self


class ConfocalJob(Job[ConfocalSettings, ConfocalStandards]):
    pass
