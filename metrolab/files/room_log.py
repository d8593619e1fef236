"""The room's log from a logger's file, which may hold many more days than the calibration's."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from typing import Annotated

from metrolab.errors import InputError
from metrolab.files.log_span import LogSpan
from metrolab.files.room import Phase, RoomReading
from metrolab.files.schema import AnyCase, In
from metrolab.files.tables.account import LeftOut, ranges
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Headed, Layout, Row, Rows, line_number_of, origin_of, row_from
from metrolab.files.tables.wording import no_column
from metrolab.messages import Message, combined
from metrolab.units.dates import ORDERS, day_and_clock, day_in_order, parse_logged_time, parse_moment

_DATE = Headed(
    "date time, time stamp, day, datum, datum uhrzeit, datum zeit, zeitstempel, zeitpunkt, 日期, 日期时间, 时间戳"
)
_TIME = Headed("time of day, local time, uhrzeit, zeit, messzeit, 时间, 记录时间, 采集时间, 采样时间, 时刻")
_TEMPERATURE = Headed(
    "temp, t, celsius, fahrenheit, air temperature, room temperature, ambient temperature, temperatur, "
    "lufttemperatur, raumtemperatur, 温度, 室温, 环境温度"
)
_HUMIDITY = Headed(
    "rh, hum, humi, humid, relative humidity, rel humidity, rf, feuchte, feuchtigkeit, luftfeuchte, "
    "luftfeuchtigkeit, rel feuchte, relative feuchte, rel luftfeuchte, relative luftfeuchte, "
    "relative luftfeuchtigkeit, 湿度, 相对湿度, 环境湿度"
)
_ZONE = re.compile(r"(?i)\b(?:gmt|utc) ?(?:([+-]) ?(\d\d?)(?::?(\d\d))?)?")
_HAS_OFFSET = re.compile(r"z|utc|[+-]\d")
# Without a date, a log is taken whole only if it could be that of one night's work.
_LONGEST_WHOLE = timedelta(hours=24)
# No room gets so much warmer or colder, and back again, from one reading to the next.
_SPIKE_K = 10.0


class _Line(Row):
    """A row as the logger wrote it. Only those of the calibration's time are checked further."""

    date: Annotated[str | None, _DATE] = None
    time: Annotated[str | None, _TIME] = None
    temperature: Annotated[Annotated[float, In("degC")] | None, _TEMPERATURE] = None
    humidity: Annotated[Annotated[float, In("%")] | None, _HUMIDITY] = None
    phase: Annotated[Phase, AnyCase] | None = None
    during: str | None = None


@dataclass(frozen=True)
class _Stamp:
    line: _Line
    day: str
    clock: str


def _zone_in_header(lines: Rows[_Line]) -> str:
    """Gives an offset such as +01:00, from a heading like "Date Time, GMT+01:00"."""
    for column in lines.accounts[0].columns:
        if column.field in ("date", "time") and (found := _ZONE.search(column.heading)):
            return f"{found[1] or '+'}{int(found[2] or 0):02}:{found[3] or '00'}"
    return ""


def _stamps(lines: Rows[_Line], path: Path) -> list[_Stamp]:
    if not any(column.field in ("date", "time") for column in lines.accounts[0].columns):
        raise InputError(
            combined("{path}: {problem}", path=path, problem=no_column(["time"], ["time", "temperature"]))
        )
    zone, stamps, last_day = _zone_in_header(lines), [], ""
    for line in lines:
        (day, clock), (other_day, other_clock) = (
            day_and_clock(line.date or ""),
            day_and_clock(line.time or ""),
        )
        # By hand, the date is written only where it changes.
        last_day, clock = day or other_day or last_day, other_clock or clock
        if not clock:
            raise line.error(
                Message(
                    "room_log.no_clock_time",
                    "'{text}' is not a date with a time; write it like 2026-03-31 14:30.",
                    text=line.time or line.date,
                )
            )
        has_zone = _HAS_OFFSET.search(clock)
        stamps.append(_Stamp(line, last_day, clock if has_zone else f"{clock} {zone}".strip()))
    return stamps


def _moments(stamps: list[_Stamp], order: str, day: date | None) -> list[str]:
    """Gives each time stamp with its date spelt plainly."""
    in_order, texts = cache(day_in_order), []
    for stamp in stamps:
        try:
            if not stamp.day and day is None:
                raise ValueError(
                    Message(
                        "room_log.no_date", "'{clock}' has no date; give the job's `date`", clock=stamp.clock
                    )
                )
            texts.append(f"{in_order(stamp.day, order) if stamp.day else day} {stamp.clock}")
        except ValueError as error:
            raise stamp.line.error(combined("{problem}.", problem=error)) from None
    return texts


