"""Time, passed in: UTC for records, a monotonic count for waits."""

import time
from datetime import UTC, datetime, timedelta
from typing import Protocol


class Clock(Protocol):
    """The time of a run. Use it instead of the `time` module, so that a simulated run need not really wait."""

    def now(self) -> datetime:
        """Gives the present moment, in UTC."""

    def monotonic(self) -> float:
        """Gives a count of seconds that never runs back, for measuring how long something takes."""

    def sleep(self, seconds: float) -> None:
        """Waits for so many seconds."""


class SystemClock:
    """Its time never runs back, even if the PC's is set back, so that records stay in order."""

    def __init__(self, not_before: datetime | None = None) -> None:
        self._began = time.monotonic()
        self._start = not_before or datetime.now(UTC)

    def now(self) -> datetime:
        elapsed = timedelta(seconds=time.monotonic() - self._began)
        self._start = max(self._start, datetime.now(UTC) - elapsed)
        return self._start + elapsed

    def monotonic(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0))


class VirtualClock:
    """Moves only when something sleeps, so a simulated soak takes no time.

    `start` is what `now()` gives at first; by default the present. `monotonic()` gives the seconds since then.
    """

    def __init__(self, start: datetime | None = None) -> None:
        self._start = start or datetime.now(UTC)
        self._elapsed = 0.0

    def now(self) -> datetime:
        return self._start + timedelta(seconds=self._elapsed)

    def monotonic(self) -> float:
        return self._elapsed

    def sleep(self, seconds: float) -> None:
        self._elapsed += max(seconds, 0.0)
