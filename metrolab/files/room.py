"""The log of the room: a table that every procedure has."""

from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from metrolab.files.schema import AnyCase, In, from_text
from metrolab.files.tables.rows import Row
from metrolab.units.dates import parse_logged_time

ROOM = "environment"
Phase = Literal["soak", "measuring", "paused"]


class RoomReading(Row):
    time: Annotated[AwareDatetime, from_text(parse_logged_time)]
    temperature: Annotated[float, Field(gt=-50, lt=100), In("degC")]
    humidity: Annotated[float, Field(ge=0, le=100), In("%")] | None = None
    phase: Annotated[Phase, AnyCase] = "measuring"
    # The part that was being measured.
    during: str | None = None
