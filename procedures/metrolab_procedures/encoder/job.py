"""What an encoder job holds: its settings and its standards."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from metrolab.extend import In, Job, Message, Settings, Standards, about
from metrolab.extend.fields import AnyCase, ArcsecOrZero, PositiveArcsec, Whole
from metrolab.extend.standards import AutocollimatorStandard, PolygonStandard, RotaryTableStandard
from metrolab_procedures.encoder.grades import GRADES, SUBDIVISION_STEPS, Grade
from metrolab_procedures.shared import RoomSensor

# The values of `face_order`, as they stand in a sentence.
FACE_ORDERS = {
    "rising": Message("encoder.rising", "rising"),
    "falling": Message("encoder.falling", "falling"),
}


def _ungraded(value: object) -> object:
    return None if str(value).lower() in ("ungraded", "none") else value


class EncoderSettings(Settings):
    method: Annotated[
        Literal["table", "polygon", "permutation"],
        AnyCase,
        about(
            Message("encoder.method", "Method"),
            Message(
                "encoder.method_help",
                "Against an angle table, against a certified polygon, or by permutation of a polygon.",
            ),
        ),
    ]
    resolution: Annotated[
        PositiveArcsec,
        about(
            Message("encoder.resolution", "Resolution"),
            Message("encoder.resolution_help", "The smallest step that the encoder shows."),
        ),
    ]
    grade: Annotated[
        Annotated[Whole, Field(ge=1, le=7)] | None,
        BeforeValidator(_ungraded),
        about(
            Message("encoder.grade", "Accuracy grade"),
            Message("encoder.grade_help", "From 1 to 7, or empty for an ungraded encoder."),
            usual=True,
        ),
    ] = None
    absolute_zero: Annotated[
        bool,
        about(
            Message("encoder.absolute_zero", "Has an absolute zero"),
            Message(
                "encoder.absolute_zero_help",
                "Turns then start at that zero, and the limit holds either way from it.",
            ),
            usual=True,
        ),
    ] = False
    coupling: Annotated[
        bool | None, about(Message("encoder.coupling_fitted", "Coupling fitted"), usual=True)
    ] = None
    points: Annotated[
        Annotated[Whole, Field(ge=3, le=3600)] | None,
        about(
            Message("encoder.points", "Points in a turn"),
            Message(
                "encoder.points_help", "If empty: the polygon's faces, or the least that the grade needs."
            ),
        ),
    ] = None
    repeatability: Annotated[
        ArcsecOrZero | None,
        about(
            Message("encoder.known_repeatability", "Known repeatability"),
            Message("encoder.known_repeatability_help", "The encoder's, if this job does not measure it."),
        ),
    ] = None
    subdivision_period: Annotated[
        PositiveArcsec | None,
        about(
            Message("encoder.signal_period", "Signal period"),
            Message("encoder.signal_period_help", "Only for an encoder that interpolates."),
        ),
    ] = None
    subdivision_steps: Annotated[
        Whole,
        Field(ge=SUBDIVISION_STEPS, le=1000),
        about(Message("encoder.subdivision_steps", "Steps in a signal period")),
    ] = 12

    division_limit: Annotated[
        PositiveArcsec | None,
        about(
            Message("encoder.division_limit", "Limit of division error"),
            Message("encoder.limit_help", "If empty, that of the grade."),
        ),
    ] = None
    repeatability_limit: Annotated[
        PositiveArcsec | None,
        about(
            Message("encoder.repeatability_limit", "Limit of repeatability"),
            Message("encoder.limit_help", "If empty, that of the grade."),
        ),
    ] = None
    reversal_limit: Annotated[
        PositiveArcsec | None, about(Message("encoder.reversal_limit", "Limit of reversal error"))
    ] = None
    zero_limit: Annotated[
        PositiveArcsec | None, about(Message("encoder.zero_limit", "Limit of zero error"))
    ] = None
    closure_limit: Annotated[
        PositiveArcsec | None,
        about(
            Message("encoder.closure_limit", "Limit of closure"),
            Message("encoder.limit_help", "If empty, that of the grade."),
        ),
    ] = None

    first_face: Annotated[
        Whole,
        Field(ge=1),
        about(
            Message("encoder.first_face", "First face"),
            Message("encoder.first_face_help", "The polygon's face that is in the beam at the start."),
        ),
    ] = 1
    face_order: Annotated[
        Literal["rising", "falling"],
        AnyCase,
        about(
            Message("encoder.face_order", "Order of faces"),
            Message("encoder.face_order_help", "How their numbers run as the table turns forward."),
        ),
    ] = "rising"
    run_up: Annotated[
        float,
        Field(gt=0, le=30),
        In("deg"),
        about(
            Message("encoder.run_up", "Run-up"),
            Message("encoder.run_up_help", "How far the table backs off, to approach from the same side."),
        ),
    ] = 1.0
    steady_within: Annotated[
        PositiveArcsec | None,
        about(
            Message("encoder.steady_within", "Steady within"),
            Message(
                "encoder.steady_within_help", "The range that the samples of one reading must stay within."
            ),
        ),
    ] = None

    @property
    def graded(self) -> Grade | None:
        return GRADES[self.grade] if self.grade is not None else None

    @property
    def uses_polygon(self) -> bool:
        return self.method != "table"

    @property
    def division_part(self) -> str:
        return "permutation" if self.method == "permutation" else "division"

    @property
    def largest_division_error(self) -> float | None:
        """The limit of P−V or, with an absolute zero, of the error either way."""
        if self.division_limit is not None or self.graded is None:
            return self.division_limit
        return self.graded.mpe if self.absolute_zero else self.graded.peak_to_valley

    @property
    def largest_repeatability(self) -> float | None:
        return self.repeatability_limit or (self.graded.repeatability if self.graded else None)

    @property
    def largest_closure(self) -> float | None:
        if self.closure_limit is not None:
            return self.closure_limit
        if self.graded is not None:
            return self.graded.closure
        # The largest share of its limit that any grade allows; but the last digit may flicker.
        return self.division_limit and max(0.4 * self.division_limit, 2 * self.resolution)


class EncoderStandards(Standards):
    table: Annotated[
        RotaryTableStandard | None,
        about(
            Message("encoder.angle_table", "Angle table"),
            Message("encoder.angle_table_help", "The reference of the table method."),
            usual=True,
        ),
    ] = None
    polygon: Annotated[
        PolygonStandard | None,
        about(
            Message("encoder.polygon", "Polygon"),
            Message("encoder.polygon_methods_help", "For the polygon and permutation methods."),
            usual=True,
        ),
    ] = None
    autocollimator: Annotated[
        AutocollimatorStandard | None,
        about(
            Message("encoder.autocollimator", "Autocollimator"),
            Message("encoder.polygon_methods_help", "For the polygon and permutation methods."),
            usual=True,
        ),
    ] = None
    environment: RoomSensor = None


class EncoderJob(Job[EncoderSettings, EncoderStandards]):
    @property
    def polygon(self) -> PolygonStandard:
        assert self.standards.polygon is not None
        return self.standards.polygon

    @property
    def points(self) -> int:
        """How many points a turn on the rig has."""
        settings = self.settings
        if settings.points is not None:
            return settings.points
        if settings.uses_polygon:
            return self.polygon.faces
        return settings.graded.points if settings.graded else 12

    def needs_subdivision(self, points: int) -> bool:
        """Whether every point falls at the same place in the signal period, which hides its error."""
        period = self.settings.subdivision_period
        if period is None:
            return False
        periods = 1296000 / points / period
        # A period is often written rounded (79.1″ for 16384 lines). What matters is that the whole
        # turn of points, with the period as a whole number of lines, stays at one phase.
        lines = round(1296000 / period)
        return lines % points == 0 or abs(periods - round(periods)) * points < 0.1
