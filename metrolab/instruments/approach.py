"""Approaching every target of an axis from one side, so that its backlash stays out of the readings."""

import math
from collections.abc import Callable


class OneSidedApproach:
    """Moves one axis, rotary or linear, so that it arrives at each target from the side that is asked for.

    `move_to` moves the axis to a position and returns once it has arrived, and `position` reads where it is. `run_up`
    is how far it backs off before a target, and must be more than its backlash. All are in the axis's own unit.

    Give a `period`, such as 360, only for an axis that may go on round without end. It then takes the shorter way.
    `memo` is called before and after each move with `[start, from, to]`, so that a run can keep where the axis was
    if it breaks off.

    Targets count from the `start`, which is position zero until `start_here` or `stands_at` sets another. Call one of
    the two before the first move, unless the axis stands at zero.
    """

    def __init__(
        self,
        move_to: Callable[[float], None],
        position: Callable[[], float],
        run_up: float,
        *,
        period: float | None = None,
        memo: Callable[[list[float]], None] | None = None,
    ) -> None:
        self._move_to, self._position = move_to, position
        self._run_up, self._period = run_up, period
        self._memo = memo or (lambda path: None)
        self._start = self._at = 0.0
        # The way in which the backlash is taken up, if that is known.
        self._side: int | None = None

    @property
    def start(self) -> float:
        """The axis's own position from which the targets count."""
        return self._start

    def start_here(self) -> None:
        """Makes the place where the axis stands the start."""
        self.stands_at(0.0)

    def stands_at(self, offset: float, position: float | None = None) -> None:
        """Notes that the axis stands `offset` from the start. Give its `position` if that has just been read."""
        here = self._position() if position is None else position
        self._start, self._at, self._side = here - offset, offset, None
        self._memo([self._start, offset, offset])

    def shift_start(self, by: float) -> None:
        """Puts the start further on `by` this much. The axis does not move."""
        self._start += by
        self._at -= by

    def disturbed(self) -> None:
        """Notes that someone has touched the axis, so that the next move takes up the backlash again."""
        self._side = None

    def go(self, target: float, side: int = 1) -> None:
        """Moves to a `target`. With a `side` of 1 the axis arrives with its position rising, and with -1 falling."""
        if self._period is not None:
            way = math.remainder(target - self._at, self._period)
            # Half a turn is as far either way, and is taken forward.
            target = self._at + (-way if way == -self._period / 2 else way)
        ahead = round(side * (target - self._at), 9)
        if ahead == 0 and side == self._side:
            return
        if ahead <= 0 or (side != self._side and ahead < self._run_up):
            self._move(target - side * self._run_up)
        self._move(target)
        self._side = side

    def _move(self, target: float) -> None:
        self._memo([self._start, self._at, target])
        self._move_to(self._start + target)
        self._memo([self._start, target, target])
        self._at, self._side = target, None
