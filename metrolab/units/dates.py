"""Dates and times in the usual spellings. One that can be read in two ways is refused."""

import re
from contextlib import suppress
from datetime import date, datetime

from metrolab.messages import Message, joined, verbatim
from metrolab.units.numbers import normalise

_MONTHS = (  # no message
    "january januar jänner",
    "february februar",
    "march märz maerz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september",
    "october oktober",
    "november",
    "december dezember",
)
_DAY, _WORD, _YEAR = r"(?P<day>\d\d?)", r"(?P<month>[a-zä]{3,9})\.?", r"(?P<year>\d{4})"
_SPELLINGS = (  # no message
    rf"{_YEAR} ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?{_DAY} ?[日号]?",
    rf"(?=19|20|21){_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
    # With points, the day comes first wherever they are used.
    rf"{_DAY}\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    rf"{_DAY}(?:st|nd|rd|th|\.)?[- ]?{_WORD}[-, ]*{_YEAR}",
    rf"{_WORD} {_DAY}(?:st|nd|rd|th)?,? {_YEAR}",
)
_EITHER_WAY = (
    rf"{_DAY}[-/](?P<month>\d\d?)[-/]{_YEAR}",
    rf"(?P<month>\d\d?)[-/]{_DAY}[-/]{_YEAR}",
)
_TIME = r"(\d\d?):(\d\d(?::\d\d(?:[.,]\d+)?)?) ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?"


def _month(text: str) -> int:
    """Gives the number of a month, or 0 for a word that names none."""
    if text.isdecimal():
        return int(text)
    return next((number for number, names in enumerate(_MONTHS, 1) if f" {text}" in f" {names}"), 0)


def parse_day(text: str) -> date:
    # A workbook's dates come with a midnight.
    plain, days = re.sub(r"[ t]0?0:00(:00)?$", "", normalise(text)), set()
    matches = [match for pattern in (*_SPELLINGS, *_EITHER_WAY) if (match := re.fullmatch(pattern, plain))]
    for match in matches:
        with suppress(ValueError):
            days.add(date(int(match["year"]), _month(match["month"]), int(match["day"])))
    days = {day for day in days if day.year >= 1900}
    if len(days) == 1:
        return days.pop()
    if matches and not days:
        raise ValueError(
            Message(
                "units.no_such_day",
                "'{text}' is not a day of the calendar; write it like 2026-03-31",
                text=text,
            )
        )
    like = joined(Message("units.or", " or "), (verbatim(str(day)) for day in sorted(days))) or "2026-03-31"
    raise ValueError(
        Message(
            "units.ambiguous_date",
            "'{text}' is not a date that can be read only one way; write it like {like}",
            text=text,
            like=like,
        )
    )


def _as_written(text: str) -> datetime:
    if (match := re.fullmatch(rf"(.+?)[ t,]+{_TIME}", normalise(text)[:100])) is not None:
        day, hour, rest, half, zone = parse_day(match[1]), int(match[2]), *match.group(3, 4, 5)
        if half is None or 1 <= hour <= 12:
            hour = hour if half is None else hour % 12 + 12 * (half == "pm")
            with suppress(ValueError):
                return datetime.fromisoformat(
                    f"{day}T{hour:02}:{rest}{'Z' if zone in ('z', 'utc') else zone or ''}"
                )
    raise ValueError(
        Message(
            "units.not_a_moment",
            "'{text}' is not a date with a time; write it like 2026-03-31 14:30",
            text=text,
        )
    )


def parse_moment(text: str) -> datetime:
    """Reads a date with a time of day. It is local time, unless it has an offset."""
    moment = _as_written(text)
    # Of an hour that comes twice, the later: nothing is then taken to have waited longer than it has.
    return moment if moment.tzinfo else moment.replace(fold=1).astimezone()


def parse_logged_time(text: str) -> datetime:
    """Reads a time like `parse_moment`, but refuses an hour that comes twice, since drifts are worked out from it."""
    moment = _as_written(text)
    if moment.tzinfo is None and moment.astimezone() != moment.replace(fold=1).astimezone():
        raise ValueError(
            Message(
                "units.clocks_changed",
                "the clocks were changed at '{text}'; add its UTC offset, such as +01:00",
                text=text,
            )
        )
    return moment if moment.tzinfo else moment.astimezone()


_CLOCK = re.compile(rf"(?<![\d:])(?:(上午|下午) ?)?{_TIME}$")
_THREE_NUMBERS = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
# The orders in which a logger may write a date as three numbers.
ORDERS = ("dmy", "mdy", "ymd")
_ORDER_NAMES = {
    "dmy": Message("units.day_month_year", "day, month, year"),
    "mdy": Message("units.month_day_year", "month, day, year"),
    "ymd": Message("units.year_month_day", "year, month, day"),
}


def day_and_clock(text: str) -> tuple[str, str]:
    """Cuts a logger's time stamp in two. Either piece may be empty."""
    plain = normalise(text)[:100]
    if (match := _CLOCK.search(plain)) is None:
        return plain, ""
    half = {"上午": " am", "下午": " pm"}.get(match[1], "")
    return re.sub(r"[ ,_]+$|(?<=\d)t$", "", plain[: match.start()]), match[0].removeprefix(
        match[1] or ""
    ) + half


def day_in_order(text: str, order: str) -> date:
    """Reads a logger's date in one of the ORDERS. A spelling that is clear by itself is read in any order."""
    if (match := _THREE_NUMBERS.fullmatch(text)) is None:
        return parse_day(re.sub(r"(?<=[a-zä.][- ])(\d\d)$", r"20\1", text))
    parts = dict(zip(order, map(int, match.group(1, 3, 4)), strict=True))
    # With points the day comes first, wherever they are used.
    if (match[2] == "." and order != ORDERS[0]) or parts["d"] > 31:
        raise ValueError(
            Message(
                "units.wrong_date_order",
                "'{text}' is not in the order {order}",
                text=text,
                order=_ORDER_NAMES[order],
            )
        )
    try:
        return date(parts["y"] + (2000 if parts["y"] < 100 else 0), parts["m"], parts["d"])
    except ValueError:
        raise ValueError(
            Message(
                "units.no_such_day_in_order",
                "'{text}' is not a day of the calendar in the order {order}",
                text=text,
                order=_ORDER_NAMES[order],
            )
        ) from None
