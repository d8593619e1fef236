"""The interval after which an item should be calibrated again."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

from metrolab.messages import Message
from metrolab.units.numbers import normalise

_TYPED = re.compile(r"([1-9]\d{0,2}) ?(?:(months?|monate?|个月)|years?|jahre?|年)")


@dataclass(frozen=True)
class Interval:
    """A whole number of months or years. `str` gives the form in which it is stored, such as "12 months"."""

    count: int
    unit: Literal["month", "year"]

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads an interval in English, German or Chinese. Raises ValueError for any other text."""
        if (match := _TYPED.fullmatch(normalise(text))) is None:
            raise ValueError(Message("job.unreadable_interval", "write it like '12 months' or '2 years'"))
        return cls(int(match[1]), "month" if match[2] else "year")

    def __str__(self) -> str:
        return f"1 {self.unit}" if self.count == 1 else f"{self.count} {self.unit}s"

    @property
    def months(self) -> int:
        return 12 * self.count if self.unit == "year" else self.count

    def after(self, day: date) -> date:
        """Gives the same day of the month, this much later. If that month is too short, it gives its last day."""
        year, month = divmod(12 * day.year + day.month - 1 + self.months, 12)
        return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))

    def in_words(self) -> Message:
        """Gives the interval as a certificate states it."""
        if self.unit == "year":
            if self.count == 1:
                return Message("job.interval_year", "{count} year", count=self.count)
            return Message("job.interval_years", "{count} years", count=self.count)
        if self.count == 1:
            return Message("job.interval_month", "{count} month", count=self.count)
        return Message("job.interval_months", "{count} months", count=self.count)