def _on_the_labs_clock(text: str, line: _Line) -> datetime:
    """Reads a time, and gives it the offset of the lab's clock: the log's own, unless that is UTC."""
    try:
        moment = parse_moment(text)
    except ValueError as error:
        raise line.error(combined("{problem}.", problem=error)) from None
    return moment if moment.utcoffset() else moment.astimezone()


def _end_of_span(text: str, day: date | None, like: datetime, is_last: bool) -> datetime:
    """An end that has no offset is on the log's own clock."""
    written_day, clock = day_and_clock(text)
    if not (written_day or day):
        raise InputError(
            Message(
                "room_log.span_without_day",
                "`log_span` has the time '{text}' without a day; give the job's `date`.",
                text=text,
            )
        )
    if not clock:
        return datetime.combine(day_in_order(written_day, ""), time.max if is_last else time.min, like.tzinfo)
    moment = parse_moment(f"{written_day or day} {clock}")
    return moment if _HAS_OFFSET.search(clock) else moment.replace(tzinfo=like.tzinfo)


def _chosen(moments: list[datetime], day: date | None, span: LogSpan | None, is_ours: bool) -> list[int]:
    if span is not None:
        start = _end_of_span(span.start, day, moments[0], is_last=False)
        end = _end_of_span(span.end, day, moments[0], is_last=True)
        if end < start and not day_and_clock(span.end)[0]:
            end += timedelta(1)
        return [at for at, moment in enumerate(moments) if start <= moment <= end]
    everything = list(range(len(moments)))
    if day is None:
        return everything
    if is_ours:
        # A run's own log is of that run alone, even if it went on past midnight.
        return (
            everything
            if min(moments).date() - timedelta(1) <= day <= max(moments).date() + timedelta(1)
            else []
        )
    return [at for at, moment in enumerate(moments) if moment.date() == day]


def _covered(moments: list[datetime]) -> str:
    """Names the day or the days that a log covers."""
    first, last = min(moments).date(), max(moments).date()
    return (
        str(first) if first == last else Message("room_log.days", "{first} to {last}", first=first, last=last)
    )


def _of_another_time(path: Path, days: str, day: date | None, span: LogSpan | None) -> InputError:
    if span:
        return InputError(
            Message(
                "room_log.outside_span",
                "{path}: is of {days}, but the job's `log_span` is {start} to {end}.",
                path=path,
                days=days,
                start=span.start,
                end=span.end,
            )
        )
    return InputError(
        Message(
            "room_log.other_day",
            "{path}: is of {days}, but the job's `date` is {day}.",
            path=path,
            days=days,
            day=day,
        )
    )


def _in_its_order(
    stamps: list[_Stamp], path: Path, day: date | None, span: LogSpan | None, is_ours: bool
) -> tuple[list[str], list[datetime], list[int]]:
    """The whole log is in one order of day, month and year. Where several would do, the job's date decides."""
    readable: list[list[str]] = []
    problems = []
    for order in ORDERS:
        try:
            if (texts := _moments(stamps, order, day)) not in readable:
                readable.append(texts)
        except InputError as error:
            problems.append(error)
    if not readable:
        raise problems[0]
    found: dict[tuple[str, ...], tuple[list[str], list[datetime], list[int]]] = {}
    for texts in reversed(readable):
        moments = [_on_the_labs_clock(text, stamp.line) for text, stamp in zip(texts, stamps, strict=True)]
        if chosen := _chosen(moments, day, span, is_ours):
            found[tuple(f"{at} {texts[at]}" for at in chosen)] = texts, moments, chosen
    if not found:
        raise _of_another_time(path, _covered(moments), day, span)
    if len(found) > 1:
        raise stamps[0].line.error(
            Message(
                "room_log.ambiguous_date",
                "'{day}' is not a date that can be read only one way. Give the job's `date`, or "
                "write the log's dates like 2026-03-31.",
                day=stamps[0].day,
            )
        )
    return next(iter(found.values()))


