"""A port that plays one instrument's share of a wire log."""

from collections import deque
from collections.abc import Iterable

from metrolab.clock import Clock
from metrolab.errors import InstrumentError
from metrolab.instruments.wire import Event, escaped
from metrolab.messages import Message

_POLL_S = 0.02


class ReplayedPort:
    """It goes by the order of the events, and brings the virtual clock along."""

    def __init__(self, role: str, events: Iterable[Event], clock: Clock) -> None:
        self._role, self._clock = role, clock
        self._events = deque(event for event in events if event.role == role)
        self._wanted: str | None = None

    def listen(self, way: str) -> None:
        """The link says what it reads for, so that what was dropped then is dropped again. That takes one event."""
        self._wanted = way

    def gave_up(self) -> bool:
        return bool(self._events) and self._events[0].way == "~" and self._next_if("~") is not None

    def _next_if(self, way: str) -> bytes | None:
        if not self._events or self._events[0].way not in (way, "!"):
            return None
        event = self._events.popleft()
        self._clock.sleep((event.time - self._clock.now()).total_seconds())
        if event.way == "!":
            raise OSError(event.data.decode("utf-8", "replace"))
        return event.data

    def _pass_over(self) -> None:
        while self._events and self._events[0].way in "<x~":
            self._events.popleft()

    def open(self) -> None:
        self._pass_over()
        self._next_if("+")

    def write(self, data: bytes) -> None:
        self._pass_over()
        self._next_if("+")
        if (logged := self._next_if(">")) != data:
            there = (
                Message("replay.log_ended", "has ended")
                if logged is None
                else Message("replay.log_has", "has '{data}'", data=escaped(logged))
            )
            raise InstrumentError(
                Message(
                    "replay.other_command",
                    "{role}: was sent '{data}' where the wire log {there}. A log replays only its own "
                    "job, as far as that got.",
                    role=self._role,
                    data=escaped(data),
                    there=there,
                )
            )

    def read(self, wait: bool) -> bytes:
        data = None if self._wanted is None else self._next_if(self._wanted)
        if data is not None:
            self._wanted = None
        elif wait:
            self._clock.sleep(_POLL_S)
        return data or b""

    def close(self) -> None:
        """It has nothing to give back."""
