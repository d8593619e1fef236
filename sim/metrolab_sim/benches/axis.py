"""A motor-driven axis: it takes time, stops a little off, has backlash, and rings after it stops."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from metrolab.extend import Clock

_RING_HZ = 3.0


@dataclass(frozen=True)
class Mechanics:
    """How an axis moves. The values are in the axis's own unit, and in seconds."""

    speed: float
    stop_scatter: float
    backlash: float
    ringing: float
    ringing_s: float


class Axis:
    def __init__(self, position: float, mechanics: Mechanics, random: Random, clock: Clock) -> None:
        self.speed = mechanics.speed
        self.direction = 1
        self.target = position
        # Counts the moves, so that the world can tell one stop from the next.
        self.moves = 0
        self._mechanics = mechanics
        self._random = random
        self._clock = clock
        self._from = self._to = position
        self._left = self._arrives = clock.monotonic()

    def start_move(self, target: float, *, short: bool = False) -> None:
        here = self.position()
        self.target = target = here + 0.6 * (target - here) if short else target
        self.direction = 1 if target >= here else -1
        lost = self.direction * self._mechanics.backlash / 2
        self._from, self._to = here, target - lost + self._random.gauss(0, self._mechanics.stop_scatter)
        self._left = self._clock.monotonic()
        self._arrives = self._left + abs(self._to - here) / self.speed
        self.moves += 1

    def move(self, target: float) -> None:
        self.start_move(target)
        self._clock.sleep(self._arrives - self._left)

    def put(self, position: float) -> None:
        self._from = self._to = self.target = position

    def stop(self) -> None:
        if self.moving:
            self._to, self._arrives = self.position(), self._clock.monotonic()

    @property
    def seconds_left(self) -> float:
        return max(self._arrives - self._clock.monotonic(), 0.0)

    @property
    def moving(self) -> bool:
        return self._clock.monotonic() < self._arrives

    def position(self) -> float:
        since = self._clock.monotonic() - self._arrives
        if since < 0:
            return self._to + (self._to - self._from) * since / (self._arrives - self._left)
        if not self.moves:
            return self._to
        fading = math.exp(-since / self._mechanics.ringing_s)
        return self._to + self.direction * self._mechanics.ringing * fading * math.sin(
            math.tau * _RING_HZ * since
        )


@dataclass
class Drive:
    """An axis as its controller sees it."""

    axis: Axis
    # Its scale, with that scale's errors.
    read: Callable[[], float]
    unit: str
    # Where the controller counts from.
    zero: float = 0.0

    def shown(self) -> float:
        return self.read() - self.zero

    @property
    def target(self) -> float:
        return self.axis.target - self.zero

    def go(self, target: float, *, short: bool = False) -> None:
        self.axis.start_move(target + self.zero, short=short)

    def restart(self) -> None:
        self.axis.stop()
        self.zero = self.read()


def move_together(axes: Sequence[Axis], target: Sequence[float], clock: Clock) -> None:
    """Moves the first axes, one for each value of `target`, and waits until all have arrived."""
    for axis, position in zip(axes, target, strict=False):
        axis.start_move(position)
    clock.sleep(max(axis.seconds_left for axis in axes))
