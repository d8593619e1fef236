"""The base of a bench that was written for the first release. A new bench uses `metrolab.extend.benches.Bench`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import cast

from metrolab.extend import AnyJob, Clock, Instrument, Prompt
from metrolab.extend.benches import Bench, Simulation


class BaseBench(ABC):
    """Borrows from a `Bench` without being one, so that no name of a subclass's own can clash with a later one."""

    def __init__(self, simulation: Simulation, seed: int, clock: Clock) -> None:
        self.clock, self.simulation = clock, simulation
        # The first release did not hand the job to the base.
        self.__base = Bench[None](cast(AnyJob, None), simulation, seed, clock)
        self.room, self._random = self.__base.room, self.__base.random

    def state(self) -> dict[str, object]:
        return {}

    def restore(self, state: Mapping[str, object], elapsed_s: float) -> None:
        self.__base.restore({}, elapsed_s)

    def serve(self) -> list[str]:
        return []

    def instrument(self, role: str) -> Instrument:
        return self.room if role == "environment" else self._instrument(role)

    def display(self, role: str, unit: str) -> float:
        return self.__base.display("environment", unit)

    def answer(self, prompt: Prompt) -> str:
        return self.__base.answer(prompt)

    @abstractmethod
    def _instrument(self, role: str) -> Instrument:
        """Gives the instrument for `driver: sim`."""
