"""When a queued job is to run."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta

from metrolab.errors import InputError
from metrolab.messages import Message, combined
from metrolab.queue.store import Entry
from metrolab.units.dates import parse_moment
from metrolab.units.numbers import normalise
from metrolab.units.quantities import parse_quantity


@dataclass(frozen=True)
class Schedule:
    start: datetime | None = None
    finish_by: datetime | None = None
    repeats: int = 1
    # From the start of one repeat to that of the next.
    every_s: float | None = None


class ScheduleError(InputError):
    """One `option` of a schedule is wrong: start, finish_by or every. `problem` says why, without naming it."""

    def __init__(self, option: str, problem: str) -> None:
        super().__init__(combined("--{flag}: {problem}", flag=option.replace("_", "-"), problem=problem))
        self.option, self.problem = option, problem


def moment_after(earliest: datetime, text: str, option: str) -> datetime:
    """Reads a date with a time. A time of day alone means the next time that the clock shows it."""
    try:
        if not (match := re.fullmatch(r"(\d\d?)[:.](\d\d)", normalise(text))):
            return parse_moment(text)
        day = earliest.astimezone().date()
        # From the calendar, since a night can have 23 or 25 hours.
        moments = (
            datetime.combine(day + timedelta(days), time(int(match[1]), int(match[2]))).astimezone()
            for days in (0, 1)
        )
        return next(moment for moment in moments if moment > earliest - timedelta(minutes=1))
    except ValueError as error:
        problem = Message("schedule.no_time", "{cause}, or just 22:00.", cause=error)
        raise ScheduleError(option, problem) from None


def expected_ends(entries: list[Entry]) -> list[datetime]:
    """Gives the time at which each job should end, if the queue is started now."""
    ends, at = [], datetime.now(UTC)
    for entry in entries:
        at = max(at, entry.start or at) + timedelta(seconds=0 if entry.done else entry.estimate_s)
        ends.append(at)
    return ends


def schedule_from(start: str | None, finish_by: str | None, repeats: int, every: str | None) -> Schedule:
    now = datetime.now(UTC)
    begins = moment_after(now, start, "start") if start else None
    ends = moment_after((begins or now) + timedelta(minutes=1), finish_by, "finish_by") if finish_by else None
    if ends is not None and ends <= max(now, begins or now):
        raise ScheduleError(
            "finish_by", Message("schedule.ends_too_soon", "is not after the start, or has passed.")
        )
    try:
        every_s = parse_quantity(every, "s") if every else None
    except ValueError as error:
        raise ScheduleError("every", str(error) + ".") from None
    if every_s is not None and not (repeats > 1 and 0 < every_s <= 1e7):
        raise ScheduleError(
            "every",
            Message("schedule.bad_interval", "needs --repeat, and a time above zero and under 100 days."),
        )
    return Schedule(begins, ends, repeats, every_s)
