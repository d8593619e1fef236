"""The room during a calibration, from its log."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from metrolab.messages import Message

_HOUR = 3600.0


@dataclass(frozen=True)
class RoomLimits:
    """What a method allows the room to do, for a procedure's `room_limits`.

    It must stay within 20 °C ± `within_k`, and may change by at most `drift_k_per_h` within any hour.
    """

    within_k: float
    drift_k_per_h: float | None = None

    def problem(self, last_hour: Sequence[float]) -> str | None:
        """What is wrong with a room that has had these temperatures, the present one last."""
        if round(abs(last_hour[-1] - 20), 9) > self.within_k:
            return Message(
                "conditions.room_outside_band",
                "the room is at {temperature:.2f} °C, outside 20 ± {within:g} °C",
                temperature=last_hour[-1],
                within=self.within_k,
            )
        change = round(max(last_hour) - min(last_hour), 9)
        if self.drift_k_per_h is not None and change > self.drift_k_per_h:
            return Message(
                "conditions.room_drifts",
                "the room has changed by {change:.2f} K within an hour, and {allowed:g} K is allowed",
                change=change,
                allowed=self.drift_k_per_h,
            )
        return None


def largest_drift(seconds: Sequence[float], temperatures: Sequence[float]) -> float | None:
    """The largest change of temperature within any hour, in K; None for a single reading.

    A short log is not extrapolated, since that would turn the sensor's noise into drift. Between
    readings more than an hour apart, the change is taken to be steady.
    """
    changes = []
    for last in range(1, len(seconds)):
        first = bisect_left(seconds, seconds[last] - _HOUR)
        if first >= last:
            hours = (seconds[last] - seconds[last - 1]) / _HOUR
            changes.append(abs(temperatures[last] - temperatures[last - 1]) / hours)
        else:
            window = temperatures[first : last + 1]
            changes.append(max(window) - min(window))
    return max(changes, default=None)
