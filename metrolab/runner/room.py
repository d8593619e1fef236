"""Logs the room while a run goes on."""

from typing import Literal

from metrolab.clock import Clock
from metrolab.instruments.roles import Environment
from metrolab.lab.room import PART, RoomReading
from metrolab.record.recorder import Recorder

_SENSOR_EVERY_S = 60.0
_PERSON_EVERY_S = 1800.0


class RoomLog:
    def __init__(self, environment: Environment | None, clock: Clock, recorder: Recorder) -> None:
        self._environment = environment
        self._clock = clock
        self._recorder = recorder
        self.part: str | None = None
        self._due: dict[str, float] = {}

    def log(self, phase: Literal["soak", "measuring"], *, now: bool = False) -> None:
        """Takes a reading if one is due. Nobody is kept at a thermometer through a soak."""
        if self._environment is None:
            return
        by_hand = self._environment.identity.by_hand
        if (by_hand and phase == "soak") or not (now or self._clock.monotonic() >= self._due.get(phase, 0)):
            return
        conditions = self._environment.conditions()
        reading = RoomReading(
            time=self._clock.now(),
            temperature=conditions.temperature_c,
            humidity=conditions.humidity_percent,
            phase=phase,
            during=self.part,
        )
        self._recorder.logged(PART, reading)
        self._due[phase] = self._clock.monotonic() + (_PERSON_EVERY_S if by_hand else _SENSOR_EVERY_S)
