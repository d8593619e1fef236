from datetime import date

import pytest

from metrolab.lab.interval import Interval
from refusals import refused


@pytest.mark.parametrize(
    ("typed", "stored", "months"),
    [
        ("12 Months", "12 months", 12),
        ("1 Monat", "1 month", 1),
        ("2年", "2 years", 24),
        ("1 years", "1 year", 12),
    ],
)
def test_an_interval_is_stored_and_printed_in_one_form(typed, stored, months):
    interval = Interval.parse(typed)
    assert (str(interval), interval.in_words(), interval.months) == (stored, stored, months)
    assert Interval.parse(stored) == interval


@pytest.mark.parametrize("typed", ["12", "0 months", "1.5 years", "6 weeks"])
def test_any_other_interval_is_refused(typed):
    with refused("job.unreadable_interval", kind=ValueError):
        Interval.parse(typed)


@pytest.mark.parametrize(
    ("typed", "start", "end"),
    [
        ("1 month", date(2024, 1, 31), date(2024, 2, 29)),
        ("1 year", date(2024, 2, 29), date(2025, 2, 28)),
        ("6 months", date(2024, 6, 15), date(2024, 12, 15)),
    ],
)
def test_an_interval_ends_on_the_same_day_or_on_the_last_of_the_month(typed, start, end):
    assert Interval.parse(typed).after(start) == end
