"""What a confocal job holds: its settings and its standards."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from metrolab.lab.job import Job, Settings
from metrolab.lab.schema import Micrometres, PositiveUm, UmOrZero, Whole, unit_like
from metrolab.lab.standards import Standard, Standards, Uncertainty

DIRECTIONS = (0, 45, 90, 135)
SPHERE_MAPS, ROUGHNESS_STANDARDS, ZONES = 6, 3, 5
RA_RANGE_UM = (0.1, 2.0)
BALL_RANGE_UM = (1000.0, 10_000.0)


class ConfocalSettings(Settings):
    objective: str | None = None
    voxel_width: PositiveUm
    voxel_height: PositiveUm
    height_range: PositiveUm | None = None
    lc: PositiveUm = 800.0
    ls: PositiveUm | None = None
    # How many readings a later Ra is the mean of.
    repeats: Annotated[Whole, Field(ge=1, le=1000)] = 3
    illuminations: Annotated[list[str], Field(min_length=1)] = Field(
        default_factory=lambda: ["first", "second"]
    )
    # Of maps in text files that do not say.
    unit: Annotated[str, unit_like("um")] | None = None


class Flat(Standard):
    rms: UmOrZero | None = None
    uncertainty: Uncertainty[Micrometres] | None = None


class Micrometer(Standard):
    pitch: PositiveUm
    uncertainty: Uncertainty[Micrometres]


class Ball(Standard):
    diameter: PositiveUm
    uncertainty: Uncertainty[Micrometres]


class RoughnessStandard(Standard):
    id: str
    Ra: PositiveUm
    uncertainty: Uncertainty[Micrometres]

    @property
    def in_range(self) -> bool:
        return RA_RANGE_UM[0] < self.Ra <= RA_RANGE_UM[1]


class ConfocalStandards(Standards):
    flat: Flat | None = None
    micrometer: Micrometer | None = None
    sphere: Ball | None = None
    roughness: list[RoughnessStandard] = Field(default_factory=list)
    environment: Standard | None = None

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len({standard.id.lower() for standard in self.roughness}) < len(self.roughness):
            raise ValueError("two roughness standards have the same id")
        return self


class ConfocalJob(Job[ConfocalSettings, ConfocalStandards]):
    pass
