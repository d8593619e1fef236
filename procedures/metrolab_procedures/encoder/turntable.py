"""A table as the method uses it: angles from the start of the turn, always approached from one side."""

from metrolab.analysis.angles import wrap_deg
from metrolab.instruments.roles import RotaryTable

FORWARD, REVERSE = 1, -1


class Turntable:
    def __init__(self, table: RotaryTable, run_up_deg: float) -> None:
        self.table = table
        self._run_up = run_up_deg
        self._origin = self._at = 0.0
        self._side: int | None = None

    def start_here(self) -> None:
        self._origin, self._at, self._side = self.table.position_deg(), 0.0, None

    def shift_start(self, by_deg: float) -> None:
        self._origin += by_deg
        self._at -= by_deg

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
        self.table.move_to(self._origin + angle_deg)
        self._at, self._side = angle_deg, None
