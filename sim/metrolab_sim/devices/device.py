"""What every simulated device has: a serial line that takes time and can go wrong, seen from the computer's end."""

import math
from abc import ABC, abstractmethod
from collections import deque
from typing import ClassVar

from metrolab.extend import Clock, Message
from metrolab.extend.benches import FaultKind, StagedFault

_POLL_S = 0.02
_BABBLE_EVERY_S = 0.05
LINE_FAULTS: tuple[FaultKind, ...] = ("late", "stall", "babble", "dropped")
# A delay is to outlast the driver's timeout.
_USUALLY_LASTS_S = {"late": 11.0, "stall": 11.0, "babble": 12.0, "streaming": 4.0, "short_move": math.inf}


class Device(ABC):
    """A simulated instrument. It is itself a Port, so a driver can talk to it in memory."""

    # A device adds those that it acts on: through `suffers`, `takes` or `restart`.
    fault_kinds: ClassVar[tuple[FaultKind, ...]] = LINE_FAULTS

    def __init__(self, clock: Clock, bytes_per_second: float) -> None:
        self.clock = clock
        self._bytes_per_second = bytes_per_second
        self._outgoing: deque[tuple[float, bytes]] = deque()
        self._began, self._babbled = clock.monotonic(), 0.0
        self._staged: list[StagedFault] = []
        # When each fault ends; and by how much each waiting one delays the next reply.
        self._until: dict[str, float] = {}
        self._delays: dict[str, float] = {}
        self._connected = True
        self.commands = 0
        self.faults_begun: list[FaultKind] = []

    @abstractmethod
    def receive(self, data: bytes) -> None:
        """Takes bytes from the computer, in pieces of any size."""

    def speak_unasked(self) -> None:
        """Called before each read, for a device that streams."""
        return

    def restart(self) -> None:
        """Its power was off: it forgets its zero and its settings."""
        return

    def stage(self, fault: StagedFault) -> None:
        self._staged.append(fault)

    def inject(self, kind: FaultKind, lasts_s: float | None = None) -> None:
        """Begins a fault now."""
        if kind not in self.fault_kinds:
            raise ValueError(
                Message(
                    "sim.no_such_fault",
                    "this device can only have these faults: {kinds}",
                    kinds=", ".join(self.fault_kinds),
                )
            )
        lasts_s = _USUALLY_LASTS_S.get(kind, 2.0) if lasts_s is None else lasts_s
        self.faults_begun.append(kind)
        if kind in ("late", "stall"):
            self._delays[kind] = lasts_s
            return
        self._until["dropped" if kind == "restart" else kind] = self.clock.monotonic() + lasts_s
        if kind in ("dropped", "restart"):
            self._connected = False
            self._outgoing.clear()
        if kind == "restart":
            self.restart()

    def suffers(self, kind: FaultKind) -> bool:
        return self.clock.monotonic() < self._until.get(kind, -math.inf)

    def takes(self, kind: FaultKind) -> bool:
        """Tells whether the fault strikes this time. It strikes once, unless it was given a time to last."""
        suffers = self.suffers(kind)
        if self._until.get(kind) == math.inf:
            del self._until[kind]
        return suffers

    def reply(self, data: bytes, after_s: float = 0.0) -> None:
        if not self._connected or self.suffers("babble"):
            return
        line_free = self._outgoing[-1][0] if self._outgoing else 0.0
        starts = max(self.clock.monotonic() + after_s, line_free) + self._delays.pop("late", 0)
        # In two pieces, as a serial line seldom delivers a reply in one.
        half = len(data) // 2
        self._outgoing.append((starts + half / self._bytes_per_second, data[:half]))
        ends = starts + len(data) / self._bytes_per_second + self._delays.pop("stall", 0)
        self._outgoing.append((ends, data[half:]))

    def open(self) -> None:
        self._begin_what_is_due()
        if self.suffers("dropped"):
            raise ConnectionRefusedError(Message("sim.connection_refused", "connection refused"))
        self._connected = True

    def write(self, data: bytes) -> None:
        self.commands += 1
        self._require_connection()
        self.receive(data)

    def read(self, wait: bool) -> bytes:
        self._require_connection()
        self.speak_unasked()
        if self.suffers("babble") and self.clock.monotonic() >= self._babbled + _BABBLE_EVERY_S:
            self._babbled = self.clock.monotonic()
            # Digits, since those are what a careless reader would believe.
            return b"1234"
        if wait:
            due_in = self._outgoing[0][0] - self.clock.monotonic() if self._outgoing else _POLL_S
            self.clock.sleep(min(due_in + 1e-6, _POLL_S))
        arrived = b""
        while self._outgoing and self._outgoing[0][0] <= self.clock.monotonic():
            arrived += self._outgoing.popleft()[1]
        return arrived

    def close(self) -> None:
        """What is under way stays so, as behind a serial adapter."""
        return

    def _require_connection(self) -> None:
        self._begin_what_is_due()
        if not self._connected:
            raise ConnectionResetError(Message("sim.connection_reset", "connection reset"))

    def _begin_what_is_due(self) -> None:
        for fault in list(self._staged):
            elapsed = self.clock.monotonic() - self._began
            if elapsed >= fault.at if fault.at is not None else self.commands > (fault.after or 0):
                self._staged.remove(fault)
                self.inject(fault.kind, fault.lasts)
