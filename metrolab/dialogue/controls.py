"""Stop, pause and retake: asked for from another thread, and heeded by the run in its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from metrolab.clock import Clock, SystemClock

HEED_EVERY_S = 0.02


class Retake(Exception):
    """The operator wants the last reading taken again, or its whole block."""

    def __init__(self, reason: str, by: str, *, whole: bool) -> None:
        super().__init__(reason)
        self.by, self.whole = by, whole


class Controls:
    def __init__(self) -> None:
        self.stopping = self.pausing = False
        self.retake: Retake | None = None
        # The run's own account: it stands still between two steps; it is among a block's readings.
        self.paused = self.in_block = False
        self._deaf = False

    def heed_stop(self) -> None:
        """Acts as Ctrl-C does, and only once, so that nothing comes between it and the stop command."""
        if self.stopping and not self._deaf:
            self._deaf = True
            raise KeyboardInterrupt

    def heed_retake(self) -> None:
        if self.in_block and (retake := self.retake) is not None:
            self.retake = None
            raise retake

    @contextmanager
    def undisturbed(self) -> Iterator[None]:
        before, self._deaf = self._deaf, True
        try:
            yield
        finally:
            self._deaf = before

    @contextmanager
    def among_readings(self) -> Iterator[None]:
        self.in_block = True
        try:
            yield
        finally:
            self.in_block = False


class HeedingClock:
    """Whatever waits or polls looks at the clock, so this is where a stop reaches it."""

    def __init__(self, clock: Clock, controls: Controls) -> None:
        self._clock, self._heed = clock, controls.heed_stop
        self.is_real = isinstance(clock, SystemClock)

    def now(self) -> datetime:
        return self._clock.now()

    def monotonic(self) -> float:
        self._heed()
        return self._clock.monotonic()

    def sleep(self, seconds: float) -> None:
        if self.is_real:
            end = self._clock.monotonic() + seconds
            while (seconds := end - self.monotonic()) > HEED_EVERY_S:
                self._clock.sleep(HEED_EVERY_S)
        self._heed()
        self._clock.sleep(seconds)