def read_room_log(path: Path, layout: Layout, day: date | None, span: LogSpan | None) -> Rows[RoomReading]:
    """Reads the readings of the job's span or, if it gives none, of its day."""
    layout = replace(
        layout, present=("temperature",), units={"humidity": "%"}, main="temperature", is_log=True
    )
    lines = read_table(path, _Line, layout)
    stamps = [stamp for stamp in _stamps(lines, path) if stamp.line.temperature is not None]
    if not stamps:
        raise InputError(
            Message("room_log.no_temperature", "{path}: has no temperature in any row.", path=path)
        )
    is_ours = all(stamp.line.phase for stamp in stamps)
    texts, moments, chosen = _in_its_order(stamps, path, day, span, is_ours)
    if day is None and span is None and not is_ours and max(moments) - min(moments) > _LONGEST_WHOLE:
        raise InputError(
            Message(
                "room_log.too_long",
                "{path}: covers {days}. Say when the readings were taken, with the job's `date` or "
                "`log_span`.",
                path=path,
                days=_covered(moments),
            )
        )
    if not stamps[0].day and moments != sorted(moments):
        raise InputError(
            Message(
                "room_log.times_out_of_order",
                "{path}: its times have no dates, and do not run in order. Add a column `date`.",
                path=path,
            )
        )

    distinct = {(moments[at], stamps[at].line.temperature) for at in chosen}
    times = Counter(moment for moment, _ in distinct)
    if 2 * sum(count > 1 for count in times.values()) > len(times) > 2 and not is_ours:
        raise InputError(
            Message(
                "room_log.two_probes",
                "{path}: has two temperatures for most of its times. Keep the rows of one probe.",
                path=path,
            )
        )

    rows: Rows[RoomReading] = Rows()
    for at in chosen:
        line = stamps[at].line
        try:
            moment = parse_logged_time(texts[at])
        except ValueError as error:
            raise line.error(combined("{problem}.", problem=error)) from None
        values = line.model_dump(exclude={"date"}, exclude_none=True) | {"time": moment}
        rows.append(row_from(RoomReading, values, origin_of(line)))
    _refuse_spikes(rows)
    rows.accounts, rows.warnings, rows.simulated = lines.accounts, lines.warnings, lines.simulated
    _say_which(rows, [moments[at] for at in chosen], len(stamps))
    _account_for_the_rest(rows, lines, [stamps[at].line for at in chosen], has_span=span is not None)
    return rows


def _refuse_spikes(rows: Rows[RoomReading]) -> None:
    """A logger that loses its probe for a moment writes 0.0 or the like, which would go into the mean."""
    for before, row, after in zip(rows, rows[1:], rows[2:], strict=False):
        steps = row.temperature - before.temperature, row.temperature - after.temperature
        if row.during is None and (min(steps) > _SPIKE_K or max(steps) < -_SPIKE_K):
            raise row.error(
                Message(
                    "room_log.spike",
                    "{temperature:.1f} °C lies far from the readings before and after it. Delete this "
                    "row if the logger was at fault.",
                    temperature=row.temperature,
                )
            )


def _say_which(rows: Rows[RoomReading], used: list[datetime], count: int) -> None:
    """Says which of the log's readings were used."""
    text = Message(
        "room_log.conditions_used",
        "The room's conditions are those logged from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d "
        "%H:%M}: {used} of the log's {total} readings.",
        start=min(used),
        end=max(used),
        used=len(used),
        total=count,
    )
    rows.accounts[0].remarks.append(text)
    if len(used) < count:
        rows.notes.append(text)


def _line_numbers(lines: Iterable[_Line]) -> set[int]:
    return {number for line in lines if (number := line_number_of(line)) is not None}


def _account_for_the_rest(
    rows: Rows[RoomReading], lines: Rows[_Line], used: list[_Line], has_span: bool
) -> None:
    """Moves the lines that were not used to those that the account lists as left out."""
    account = rows.accounts[0]
    if len(used) == len(lines) or len(rows.accounts) > 1 or account.transposed:
        return
    kept, blank = _line_numbers(used), _line_numbers(line for line in lines if line.temperature is None)
    account.rows_used, account.readings = ranges(kept), len(rows)
    if outside := _line_numbers(lines) - kept - blank:
        if has_span:
            reason = Message("room_log.not_in_span", "outside the job's span")
        else:
            reason = Message("room_log.not_on_day", "outside the job's day")
        account.left_out.append(LeftOut(ranges(outside), reason))
    if blank:
        account.left_out.append(LeftOut(ranges(blank), Message("room_log.blank_row", "no temperature in it")))
