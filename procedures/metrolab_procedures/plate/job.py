"""What a plate job holds: its settings and its standards."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from metrolab.extend import In, Job, Message, Model, Settings, Standards, about
from metrolab.extend.fields import (
    AnyCase,
    Celsius,
    Millimetres,
    PositiveMm,
    PositiveUm,
    UmOrZero,
    Whole,
    unit_like,
)
from metrolab.extend.geometry import FeatureKind
from metrolab.extend.quantities import normalise
from metrolab.extend.standards import CmmStandard, Thermometer
from metrolab_procedures.shared import FocusRange

# (row, column), from 1.
Cell = tuple[int, int]

REPEATS = 10
SOAK_MIN = 60
ROOM_WITHIN_K = 2.0
ASSUMED_EXPANSION = 10.0  # µm/m/K
LONGEST_INTERVAL_MONTHS = 12
# An outline is not fitted to fewer.
_LEAST_POINTS = 12

_AXES = {"+x": "0 deg", "+y": "90 deg", "-x": "180 deg", "-y": "270 deg", "x": "0 deg", "y": "90 deg"}
Direction = Annotated[
    float, In("deg"), BeforeValidator(lambda v: _AXES.get(normalise(v), v) if isinstance(v, str) else v)
]
Count = Annotated[Whole, Field(ge=2, le=1000)]
Index = Annotated[Whole, Field(ge=1)]
Place = Annotated[list[Millimetres], Field(min_length=2, max_length=3)]


class Orientation(Model):
    """Roughly how the plate lay: directions from the machine's +X toward its +Y."""

    columns: Annotated[
        Direction,
        about(
            Message("plate.column_direction", "Direction of rising column numbers"),
            Message(
                "plate.column_direction_help",
                "An axis such as +y, or an angle from the machine's +X toward its +Y.",
            ),
            usual=True,
        ),
    ]
    row_1: Annotated[
        Direction | None,
        about(
            Message("plate.row_direction", "Direction toward row 1"),
            Message(
                "plate.row_direction_help", "If empty, a quarter turn on from the direction of the columns."
            ),
        ),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _only_columns(cls, data: object) -> object:
        return {"columns": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _square(self) -> Self:
        if self.row_1 is not None and abs(math.sin(math.radians(self.row_1 - self.columns))) < 0.7:
            raise ValueError(
                Message("plate.directions_not_square", "`row_1` must be at about a right angle to `columns`")
            )
        return self

    @property
    def handedness(self) -> int:
        return -1 if self.row_1 is not None and math.sin(math.radians(self.row_1 - self.columns)) < 0 else 1


class Subset(Model):
    """The rows and columns to measure. Those of the origin are always among them."""

    every: Annotated[Index | None, about(Message("plate.subset_every", "Every nth row and column"))] = None
    rows: Annotated[list[Index] | None, about(Message("plate.subset_rows", "Rows to measure"))] = None
    columns: Annotated[list[Index] | None, about(Message("plate.subset_columns", "Columns to measure"))] = (
        None
    )

    def chosen(self, named: list[int] | None, count: int, origin: int) -> list[int]:
        if named is None:
            named = [1, *(n for n in range(1, count) if (n - origin) % (self.every or 1) == 0), count]
        return sorted({*named, origin})


def _origin(value: object) -> str | list[int]:
    if isinstance(value, str):
        word = normalise(value).replace("center", "centre")
        if word in ("corner", "centre"):
            return word
    elif (
        isinstance(value, list | tuple) and len(value) == 2 and all(str(n).strip().isdecimal() for n in value)
    ):
        return [int(n) for n in value]
    raise ValueError(Message("plate.bad_origin", "should be corner, centre or [row, column]"))


class PlateSettings(Settings):
    feature: Annotated[
        FeatureKind,
        AnyCase,
        about(
            Message("plate.feature", "Feature"),
            Message(
                "plate.feature_help",
                "A dot, a checker square with all four edges, or a corner where four squares meet.",
            ),
        ),
    ]
    rows: Annotated[Count, about(Message("plate.rows", "Number of rows"))]
    columns: Annotated[Count, about(Message("plate.columns", "Number of columns"))]
    pitch: Annotated[
        PositiveMm,
        about(
            Message("plate.pitch", "Pitch"),
            Message("plate.pitch_help", "The nominal distance between neighbouring features."),
        ),
    ]
    origin: Annotated[
        Literal["corner", "centre"] | tuple[int, int],
        BeforeValidator(_origin),
        about(
            Message("plate.origin", "Origin"),
            Message("plate.origin_help", "The bottom left corner, the centre, or a row and a column."),
            usual=True,
        ),
    ] = "corner"
    subset: Annotated[
        Subset,
        about(
            Message("plate.subset", "Subset"),
            Message("plate.subset_help", "Measures only where these rows and columns cross."),
        ),
    ] = Subset()
    diameter: Annotated[
        PositiveMm | None,
        about(
            Message("plate.diameter", "Feature size"),
            Message("plate.diameter_help", "A dot's diameter, or a square's side."),
            usual=True,
        ),
    ] = None
    limit: Annotated[PositiveUm, about(Message("plate.limit", "Limit of position error"), usual=True)] = 20.0
    repeatability_limit: Annotated[
        PositiveUm, about(Message("plate.repeatability_limit", "Limit of repeatability"))
    ] = 10.0
    repeatability: Annotated[
        UmOrZero | None,
        about(
            Message("plate.known_repeatability", "Known repeatability"),
            Message("plate.known_repeatability_help", "The machine's, if this job does not measure it."),
        ),
    ] = None
    expansion: Annotated[
        Annotated[float, Field(ge=-5, le=100), In("um/m/K")] | None,
        about(
            Message("plate.expansion_coefficient", "Expansion coefficient"),
            Message(
                "plate.expansion_help",
                "The plate's, or zero if the machine corrects to 20 °C itself. If empty, 10 µm/m/K "
                "is assumed.",
            ),
            usual=True,
        ),
    ] = None
    temperature: Annotated[
        Annotated[Celsius, Field(gt=0, lt=50)] | None,
        about(
            Message("plate.temperature", "Plate temperature"),
            Message("plate.temperature_help", "Give it if the run does not log it."),
        ),
    ] = None
    passes: Annotated[
        Annotated[Whole, Field(ge=1, le=100)] | None,
        about(
            Message("plate.passes", "Passes"),
            Message("plate.passes_help", "How often each feature is measured."),
        ),
    ] = None

    # For files.
    orientation: Annotated[
        Orientation | None,
        about(
            Message("plate.orientation", "Orientation"),
            Message(
                "plate.orientation_help",
                "Roughly how the plate lay, for a file without row and column numbers.",
            ),
        ),
    ] = None
    unit: Annotated[
        Annotated[str, unit_like("mm")] | None,
        about(
            Message("plate.unit", "Unit in files"),
            Message("plate.unit_help", "For coordinates in files that do not state one."),
        ),
    ] = None

    # On a rig.
    samples: Annotated[
        Whole, Field(ge=1, le=1000), about(Message("plate.samples", "Samples in one reading"))
    ] = 1
    settle: Annotated[
        float,
        Field(ge=0, le=3600),
        In("s"),
        about(
            Message("plate.settle", "Settling time"),
            Message("plate.settle_help", "The least wait after a move."),
        ),
    ] = 0.3
    repeats: Annotated[
        Whole,
        Field(ge=2, le=1000),
        about(
            Message("plate.number_of_repeats", "Repeats"),
            Message("plate.repeats_help", "How often one feature is measured to find the repeatability."),
        ),
    ] = REPEATS
    points: Annotated[
        Annotated[Whole, Field(ge=_LEAST_POINTS, le=1000)] | None,
        about(
            Message("plate.points", "Points on each outline"),
            Message("plate.points_help", "If empty: 16 for a dot, otherwise 24."),
        ),
    ] = None
    focus_range: FocusRange = 0.2
    closure_limit: Annotated[
        PositiveUm | None,
        about(
            Message("plate.closure_limit", "Limit of closure"),
            Message(
                "plate.closure_limit_help",
                "How far the plate may have moved by the end, by default a tenth of the limit of "
                "position error.",
            ),
        ),
    ] = None
    pictures: Annotated[
        Literal["faulty", "all"], AnyCase, about(Message("plate.pictures", "Pictures to keep"))
    ] = "faulty"
    origin_at: Annotated[
        Place | None,
        about(
            Message("plate.origin_at", "Position of the origin"),
            Message("plate.place_help", "In machine coordinates, so that nobody need show it."),
        ),
    ] = None
    row_end_at: Annotated[
        Place | None,
        about(
            Message("plate.row_end_at", "Position of the end of the origin's row"),
            Message("plate.place_help", "In machine coordinates, so that nobody need show it."),
        ),
    ] = None
    column_end_at: Annotated[
        Place | None,
        about(
            Message("plate.column_end_at", "Position of the end of the origin's column"),
            Message("plate.place_help", "In machine coordinates, so that nobody need show it."),
        ),
    ] = None

    @model_validator(mode="after")
    def _on_the_plate(self) -> Self:
        if self.origin == "centre" and not (self.rows % 2 and self.columns % 2):
            raise ValueError(
                Message(
                    "plate.no_middle_feature",
                    "origin: centre needs odd numbers of rows and columns; name one as [row, column]",
                )
            )
        if (
            min(self.origin_cell) < 1
            or self.measured_rows[-1] > self.rows
            or self.measured_columns[-1] > self.columns
        ):
            raise ValueError(
                Message(
                    "plate.outside_plate",
                    "the origin or the subset lies outside {rows} rows and {columns} columns",
                    rows=self.rows,
                    columns=self.columns,
                )
            )
        if min(len(self.measured_rows), len(self.measured_columns)) < 2:
            raise ValueError(
                Message("plate.subset_too_small", "the subset needs at least two rows and two columns")
            )
        if self.diameter is not None and self.diameter > self.pitch:
            raise ValueError(
                Message("plate.diameter_over_pitch", "the diameter cannot be larger than the pitch")
            )
        return self

    @property
    def coefficient(self) -> float:
        """The expansion coefficient, in µm/m/K: the job's, or the one that is assumed."""
        return ASSUMED_EXPANSION if self.expansion is None else self.expansion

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
        """The features to be measured, in reading order."""
        return [(row, column) for row in self.measured_rows for column in self.measured_columns]

    def nominal_mm(self, cell: Cell) -> tuple[float, float]:
        row, column = self.origin_cell
        return (cell[1] - column) * self.pitch, (row - cell[0]) * self.pitch

    def distance_mm(self, cell: Cell) -> float:
        return math.hypot(*self.nominal_mm(cell))

    @property
    def largest_closure(self) -> float:
        return self.closure_limit or self.limit / 10


class PlateStandards(Standards):
    cmm: Annotated[CmmStandard, about(Message("plate.cmm", "Coordinate measuring machine"))]
    environment: Annotated[
        Thermometer | None,
        about(
            Message("plate.thermometer", "Thermometer"),
            Message(
                "plate.thermometer_help", "Lengths are corrected to 20 °C only if its uncertainty is given."
            ),
            usual=True,
        ),
    ] = None


class PlateJob(Job[PlateSettings, PlateStandards]):
    pass


def cell_name(cell: Cell) -> str:
    """Gives the words by which a feature is named within a sentence."""
    return Message("plate.cell", "row {row}, column {column}", row=cell[0], column=cell[1])
