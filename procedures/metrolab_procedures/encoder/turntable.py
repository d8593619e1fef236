"""A table as the method uses it: angles from the start of the turn, always approached from one side."""

from collections.abc import Callable

from metrolab.extend import RotaryTable
from metrolab.extend.motion import OneSidedApproach

FORWARD, REVERSE = 1, -1


class Turntable(OneSidedApproach):
    def __init__(self, table: RotaryTable, run_up_deg: float, memo: Callable[[list[float]], None]) -> None:
        super().__init__(
            table.move_to,
            table.position_deg,
            run_up_deg,
            period=360.0 if table.endless else None,
            # After a break, a table that is turned by hand is set by the encoder's reading.
            memo=None if table.identity.by_hand else memo,
        )
        self.table = table

    def require_reach(self, low_deg: float, high_deg: float) -> None:
        """Stops the run if the rig's `travel` does not let the table turn between these angles from the start."""
        if (travel := getattr(self.table, "travel", None)) is not None:
            travel.require_between(self.start + low_deg, self.start + high_deg)
