"""Logs the room while a run goes on, and holds the run to the method's limits."""

from collections import deque
from collections.abc import Iterable

from metrolab.analysis.conditions import RoomLimits
from metrolab.clock import Clock
from metrolab.files.room import ROOM, Phase, RoomReading
from metrolab.instruments.roles import Environment
from metrolab.record.entries import Logged
from metrolab.record.recorder import Recorder

_SENSOR_EVERY_S = 60.0
_PERSON_EVERY_S = 1800.0
_HOUR_S = 3600.0


class RoomWatch:
    def __init__(
        self,
        environment: Environment | None,
        limits: RoomLimits | None,
        clock: Clock,
        recorder: Recorder,
        earlier: Iterable[RoomReading] = (),
    ) -> None:
        self._environment, self._clock, self._recorder = environment, clock, recorder
        self._by_hand = environment is not None and environment.identity.by_hand
        # Nobody is kept at a thermometer until the room recovers. What they typed becomes a deviation.
        self._limits = None if self._by_hand else limits
        now, count = clock.now(), clock.monotonic()
        self._last_hour = deque(
            (count + (each.time - now).total_seconds(), each.temperature) for each in earlier
        )
        self._due: dict[str, float] = {}
        self.part: str | None = None
        # What was wrong with the room at its last reading.
        self.problem: str | None = None

    @property
    def is_strict(self) -> bool:
        return self._limits is not None

    def look(self, phase: Phase, *, now: bool = False) -> str | None:
        """Takes a reading if one is due, and gives what is wrong with the room."""
        if self._environment is None or (self._by_hand and phase != "measuring"):
            return None
        if now or self._clock.monotonic() >= self._due.get(phase, 0):
            conditions, count = self._environment.conditions(), self._clock.monotonic()
            self._last_hour.append((count, conditions.temperature_c))
            while self._last_hour[0][0] < count - _HOUR_S:
                self._last_hour.popleft()
            self.problem = (
                self._limits.problem([value for _, value in self._last_hour]) if self._limits else None
            )
            reading = RoomReading(
                time=self._clock.now(),
                temperature=conditions.temperature_c,
                humidity=conditions.humidity_percent,
                # Nothing that is measured in such a room counts.
                phase="paused" if self.problem and phase == "measuring" else phase,
                during=self.part,
            )
            self._recorder.append(Logged(ROOM, reading.plain()))
            self._due[phase] = count + (_PERSON_EVERY_S if self._by_hand else _SENSOR_EVERY_S)
        return self.problem
