"""A table as the method uses it: angles from the start of the turn, always approached from one side."""

from collections.abc import Callable

from metrolab.extend import RotaryTable
from metrolab.extend.geometry import wrap_deg

FORWARD, REVERSE = 1, -1


class Turntable:
    def __init__(self, table: RotaryTable, run_up_deg: float, memo: Callable[[list[float]], None]) -> None:
        """`memo` keeps its origin, and the angles between which it is, for after a break."""
        self._memo = (lambda path: None) if table.identity.by_hand else memo
        self.table = table
        self._run_up = run_up_deg
        self._origin = self._at = 0.0
        self._side: int | None = None

    def start_here(self) -> None:
        self.stands_at(0.0)

    def stands_at(self, angle_deg: float, position_deg: float | None = None) -> None:
        """Notes that the table stands this far from the start."""
        here = self.table.position_deg() if position_deg is None else position_deg
        self._origin, self._at, self._side = here - angle_deg, angle_deg, None
        self._memo([self._origin, angle_deg, angle_deg])

    def shift_start(self, by_deg: float) -> None:
        self._origin += by_deg
        self._at -= by_deg

    def require_reach(self, low_deg: float, high_deg: float) -> None:
        if (travel := getattr(self.table, "travel", None)) is not None:
            travel.require_between(self._origin + low_deg, self._origin + high_deg)

    def disturbed(self) -> None:
        """After a hand has been on it, the backlash must be taken up again."""
        self._side = None

    def go(self, angle_deg: float, side: int = FORWARD) -> None:
        if self.table.endless:
            angle_deg = self._at + wrap_deg(angle_deg - self._at)
        ahead = round(side * (angle_deg - self._at), 9)
        if ahead == 0 and side == self._side:
            return
        if ahead <= 0 or (side != self._side and ahead < self._run_up):
            self._move(angle_deg - side * self._run_up)
        self._move(angle_deg)
        self._side = side

    def _move(self, angle_deg: float) -> None:
        self._memo([self._origin, self._at, angle_deg])
        self.table.move_to(self._origin + angle_deg)
        self._memo([self._origin, angle_deg, angle_deg])
        self._at, self._side = angle_deg, None
