"""The span of a logger's file that a job names."""

from typing import Annotated

from pydantic import AfterValidator, Field

from metrolab.files.labels import about
from metrolab.files.schema import Model
from metrolab.messages import Message
from metrolab.units.dates import day_and_clock, parse_day, parse_moment


def _end_of_span(text: str) -> str:
    day, clock = day_and_clock(text)
    if clock:
        parse_moment(f"{day or '2001-01-01'} {clock}")
    else:
        parse_day(day)
    return text


class LogSpan(Model):
    """The part of a logger's file that is of this calibration. A time without a day is on the job's date."""

    start: Annotated[
        str, AfterValidator(_end_of_span), about(Message("room_log.span_start", "Start of the span"))
    ] = Field(alias="from")
    end: Annotated[
        str, AfterValidator(_end_of_span), about(Message("room_log.span_end", "End of the span"))
    ] = Field(alias="to")
