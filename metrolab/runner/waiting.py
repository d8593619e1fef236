"""Long waits: for a soak to pass, and for the room to come within its limits."""

from collections.abc import Iterator
from contextlib import contextmanager

from metrolab.clock import Clock
from metrolab.errors import Stopped
from metrolab.record.recorder import Recorder
from metrolab.runner.progress import StepCounter
from metrolab.runner.room import RoomWatch

_TICK_S = 1.0


class RoomLeft(Exception):
    """The room left its limits while a block was measured."""


class OutOfTime(Stopped):
    """The time by which the run was to finish has come."""


def span(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min" if minutes else f"{seconds:.0f} s"


class Waiting:
    def __init__(
        self, clock: Clock, room: RoomWatch, counter: StepCounter, recorder: Recorder, deadline: float | None
    ) -> None:
        self._clock, self._room, self._counter, self._recorder = clock, room, counter, recorder
        self._deadline = deadline

    def require_time(self) -> None:
        if self._deadline is not None and self._clock.monotonic() >= self._deadline:
            raise OutOfTime("its finish-by time came.")

    def require_room(self, *, now: bool = False) -> None:
        if problem := self._room.look("measuring", now=now):
            raise RoomLeft(problem)

    def before_step(self) -> None:
        self.require_time()
        self.require_room()

    def soak(self, title: str, seconds: float) -> Iterator[float]:
        """Gives the seconds left, once a minute."""
        end, told = self._clock.monotonic() + seconds, None
        with self._shown_as(title):
            while (left := end - self._clock.monotonic()) > 0:
                if told is None or told - left >= 60:
                    yield (told := left)
                self._room.look("soak")
                self._tick("Set-up", title, left)

    def for_the_room(self, longest_s: float) -> float:
        """Gives how long it waited."""
        began = self._clock.monotonic()
        with self._shown_as(self._room.problem or ""):
            while problem := self._room.look("paused"):
                if (left := began + longest_s - self._clock.monotonic()) <= 0:
                    raise Stopped(
                        f"after {span(longest_s)} of waiting (`room_wait`), {problem}. To measure all the same, "
                        "with a deviation, start a job that has `room_limits: note`."
                    )
                self._tick("Paused", f"{problem}; it waits at most", left)
        return self._clock.monotonic() - began

    def _tick(self, stage: str, title: str, left: float) -> None:
        self.require_time()
        self._counter.show(stage, title, left)
        self._clock.sleep(max(min(left, _TICK_S), 1e-6))

    @contextmanager
    def _shown_as(self, reason: str) -> Iterator[None]:
        self._recorder.waiting(reason)
        yield
        self._recorder.waiting(None)
