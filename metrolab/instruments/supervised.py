"""Stands between a procedure and an instrument: keeps it within its travel, and sees it through a fault.

Every method of a role can safely be called twice, since moves are absolute.
"""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, cast

from metrolab.clock import Clock
from metrolab.errors import Break, Fault, FellShort, InstrumentError, LinkFault, LinkLost, NoSignal, Stopped
from metrolab.instruments.connection import Connection
from metrolab.instruments.known_roles import OUR_ROLES, role_named
from metrolab.instruments.roles import Axis
from metrolab.instruments.travel import Travel
from metrolab.messages import Message, key_with_title

_PAUSE_S = 0.25
# A move that keeps ending short is blocked, and pushing on could do harm.
_MOST_SHORT_MOVES = 3
# How near counts as arrived, as a share of how far from its path an axis may be found.
_ARRIVED = 0.04


@cache
def _signature(interface: type, method: str) -> inspect.Signature:
    return inspect.signature(getattr(interface, method))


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
    # The roles that have had a break, and whose position nobody has read since.
    in_doubt: set[str] = field(default_factory=set)
    # Is given a role and whatever it read, for the live view.
    see: Callable[[str, object], None] = lambda role, value: None


class Supervised:
    """Has the members of its instrument. `travel` holds its soft limits, if the rig file sets any."""

    def __init__(self, connection: Connection, watch: Watch, travel: Travel | None = None) -> None:
        self._connection, self._watch, self.travel = connection, watch, travel
        self._role = connection.station.role
        self._declared = role_named(self._role)
        if self._role not in OUR_ROLES:
            self._declared.require_fit(connection.instrument)
        # Where an axis last was, and where it was last sent.
        self._at: Sequence[float] | None = None
        self._target: Sequence[float] | None = None

    def require_no_travel(self) -> None:
        """Raises Stopped if it has soft limits. Call it for an axis that has lost its zero, and so those limits."""
        if self.travel is not None:
            raise Stopped(
                Message(
                    "travel.zero_lost",
                    "the {role} has lost its zero, so its `travel` means nothing. Home it, and resume.",
                    role=key_with_title("role", self._role),
                )
            )

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._connection.instrument, name)
        if name == "endless":
            return member and self.travel is None
        if not callable(member):
            return member
        return self._stop if name == "stop" else partial(self._use, name)

    def _use(self, name: str, /, *arguments: object, **named: object) -> object:
        if name in self._declared.declared:
            arguments, named = self._by_position(name, arguments, named)
        elif self.travel is not None:
            raise Stopped(
                Message(
                    "travel.undeclared_method",
                    "{role}: `{method}` was not called. It is no method of this role, "
                    "so it might move beyond `travel`.",
                    role=self._role,
                    method=name,
                )
            )
        if name in self._declared.moves:
            return self._move(name, arguments, named)
        result = self._call(name, arguments, named)
        if name == self._declared.read:
            self._note_reading(result)
        return result

    def _by_position(
        self, name: str, arguments: tuple[object, ...], named: dict[str, object]
    ) -> tuple[tuple[object, ...], dict[str, object]]:
        """A driver and a `Move` may call their arguments what they like, so those are handed over in order.

        Only arguments that must be named stay so. A move gets the role's defaults, so that it goes where was checked.
        """
        moves = name in self._declared.moves
        if not (named or moves):
            return arguments, named
        try:
            bound = _signature(self._declared.interface, name).bind(None, *arguments, **named)
        except TypeError:
            # The first release took the target of every `move_to` under this name.
            if arguments or list(named) != ["position"]:
                raise
            return (named["position"],), {}
        if moves:
            bound.apply_defaults()
        return bound.args[1:], bound.kwargs

    def _move(self, name: str, arguments: Sequence[object], named: Mapping[str, object]) -> object:
        move, in_order = self._declared.moves[name], [*arguments, *named.values()]
        target = list(move.target(*in_order))
        if not 0 < len(target) <= len(self._declared.axes):
            raise TypeError(f"the target of `{name}` must have one number for each axis of the {self._role}")
        if self._role in self._watch.in_doubt:
            self._require_its_zero()
        if self.travel is not None and not (move.margin and self.identity.by_hand):
            self.travel.require(target, abs(move.margin(*in_order)) if move.margin else 0.0)
        if not all(map(math.isfinite, target)):
            raise Stopped(
                Message(
                    "travel.not_a_number",
                    "{role}: was not moved, since its target ({target}) is not a finite number.",
                    role=self._role,
                    target=", ".join(f"{value:g}" for value in target),
                )
            )
        self._target = target
        result = self._call(name, arguments, named)
        # After a move with a margin, nobody knows exactly where it stands.
        self._at = None if move.margin else [*target, *(self._at or ())[len(target) :]]
        return result

    def _require_its_zero(self) -> None:
        """For a procedure that moves on after a break without having looked where the axis is."""
        role = self._declared
        if self.travel is not None and role.position is not None and role.read is not None:
            here = role.position(self._call(role.read, (), {}))
            if self._is_astray(here):
                self.require_no_travel()
        self._watch.in_doubt.discard(self._role)

    def _is_astray(self, here: Sequence[float]) -> bool:
        """Tells whether it stands off the way from where it last was to where it was last sent."""
        ways, astray = (
            zip(here, self._at or (), self._target or self._at or (), strict=False),
            self._declared.astray,
        )
        return any(not min(ends) - astray <= now <= max(ends) + astray for now, *ends in ways)

    def _note_reading(self, value: object) -> None:
        self._watch.in_doubt.discard(self._role)
        if self._declared.position is not None:
            self._at, self._target = self._declared.position(value), None
        # What was typed is no live value.
        if not self.identity.by_hand:
            self._watch.see(self._role, value)

    def _stop(self) -> None:
        try:
            cast(Axis, self._connection.instrument).stop()
        except LinkFault:
            self._connection.greet_again(reconnect=True)
            cast(Axis, self._connection.instrument).stop()

    def glimpse(self) -> None:
        """Reads it for a person who is aligning, if that helps. Having no signal is then no fault."""
        role, instrument = self._declared, self._connection.instrument
        if (
            not (role.helps_to_align and role.read)
            or self.identity.by_hand
            or role.waits_for_operator(instrument)
        ):
            return

        def read(name: str) -> object:
            try:
                return getattr(self._connection.instrument, name)()
            except NoSignal:
                return None

        self._watch.see(self._role, self._patiently(role.read, partial(read, role.read)))

    def _call(self, name: str, arguments: Sequence[object], named: Mapping[str, object]) -> object:
        # Looked up at each try, since the instrument is opened anew after a fault.
        return self._patiently(name, lambda: getattr(self._connection.instrument, name)(*arguments, **named))

    def _patiently(self, name: str, call: Callable[[], object]) -> object:
        # Looking at the clock heeds a stop, so no move begins after one.
        self._watch.clock.monotonic()
        try:
            return call()
        except Fault as fault:
            try:
                return self._see_through(fault, name, call)
            except Break as cause:
                self._watch.in_doubt |= cause.roles
                raise

    def _see_through(self, fault: Fault, name: str, call: Callable[[], object]) -> object:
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
                    if reconnected and self._declared.can_lose_zero:
                        self._recovered(
                            Message("instrument.reconnected", "was connected and identified again"), began
                        )
                        raise Break(
                            Message(
                                "instrument.zero_in_doubt",
                                "the {role} was reconnected, so its zero may have changed",
                                role=key_with_title("role", self._role),
                            ),
                            roles,
                        )
                arrived = self._has_arrived(faults[-1]) and name in self._declared.moves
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
        """Tells whether a single axis is at its target already. Sent there again, it might turn back a hair.

        Raises Break for an axis that is not on its path.
        """
        role = self._declared
        if role.position is None or role.read is None or self._at is None:
            return False
        read, is_single = getattr(self._connection.instrument, role.read), len(role.axes) == 1
        here, target = role.position(read()), self._target or self._at
        if isinstance(fault, FellShort):
            if is_single and (here[0] - target[0]) * (target[0] - self._at[0]) > 0:
                raise Break(
                    Message(
                        "instrument.went_past_target",
                        "the {role} went past its target",
                        role=key_with_title("role", self._role),
                    ),
                    [self._role],
                )
            return False
        if self._is_astray(here):
            raise Break(
                Message(
                    "instrument.not_where_it_was",
                    "the {role} is not where it was, so its zero may have changed",
                    role=key_with_title("role", self._role),
                ),
                [self._role],
            )
        near = min(_ARRIVED * role.astray, abs(target[0] - self._at[0]) / 2)
        if not is_single or abs(here[0] - target[0]) > near:
            return False
        self._watch.clock.sleep(_PAUSE_S)
        return abs(role.position(read())[0] - target[0]) <= near

    def _recovered(self, how: str, began: float) -> None:
        lasted = self._watch.clock.monotonic() - began
        self._watch.report(
            "recovered",
            Message(
                "instrument.recovered",
                "The {role} {how}, after {lasted:.1f} s.",
                role=key_with_title("role", self._role),
                how=how,
                lasted=lasted,
            ),
            self._role,
        )
