"""Long waits: for a soak to pass, for the room to come within its limits, and for a pause to end."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from metrolab.dialogue.controls import HEED_EVERY_S
from metrolab.errors import Stopped
from metrolab.instruments.rig import Rig
from metrolab.messages import Message
from metrolab.record import entries
from metrolab.record.recorder import Recorder
from metrolab.runner.progress import StepCounter
from metrolab.runner.room import RoomWatch

_TICK_S = 1.0

SET_UP = Message("run.set_up", "Set-up")


class RoomLeft(Exception):
    """The room left its limits while a block was measured."""


class OutOfTime(Stopped):
    """The time by which the run was to finish has come."""


def span(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours:
        return f"{hours} h {minutes} min"  # no message
    return f"{minutes} min" if minutes else f"{seconds:.0f} s"  # no message


class Waiting:
    def __init__(
        self, rig: Rig, room: RoomWatch, counter: StepCounter, recorder: Recorder, deadline: float | None
    ) -> None:
        self._clock, self._room, self._counter, self._recorder = rig.clock, room, counter, recorder
        self._controls, self._deadline = rig.controls, deadline

    def require_time(self) -> None:
        if self._deadline is not None and self._clock.monotonic() >= self._deadline:
            raise OutOfTime(Message("run.out_of_time", "its finish-by time came."))

    def require_room(self, *, now: bool = False) -> None:
        if problem := self._room.look("measuring", now=now):
            raise RoomLeft(problem)

    def before_step(self) -> None:
        if self._controls.pausing:
            self._pause()
        self._controls.heed_retake()
        self.require_time()
        self.require_room()

    def _pause(self) -> None:
        """In real time, even on a virtual clock: it ends when the operator says so."""
        controls, began = self._controls, self._clock.monotonic()
        self._recorder.append(
            entries.Incident("pause", Message("run.paused_by_operator", "Paused by the operator."))
        )
        with self._shown_as(Message("run.waiting_for_operator", "paused by the operator")):
            controls.paused = True
            try:
                # A block cannot span a room that has left its limits. The pause then goes on in its retake.
                while controls.pausing and not self._room.look("measuring"):
                    self.require_time()
                    controls.heed_stop()
                    time.sleep(HEED_EVERY_S)
            finally:
                controls.paused = False
        if not controls.pausing:
            self._recorder.append(
                entries.Incident(
                    "continued",
                    Message(
                        "run.continued",
                        "Continued after {pause}.",
                        pause=span(self._clock.monotonic() - began),
                    ),
                )
            )

    def soak(self, title: str, seconds: float) -> Iterator[float]:
        """Gives the seconds left, once a minute."""
        end, told = self._clock.monotonic() + seconds, None
        with self._shown_as(title):
            while (left := end - self._clock.monotonic()) > 0:
                if told is None or told - left >= 60:
                    yield (told := left)
                self._room.look("soak")
                self._tick(SET_UP, title, left)

    def for_the_room(self, longest_s: float) -> float:
        """Gives how long it waited."""
        began = self._clock.monotonic()
        with self._shown_as(self._room.problem or ""):
            while problem := self._room.look("paused"):
                if (left := began + longest_s - self._clock.monotonic()) <= 0:
                    raise Stopped(
                        Message(
                            "room.waited_too_long",
                            "after {waited} of waiting (`room_wait`), {cause}. To measure all the same, with a "
                            "deviation, start a job that has `room_limits: note`.",
                            waited=span(longest_s),
                            cause=problem,
                        )
                    )
                self._tick(
                    Message("run.stage_paused", "Paused"),
                    Message("room.waits_at_most", "{cause}; it waits at most", cause=problem),
                    left,
                )
        return self._clock.monotonic() - began

    def _tick(self, stage: str, title: str, left: float) -> None:
        self.require_time()
        self._counter.show(stage, title, left)
        self._clock.sleep(max(min(left, _TICK_S), 1e-6))

    @contextmanager
    def _shown_as(self, reason: str) -> Iterator[None]:
        self._recorder.append(entries.Waits(reason))
        yield
        self._recorder.append(entries.Waits(None))
