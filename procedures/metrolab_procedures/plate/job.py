"""What a plate job holds: its settings and its standards."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from metrolab.analysis.outlines import LEAST_POINTS, FeatureKind
from metrolab.lab.job import Job, Settings
from metrolab.lab.numbers import normalise
from metrolab.lab.schema import (
    AnyCase,
    Celsius,
    In,
    Micrometres,
    Millimetres,
    Model,
    PositiveMm,
    PositiveUm,
    UmOrZero,
    Whole,
    unit_like,
)
from metrolab.lab.standards import Standard, Standards, Uncertainty

# (row, column), from 1.
Cell = tuple[int, int]

REPEATS = 10
SOAK_MIN = 60
ROOM_WITHIN_K = 2.0

_AXES = {"+x": "0 deg", "+y": "90 deg", "-x": "180 deg", "-y": "270 deg", "x": "0 deg", "y": "90 deg"}
Direction = Annotated[
    float, In("deg"), BeforeValidator(lambda v: _AXES.get(normalise(v), v) if isinstance(v, str) else v)
]
Count = Annotated[Whole, Field(ge=2, le=1000)]
Index = Annotated[Whole, Field(ge=1)]
Place = Annotated[list[Millimetres], Field(min_length=2, max_length=3)]


class Orientation(Model):
    """Roughly how the plate lay: directions from the machine's +X toward its +Y."""

    columns: Direction
    # By default a quarter turn on from `columns`.
    row_1: Direction | None = None

    @model_validator(mode="before")
    @classmethod
    def _only_columns(cls, data: Any) -> Any:
        return {"columns": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _square(self) -> Self:
        if self.row_1 is not None and abs(math.sin(math.radians(self.row_1 - self.columns))) < 0.7:
            raise ValueError("`row_1` must be at about a right angle to `columns`")
        return self

    @property
    def handedness(self) -> int:
        return -1 if self.row_1 is not None and math.sin(math.radians(self.row_1 - self.columns)) < 0 else 1


class Subset(Model):
    """The rows and columns to measure. Those of the origin are always among them."""

    every: Index | None = None
    rows: list[Index] | None = None
    columns: list[Index] | None = None

    def chosen(self, named: list[int] | None, count: int, origin: int) -> list[int]:
        if named is None:
            named = [1, *(n for n in range(1, count) if (n - origin) % (self.every or 1) == 0), count]
        return sorted({*named, origin})


def _origin(value: Any) -> Any:
    if isinstance(value, str):
        word = normalise(value).replace("center", "centre")
        if word in ("corner", "centre"):
            return word
    elif (
        isinstance(value, list | tuple) and len(value) == 2 and all(str(n).strip().isdecimal() for n in value)
    ):
        return [int(n) for n in value]
    raise ValueError("should be corner, centre or [row, column]")


class Headings(Model):
    x: str | None = None
    y: str | None = None


class PlateSettings(Settings):
    feature: Annotated[FeatureKind, AnyCase]
    rows: Count
    columns: Count
    pitch: PositiveMm
    origin: Annotated[Literal["corner", "centre"] | tuple[int, int], BeforeValidator(_origin)] = "corner"
    subset: Subset = Subset()
    # A dot's diameter, or a square's side.
    diameter: PositiveMm | None = None
    limit: PositiveUm = 20.0
    repeatability_limit: PositiveUm = 10.0
    # The machine's, if this job does not measure it.
    repeatability: UmOrZero | None = None
    expansion: Annotated[float, Field(ge=-5, le=100), In("um/m/K")] = 10.0
    # Of the plate, if the run does not log it.
    temperature: Annotated[Celsius, Field(gt=0, lt=50)] | None = None
    passes: Annotated[Whole, Field(ge=1, le=100)] | None = None

    # For files.
    orientation: Orientation | None = None
    unit: Annotated[str, unit_like("mm")] | None = None
    headings: Headings = Headings()

    # On a rig.
    samples: Annotated[Whole, Field(ge=1, le=1000)] = 1
    settle: Annotated[float, Field(ge=0, le=3600), In("s")] = 0.3
    repeats: Annotated[Whole, Field(ge=2, le=1000)] = REPEATS
    points: Annotated[Whole, Field(ge=LEAST_POINTS, le=1000)] | None = None
    focus_range: Annotated[float, Field(ge=0, le=10), In("mm")] = 0.2
    closure_limit: PositiveUm | None = None
    pictures: Annotated[Literal["faulty", "all"], AnyCase] = "faulty"
    origin_at: Place | None = None
    row_end_at: Place | None = None
    column_end_at: Place | None = None

    @model_validator(mode="after")
    def _on_the_plate(self) -> Self:
        if self.origin == "centre" and not (self.rows % 2 and self.columns % 2):
            raise ValueError(
                "origin: centre needs odd numbers of rows and columns; name one as [row, column]"
            )
        if (
            min(self.origin_cell) < 1
            or self.measured_rows[-1] > self.rows
            or self.measured_columns[-1] > self.columns
        ):
            raise ValueError(
                f"the origin or the subset lies outside {self.rows} rows and {self.columns} columns"
            )
        if min(len(self.measured_rows), len(self.measured_columns)) < 2:
            raise ValueError("the subset needs at least two rows and two columns")
        if self.diameter is not None and self.diameter > self.pitch:
            raise ValueError("the diameter cannot be larger than the pitch")
        return self

    @property
    def origin_cell(self) -> Cell:
        if isinstance(self.origin, tuple):
            return self.origin
        return (self.rows, 1) if self.origin == "corner" else ((self.rows + 1) // 2, (self.columns + 1) // 2)

    @cached_property
    def measured_rows(self) -> list[int]:
        return self.subset.chosen(self.subset.rows, self.rows, self.origin_cell[0])

    @cached_property
    def measured_columns(self) -> list[int]:
        return self.subset.chosen(self.subset.columns, self.columns, self.origin_cell[1])

    @property
    def cells(self) -> list[Cell]:
        """Those to be measured, in reading order."""
        return [(row, column) for row in self.measured_rows for column in self.measured_columns]

    def nominal_mm(self, cell: Cell) -> tuple[float, float]:
        row, column = self.origin_cell
        return (cell[1] - column) * self.pitch, (row - cell[0]) * self.pitch

    def distance_mm(self, cell: Cell) -> float:
        return math.hypot(*self.nominal_mm(cell))

    @property
    def largest_closure(self) -> float:
        return self.closure_limit or self.limit / 10


class Cmm(Standard):
    uncertainty: Uncertainty[Micrometres]


class Thermometer(Standard):
    uncertainty: Uncertainty[Annotated[float, In("K")]] | None = None


class PlateStandards(Standards):
    cmm: Cmm
    environment: Thermometer | None = None


class PlateJob(Job[PlateSettings, PlateStandards]):
    pass


def named(cell: Cell) -> str:
    return f"row {cell[0]}, column {cell[1]}"
