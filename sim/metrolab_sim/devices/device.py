"""What every simulated device has: a serial line that takes time, seen from the computer's end."""

from abc import ABC, abstractmethod
from collections import deque

from metrolab.clock import Clock

_POLL_S = 0.02


class Device(ABC):
    """Is itself a Port, so a driver can talk to it in memory."""

    def __init__(self, clock: Clock, bytes_per_second: float) -> None:
        self.clock = clock
        self._bytes_per_second = bytes_per_second
        self._outgoing: deque[tuple[float, bytes]] = deque()

    @abstractmethod
    def write(self, data: bytes) -> None:
        """Takes bytes from the computer, in pieces of any size."""

    def speak_unasked(self) -> None:
        """Called before each read, for a device that streams."""
        return

    def reply(self, data: bytes, after_s: float = 0.0) -> None:
        line_free = self._outgoing[-1][0] if self._outgoing else 0.0
        starts = max(self.clock.monotonic() + after_s, line_free)
        # In two pieces, as a serial line seldom delivers a reply in one.
        half = len(data) // 2
        self._outgoing.append((starts + half / self._bytes_per_second, data[:half]))
        self._outgoing.append((starts + len(data) / self._bytes_per_second, data[half:]))

    def read(self, wait: bool) -> bytes:
        self.speak_unasked()
        if wait:
            due_in = self._outgoing[0][0] - self.clock.monotonic() if self._outgoing else _POLL_S
            self.clock.sleep(min(due_in + 1e-6, _POLL_S))
        arrived = b""
        while self._outgoing and self._outgoing[0][0] <= self.clock.monotonic():
            arrived += self._outgoing.popleft()[1]
        return arrived

    def close(self) -> None:
        self._outgoing.clear()
