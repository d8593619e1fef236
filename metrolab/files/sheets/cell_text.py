"""The text that stands for a cell's value, whichever kind of workbook holds it."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from metrolab.files.sheets.number_format import Look, Shows, look_of

# Spreadsheets count days from here. Excel counts from a day later until March 1900.
DAY_ZERO = datetime.combine(date(1899, 12, 30), time())
DAY_ZERO_1904 = datetime.combine(date(1904, 1, 1), time())
_DAY = timedelta(days=1)
_DAYS_TO_1901, _DAYS_TO_MARCH = 367, 61
_RAISED = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")
_PERIOD = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")


class Run(NamedTuple):
    """A piece of a cell's text in one font. `struck` is None if it is as the cell's own font has it."""

    text: str
    struck: bool | None = None
    raised: bool = False


def runs_text(runs: Iterable[Run]) -> str:
    """Raised digits stay raised, or 10³ would become 103."""
    return "".join(run.text.translate(_RAISED) if run.raised else run.text for run in runs).strip()


def any_struck(runs: Iterable[Run], cell_is_struck: bool) -> bool:
    return any(cell_is_struck if run.struck is None else run.struck for run in runs if run.text.strip())


def _plain(value: float) -> str:
    # With an exponent, 1.234 cannot be taken for thousands beside cells that have decimal commas.
    if value.is_integer():
        return str(int(value))
    return repr(value) if "e" in repr(value) else f"{value!r}e0"


def _in_doubt(value: float, code: str) -> str:
    """Text that is no number, so that the cell is refused, but only if it is needed."""
    return f"{value:.15g} but shown otherwise by the format {code}"  # no message: it stands for a cell


def _span(days: float) -> timedelta:
    return timedelta(milliseconds=round(days * 86_400_000))


def _duration(days: float) -> str:
    span = _span(days)
    minutes, seconds = divmod(abs(span), timedelta(minutes=1))
    sign = "-" if span < timedelta(0) else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds.total_seconds():09.6f}"


def _angle(is_negative: bool, digits: Decimal, marks: str) -> str:
    """The angle whose parts after the first are two digits each. No decimal that is held is lost."""
    whole, _, decimals = f"{digits.normalize():f}".partition(".")
    whole = whole.zfill(2 * len(marks) - 1)
    text = f"{whole[-2:]}{'.' if decimals else ''}{decimals}{marks[-1]}"
    if len(marks) == 3:
        text = f"{whole[-4:-2]}{marks[1]}{text}"
    return f"{'-' if is_negative else ''}{whole[: 2 - 2 * len(marks)]}{marks[0]}{text}"


def _time_text(days: float, look: Look, day_zero: datetime) -> str:
    span = _span(days)
    if look.shows is Shows.ANGLE_OF_HOURS:
        return _angle(days < 0, Decimal(_duration(abs(days)).replace(":", "")), "°'\"")
    if look.shows is Shows.TIME and timedelta(0) <= span < _DAY:
        return (DAY_ZERO + span).time().isoformat()
    # A spreadsheet takes the angle 30:00:01.5 for a duration, or for a time on one of its first days.
    if look.shows is Shows.DURATION or (look.shows is Shows.TIME and days < _DAYS_TO_1901):
        return _duration(days)
    if day_zero == DAY_ZERO and 0 <= days < _DAYS_TO_MARCH - 1:
        span += _DAY
    return (day_zero + span).isoformat()


def number_text(value: float, code: str = "", day_zero: datetime = DAY_ZERO) -> str:
    """A number with all its digits, in the meaning that its format `code` gives to it."""
    if not math.isfinite(value):
        return "#NUM!"
    if code in ("", "General"):  # no message
        return _plain(value)
    look = look_of(value, code)
    if look.shows is Shows.NUMBER:
        return f"{_plain(value)} {look.unit}".strip()
    if look.shows is Shows.PERCENTAGE:
        # It shows 45 %, and holds 0.45.
        return f"{(Decimal(repr(value)) * 100).normalize():e} %"
    if look.shows is Shows.ANGLE_OF_DIGITS:
        return _angle(value < 0, Decimal(f"{abs(value):.15g}").scaleb(look.shift), look.marks)
    if look.shows is Shows.ANOTHER_NUMBER or (look.wraps_at is not None and abs(value) >= look.wraps_at):
        return _in_doubt(value, code)
    try:
        return _time_text(value, look, day_zero)
    except OverflowError:
        return _in_doubt(value, code)


def excel_day_zero(day_zero: datetime) -> datetime:
    """The date that Excel writes for a time alone. For Excel, 30 hours are 6 o'clock on 1 January 1900."""
    return day_zero + _DAY if day_zero == DAY_ZERO else day_zero


def iso_text(written: str, code: str, day_zero: datetime) -> str:
    """A date, a time or a period that is stored as in ISO 8601. Small numbers count from `day_zero`."""
    written = written.strip().removesuffix("Z")
    if period := _PERIOD.fullmatch(written):
        days, hours, minutes, seconds = (float(part or 0) for part in period.groups()[1:])
        value = (days + hours / 24 + minutes / 1440 + seconds / 86_400) * (-1 if period[1] else 1)
        usual = "h:mm:ss" if 0 <= value < 1 else "[h]:mm:ss"
    else:
        if re.match(r"T?\d\d:", written):
            written = f"{day_zero.date()}T{written.removeprefix('T')}"
        try:
            moment = datetime.fromisoformat(written)
        except ValueError:
            return written
        if moment.tzinfo is not None:
            return moment.isoformat()
        value = (moment - day_zero) / _DAY
        if not -_DAYS_TO_1901 < value < _DAYS_TO_1901 or look_of(value, code).shows is Shows.DATE:
            return (DAY_ZERO + _span((moment - DAY_ZERO) / _DAY)).isoformat()
        usual = "h:mm:ss"
    return number_text(value, usual if look_of(value, code).shows is Shows.NUMBER else code)
