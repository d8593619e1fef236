"""A motor-driven axis: it takes time, stops a little off, has backlash, and rings after it stops."""

import math
from dataclasses import dataclass
from random import Random

from metrolab.clock import Clock

_RING_HZ = 3.0


@dataclass(frozen=True)
class Mechanics:
    """How a simulated axis moves. The values are in the axis's own unit, such as mm or degrees, and in seconds.

    It goes at `speed`, and stops off its target with the standard deviation `stop_scatter`. `backlash` is the play
    between coming from below and from above. After a stop it swings with the amplitude `ringing`, which fades with
    the time constant `ringing_s`.
    """

    speed: float
    stop_scatter: float
    backlash: float
    ringing: float
    ringing_s: float


class Axis:
    """A simulated motor axis, from which a bench builds a table or another instrument that moves.

    It starts at `position`, and moves as `mechanics` says. Give it the bench's `random` and `clock`.
    `target` is where it was last sent, `direction` is 1 or -1 for that move, and `moves` counts the moves.
    """

    def __init__(self, position: float, mechanics: Mechanics, random: Random, clock: Clock) -> None:
        self.speed = mechanics.speed
        self.direction = 1
        self.target = position
        self.moves = 0
        self._mechanics = mechanics
        self._random = random
        self._clock = clock
        self._from = self._to = position
        self._left = self._arrives = clock.monotonic()

    def start_move(self, target: float, *, short: bool = False) -> None:
        """Sends it to `target`, and returns at once. With `short`, it goes only a part of the way, as a fault."""
        here = self.position()
        self.target = target = here + 0.6 * (target - here) if short else target
        self.direction = 1 if target >= here else -1
        lost = self.direction * self._mechanics.backlash / 2
        self._from, self._to = here, target - lost + self._random.gauss(0, self._mechanics.stop_scatter)
        self._left = self._clock.monotonic()
        self._arrives = self._left + abs(self._to - here) / self.speed
        self.moves += 1

    def move(self, target: float) -> None:
        """Sends it to `target`, and returns when it has arrived."""
        self.start_move(target)
        self._clock.sleep(self._arrives - self._left)

    def put(self, position: float) -> None:
        """Places it at `position` exactly, and in no time. It is for restoring a bench."""
        self._from = self._to = self.target = position

    def stop(self) -> None:
        """Stops it where it is."""
        if self.moving:
            self._to, self._arrives = self.position(), self._clock.monotonic()

    @property
    def seconds_left(self) -> float:
        """The time until it arrives."""
        return max(self._arrives - self._clock.monotonic(), 0.0)

    @property
    def moving(self) -> bool:
        """Whether it is on its way."""
        return self._clock.monotonic() < self._arrives

    def position(self) -> float:
        """Gives where it really is at this moment."""
        since = self._clock.monotonic() - self._arrives
        if since < 0:
            return self._to + (self._to - self._from) * since / (self._arrives - self._left)
        if not self.moves:
            return self._to
        fading = math.exp(-since / self._mechanics.ringing_s)
        return self._to + self.direction * self._mechanics.ringing * fading * math.sin(
            math.tau * _RING_HZ * since
        )
