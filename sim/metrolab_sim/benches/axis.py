"""A motor axis behind its controller."""

from collections.abc import Callable
from dataclasses import dataclass

from metrolab.extend.benches import Axis, Mechanics

# A bench that was written for the first release takes Axis and Mechanics from here.
__all__ = ["Axis", "Drive", "Mechanics"]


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
