"""What every bench has: a clock, a room, a source of chance, an operator, and a way to outlast its process."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from random import Random
from typing import Any

from metrolab.extend import Clock, Instrument, Prompt
from metrolab_sim.benches.room import Room


class BaseBench(ABC):
    def __init__(self, simulation: Any, seed: int, clock: Clock) -> None:
        self.clock, self.simulation = clock, simulation
        self.room = Room(simulation.room, clock)
        self._random = Random(seed)

    def state(self) -> dict[str, Any]:
        return {}

    def restore(self, state: Mapping[str, Any], elapsed_s: float) -> None:
        """The truth is drawn by now. The noise must not repeat that from before the break."""
        self._random.seed(f"{self._random.random()} {elapsed_s}")
        self.room.began -= elapsed_s

    def serve(self) -> list[str]:
        """For a bench whose client is another process, which has no simulated operator. Gives advice for it."""
        return []

    def instrument(self, role: str) -> Instrument:
        return self.room if role == "environment" else self._instrument(role)

    def display(self, role: str, unit: str) -> float:
        """The one number that an instrument shows, for a device that sends it."""
        return self.room.conditions().temperature_c

    def answer(self, prompt: Prompt) -> str:
        """The item has just come in, all is well with it, and an odd reading is what the display showed."""
        if prompt.topic == "read" and prompt.about["role"] == "environment":
            return self.room.shown(prompt.about["quantity"])
        if prompt.topic == "soak":
            return "0"
        return "yes" if prompt.kind == "yes_no" else prompt.default or ""

    @abstractmethod
    def _instrument(self, role: str) -> Instrument:
        """For `driver: sim`."""
