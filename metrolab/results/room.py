"""What the room did while the readings were taken."""

from collections.abc import Sequence
from itertools import groupby

from metrolab.analysis.conditions import RoomLimits, largest_drift
from metrolab.analysis.decision import decide
from metrolab.analysis.evaluation import Check, Evaluation
from metrolab.files import room
from metrolab.messages import Message
from metrolab.record.result import RoomSummary
from metrolab.units.quantities import brief


def _span(low: str, high: str) -> str:
    return low if low == high else Message("room.span", "{low} to {high}", low=low, high=high)


def room_summary(
    log: Sequence[room.RoomReading], limits: RoomLimits | None, into: Evaluation
) -> RoomSummary | None:
    """Sums up the log, and adds the checks of the method's limits to the evaluation."""
    # What the room did during a pause touched no reading.
    stretches = [
        list(group)
        for phase, group in groupby(sorted(log, key=lambda r: r.time), lambda r: r.phase)
        if phase == "measuring"
    ]
    log = [reading for stretch in stretches for reading in stretch]
    if not log:
        into.warnings.append(Message("room.not_logged", "The environmental conditions were not logged."))
        return None
    temperatures = [reading.temperature for reading in log]
    humidities = [reading.humidity for reading in log if reading.humidity is not None]
    drifts = [
        largest_drift([r.time.timestamp() for r in each], [r.temperature for r in each]) for each in stretches
    ]
    low, high = min(temperatures), max(temperatures)
    drift = max((each for each in drifts if each is not None), default=None)
    if limits is not None:
        within = decide(max(high - 20, 20 - low), 0, limits.within_k, "simple") == "pass"
        span = _span(brief(low, "degC"), brief(high, "degC"))
        detail = Message(
            "room.temperature",
            "The room was at {span}; the method asks for 20 ± {within_k:g} °C.",
            span=span,
            within_k=limits.within_k,
        )
        into.check(Check("room_temperature", within, detail))
        if drift is not None and limits.drift_k_per_h is not None:
            steady = decide(drift, 0, limits.drift_k_per_h, "simple") == "pass"
            detail = Message(
                "room.drift",
                "The room changed by {drift:.2f} K within an hour; {allowed:g} K is allowed.",
                drift=drift,
                allowed=limits.drift_k_per_h,
            )
            into.check(Check("room_drift", steady, detail))
    return {
        "temperature_min_c": low,
        "temperature_max_c": high,
        "drift_k_per_h": drift,
        "humidity_min_percent": min(humidities, default=None),
        "humidity_max_percent": max(humidities, default=None),
        "readings": len(log),
        "duration_s": (log[-1].time - log[0].time).total_seconds(),
    }
