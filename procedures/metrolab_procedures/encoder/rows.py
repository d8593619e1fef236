"""The tables of readings. The table method fills `table`; the others `face` and `autocollimator`."""

from typing import Annotated, Literal

from pydantic import Field

from metrolab.files.schema import AnyCase, Arcsec, Degrees, Whole
from metrolab.files.tables.reader import Row


class Point(Row):
    # As displayed.
    encoder: Degrees
    table: Degrees | None = None
    face: Annotated[Whole, Field(ge=1)] | None = None
    # With the sign that makes it rise as the angle does.
    autocollimator: Arcsec | None = None
    # The autocollimator's other axis.
    pyramid: Arcsec | None = None


class SubdivisionPoint(Point):
    # Marks a reading at the start of the turn, for a set-up other than the division's.
    datum: bool | None = None


class SeriesPoint(Point):
    series: Whole


class TurnPoint(Point):
    turn: Whole


class DirectionPoint(Point):
    direction: Annotated[Literal["forward", "reverse"], AnyCase]


class ZeroReturn(Row):
    side: Annotated[Literal["above", "below"], AnyCase] | None = None
    # What the encoder showed, if it did not stop exactly on its zero.
    encoder: Degrees | None = None
    table: Degrees | None = None
    autocollimator: Arcsec | None = None


class SignReading(Row):
    """One stop of the sign check, with everything as displayed."""

    moved: Literal["nothing", "table", "second_axis"]
    # As read, or as asked for if the method has no use for the table's scale.
    table: Degrees
    encoder: Degrees
    autocollimator: Arcsec | None = None
