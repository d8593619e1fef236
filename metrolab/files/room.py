"""The log of the room: a table that every procedure has."""

from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from metrolab.files.schema import AnyCase, In, from_text
from metrolab.files.tables.rows import Row
from metrolab.units.dates import parse_logged_time

ROOM = "environment"
"""The name under which a procedure's `evaluate` finds the room's log among its tables, if there is one."""
Phase = Literal["soak", "measuring", "paused"]


class RoomReading(Row):
    """One line of the room's log: its `time`, the `temperature` in °C, and the relative `humidity` in percent.

    `phase` says whether the item was soaking, was being measured, or the run was paused. `during` is the part that was
    being measured, if that is known.
    """

    time: Annotated[AwareDatetime, from_text(parse_logged_time)]
    temperature: Annotated[float, Field(gt=-50, lt=100), In("degC")]
    humidity: Annotated[float, Field(ge=0, le=100), In("%")] | None = None
    phase: Annotated[Phase, AnyCase] = "measuring"
    # The part that was being measured.
    during: str | None = None
