"""Stands between a procedure and an instrument: keeps it within its travel, and sees it through a fault.

Every method of a role can safely be called twice, since moves are absolute.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from metrolab.clock import Clock
from metrolab.errors import Break, Fault, FellShort, InstrumentError, LinkFault, LinkLost, NoSignal, Stopped
from metrolab.instruments.connection import Connection
from metrolab.instruments.roles import ROLES, AreaMeter, Environment, Pattern, Position, RotaryTable, Stage
from metrolab.instruments.travel import Travel
from metrolab.messages import Message

_PAUSE_S = 0.25
# A move that keeps ending short is blocked, and pushing on could do harm.
_MOST_SHORT_MOVES = 3
# In degrees or millimetres: how far from its path an axis may be found; and how near counts as arrived.
_ASTRAY, _ARRIVED = 0.05, 0.002


@dataclass
class Watch:
    """What the instruments of one rig have in common."""

    clock: Clock
    patience_s: float
    connections: list[Connection] = field(default_factory=list)
    # Takes the kind of incident, a sentence and the role.
    report: Callable[[str, str, str], None] = lambda kind, text, role: None
    # Counts them, so that samples from before and after one are not mixed.
    faults: int = 0
    # Is given a role and whatever it read, for the live view.
    see: Callable[[str, Any], None] = lambda role, value: None


def _values(position: float | Position) -> Sequence[float]:
    return position.values() if isinstance(position, Position) else [position]


class Supervised:
    def __init__(self, connection: Connection, watch: Watch, travel: Travel | None = None) -> None:
        self._connection, self._watch, self.travel = connection, watch, travel
        self._role = connection.station.role
        # Where an axis last was, and where it was last sent.
        self._at: Sequence[float] | None = None
        self._target: Sequence[float] | None = None

    def require_no_travel(self) -> None:
        """For an axis that has lost its zero, and its soft limits with it."""
        if self.travel is not None:
            raise Stopped(
                Message(
                    "travel.zero_lost",
                    "the {role} has lost its zero, so its `travel` means nothing. Home it, and resume.",
                    role=self._role,
                )
            )

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._connection.instrument, name)
        if name == "endless":
            return member and self.travel is None
        special = {"move_to": self._move_to, "stop": self._stop, "measure": partial(self._measure, name)}
        special["find"] = special["measure"]
        return special.get(name, partial(self._call, name)) if callable(member) else member

    def _move_to(self, position: float | Position) -> None:
        if self.travel is not None:
            self.travel.require(_values(position))
        self._target = _values(position)
        self._call("move_to", position)
        self._at = [*self._target, *(self._at or ())[len(self._target) :]]

    def _measure(self, name: str, pattern: Pattern, at: Position) -> Any:
        if self.travel is not None and not self._connection.instrument.identity.by_hand:
            # A probe goes round the feature, and looks for it a little beyond its place.
            self.travel.require(at.values(), pattern.size_mm or pattern.pitch_mm)
        return self._call(name, pattern, at)

    def _stop(self) -> None:
        try:
            self._connection.instrument.stop()
        except LinkFault:
            self._connection.greet_again(reconnect=True)
            self._connection.instrument.stop()

    def glimpse(self, name: str) -> None:
        """While a person aligns, having no signal is no fault. A link still has to be kept in step."""

        def read() -> Any:
            try:
                return getattr(self._connection.instrument, name)()
            except NoSignal:
                return None

        self._watch.see(self._role, self._patiently(name, read))

    def _call(self, name: str, *arguments: Any) -> Any:
        result = self._patiently(name, lambda: getattr(self._connection.instrument, name)(*arguments))
        if name in ("position", "position_deg"):
            self._at, self._target = _values(result), None
        # What was typed is no live value.
        if result is not None and not self.identity.by_hand:
            self._watch.see(self._role, result)
        return result

    def _patiently(self, name: str, call: Callable[[], Any]) -> Any:
        # Looking at the clock heeds a stop, so no move begins after one.
        self._watch.clock.monotonic()
        try:
            return call()
        except Fault as fault:
            return self._see_through(fault, name, call)

    def _see_through(self, fault: Fault, name: str, call: Callable[[], Any]) -> Any:
        watch, began = self._watch, self._watch.clock.monotonic()
        watch.faults += 1
        watch.report("fault", str(fault), self._role)
        faults, unanswered, reconnected = [fault], False, False
        while self._is_worth_another_try(faults, watch.clock.monotonic() - began):
            try:
                if isinstance(faults[-1], LinkFault):
                    # One that stays silent may have been switched off, even if its port is still open.
                    reconnect = unanswered or isinstance(faults[-1], LinkLost)
                    reconnected, unanswered = reconnected or reconnect, True
                    roles = self._greet(reconnect)
                    unanswered = False
                    if reconnected and ROLES[self._role] not in (Environment, AreaMeter):
                        self._recovered(
                            Message("instrument.reconnected", "was connected and identified again"), began
                        )
                        raise Break(
                            Message(
                                "instrument.zero_in_doubt",
                                "the {role} was reconnected, so its zero may have changed",
                                role=self._role,
                            ),
                            roles,
                        )
                arrived = self._has_arrived(faults[-1]) and name == "move_to"
                result = None if arrived else call()
            except Fault as again:
                faults.append(again)
                watch.clock.sleep(_PAUSE_S)
            else:
                self._recovered(
                    Message("instrument.reconnected", "was connected and identified again")
                    if reconnected
                    else Message("instrument.in_order", "is in order again"),
                    began,
                )
                return result
        lasted = watch.clock.monotonic() - began
        raise InstrumentError(
            Message(
                "instrument.fault_lasted",
                "{problem} It was tried {count} times, over {lasted:.0f} s.",
                problem=faults[-1],
                count=len(faults),
                lasted=lasted,
            )
        ) from faults[-1]

    def _is_worth_another_try(self, faults: list[Fault], elapsed_s: float) -> bool:
        if sum(isinstance(fault, FellShort) for fault in faults) >= _MOST_SHORT_MOVES:
            return False
        # A long move may meet a second fault that has nothing to do with the first.
        return elapsed_s < self._watch.patience_s or (len(faults) < 3 and self._watch.patience_s > 0)

    def _greet(self, reconnect: bool) -> list[str]:
        """Gives the roles on this link. If the controller was off, all its axes were."""
        self._connection.greet_again(reconnect=reconnect)
        link = self._connection.link
        sharing = [each for each in self._watch.connections if link is not None and each.link is link]
        for other in sharing if reconnect else ():
            if other is not self._connection:
                other.greet_again(reconnect=False)
        return [self._role, *(each.station.role for each in sharing)]

    def _has_arrived(self, fault: Fault) -> bool:
        """Whether a table is at its target already. Sent there again, it might turn back a hair.

        Raises Break for an axis that is not on its path.
        """
        kind, instrument = ROLES[self._role], self._connection.instrument
        if kind not in (RotaryTable, Stage) or self._at is None:
            return False
        read = instrument.position_deg if kind is RotaryTable else instrument.position
        here, target = _values(read()), self._target or self._at
        if isinstance(fault, FellShort):
            if kind is RotaryTable and (here[0] - target[0]) * (target[0] - self._at[0]) > 0:
                raise Break(
                    Message(
                        "instrument.went_past_target", "the {role} went past its target", role=self._role
                    ),
                    [self._role],
                )
            return False
        for now, *ends in zip(here, self._at, target, strict=False):
            if not min(ends) - _ASTRAY <= now <= max(ends) + _ASTRAY:
                raise Break(
                    Message(
                        "instrument.not_where_it_was",
                        "the {role} is not where it was, so its zero may have changed",
                        role=self._role,
                    ),
                    [self._role],
                )
        near = min(_ARRIVED, abs(target[0] - self._at[0]) / 2)
        if kind is not RotaryTable or abs(here[0] - target[0]) > near:
            return False
        self._watch.clock.sleep(_PAUSE_S)
        return bool(abs(read() - target[0]) <= near)

    def _recovered(self, how: str, began: float) -> None:
        lasted = self._watch.clock.monotonic() - began
        self._watch.report(
            "recovered",
            Message(
                "instrument.recovered",
                "The {role} {how}, after {lasted:.1f} s.",
                role=self._role,
                how=how,
                lasted=lasted,
            ),
            self._role,
        )
