"""The tables of readings. The table method fills `table`; the others `face` and `autocollimator`."""

from typing import Annotated, Literal

from pydantic import Field

from metrolab.extend import Row
from metrolab.extend.fields import AnyCase, Arcsec, Degrees, Whole
from metrolab_procedures.encoder import headings

ARCSEC_PER_DEG = 3600.0


class Point(Row):
    # As displayed.
    encoder: Annotated[Degrees, headings.ENCODER]
    table: Annotated[Degrees | None, headings.TABLE] = None
    face: Annotated[Annotated[Whole, Field(ge=1)] | None, headings.FACE] = None
    # With the sign that makes it rise as the angle does.
    autocollimator: Annotated[Arcsec | None, headings.AUTOCOLLIMATOR] = None
    # The autocollimator's other axis.
    pyramid: Annotated[Arcsec | None, headings.PYRAMID] = None


class SubdivisionPoint(Point):
    # Marks a reading at the start of the turn, for a set-up other than the division's.
    datum: bool | None = None


class SeriesPoint(Point):
    series: Annotated[Whole, headings.SERIES]


class TurnPoint(Point):
    turn: Annotated[Whole, headings.TURN]


class DirectionPoint(Point):
    direction: Annotated[Literal["forward", "reverse"], AnyCase, headings.DIRECTION]


class ZeroReturn(Row):
    side: Annotated[Annotated[Literal["above", "below"], AnyCase] | None, headings.SIDE] = None
    # What the encoder showed, if it did not stop exactly on its zero.
    encoder: Annotated[Degrees | None, headings.ENCODER] = None
    table: Annotated[Degrees | None, headings.TABLE] = None
    autocollimator: Annotated[Arcsec | None, headings.AUTOCOLLIMATOR] = None


class SignReading(Row):
    """One stop of the sign check, with everything as displayed."""

    moved: Literal["nothing", "table", "second_axis"]
    # As read, or as asked for if the method has no use for the table's scale.
    table: Degrees
    encoder: Degrees
    autocollimator: Arcsec | None = None
