"""Taking a reading: the mean of fresh samples, once they are steady."""

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from metrolab.dialogue.dialogue import Dialogue
from metrolab.errors import InstrumentError
from metrolab.instruments.roles import Instrument
from metrolab.instruments.supervised import Watch
from metrolab.messages import Message

PATIENCE_S = 30.0
_PAUSE_S = 0.05
_LEAST_TRIES = 10

Samples = dict[str, list[float]]


@dataclass(frozen=True)
class Channel:
    """One instrument's share of a reading.

    `read` takes one sample, and gives it under `name`, with any other values that come with it. The reading is steady
    once its samples lie within `steady_within`, in `unit`. A scale that wraps, as an angle does, has a `period`.
    """

    name: str
    instrument: Instrument
    read: Callable[[], Mapping[str, float]]
    steady_within: float
    unit: str
    period: float | None = None
    # What is odd about a typed value, if anything.
    doubt: Callable[[float], str | None] | None = None

    def unwrapped(self, values: Sequence[float]) -> list[float]:
        if self.period is None:
            return list(values)
        return [values[0] + math.remainder(value - values[0], self.period) for value in values]


def _sample(channel: Channel) -> dict[str, float]:
    values = dict(channel.read())
    if channel.name not in values:
        raise InstrumentError(
            Message(
                "sampling.value_missing",
                "{name}: its channel must give a value under this name, but gave only: {given}.",
                name=channel.name,
                given=", ".join(values),
            )
        )
    if not all(math.isfinite(value) for value in values.values()):
        raise InstrumentError(
            Message(
                "sampling.not_finite", "{name}: gave a value that is not a finite number.", name=channel.name
            )
        )
    return values


def _unsteady(channels: Sequence[Channel], window: Sequence[dict[str, float]]) -> InstrumentError | None:
    for channel in channels:
        values = channel.unwrapped([sample[channel.name] for sample in window])
        if (spread := max(values) - min(values)) > channel.steady_within:
            return InstrumentError(
                Message(
                    "sampling.not_steady",
                    "{name}: not steady after {patience_s:g} s: samples differ by {spread:.2g} {unit}, "
                    "and {steady_within:.2g} is allowed. Look for draughts, vibration or a loose "
                    "mounting.",
                    name=channel.name,
                    patience_s=PATIENCE_S,
                    spread=spread,
                    unit=channel.unit,
                    steady_within=channel.steady_within,
                )
            )
    return None


def steady_samples(channels: Sequence[Channel], count: int, watch: Watch) -> Samples:
    """Samples the instruments in turn, so that whatever moves them all cancels between them."""
    window: deque[dict[str, float]] = deque(maxlen=count)
    deadline, tries, clock = None, 0, watch.clock
    while True:
        faults = watch.faults
        window.append({name: value for c in channels for name, value in _sample(c).items()})
        if watch.faults != faults:
            # Time has passed, and someone may have walked through the beam: nothing so far is used.
            window.clear()
            problem: InstrumentError | None = InstrumentError(
                Message(
                    "sampling.too_many_faults",
                    "{channels}: faults come too often for {count} samples in a row.",
                    channels=", ".join(c.name for c in channels),
                    count=count,
                )
            )
        elif len(window) < count:
            continue
        else:
            problem = _unsteady(channels, window)
        if problem is None:
            whole = [name for name in window[0] if all(name in sample for sample in window)]
            return {name: [sample[name] for sample in window] for name in whole}
        # Waiting for a fault to pass has its own limit.
        tries += 1
        deadline = deadline or clock.monotonic() + PATIENCE_S
        if clock.monotonic() >= deadline and tries > _LEAST_TRIES:
            raise problem
        clock.sleep(_PAUSE_S)


def typed_sample(channel: Channel, dialogue: Dialogue) -> Samples:
    while True:
        already = len(dialogue.typed)
        values = _sample(channel)
        doubt = channel.doubt(values[channel.name]) if channel.doubt else None
        if doubt is None or dialogue.keep(doubt):
            return {name: [value] for name, value in values.items()}
        del dialogue.typed[already:]


def means(channels: Sequence[Channel], samples: Samples) -> dict[str, float]:
    unwrapped = samples | {channel.name: channel.unwrapped(samples[channel.name]) for channel in channels}
    # About the first sample, so that equal samples give exactly that value.
    return {name: v[0] + fmean(x - v[0] for x in v) for name, v in unwrapped.items()}
