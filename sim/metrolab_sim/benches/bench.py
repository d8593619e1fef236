"""What every bench has: a clock, a room, a source of chance, and a way to outlast its process."""

from collections.abc import Mapping
from random import Random
from typing import Any

from metrolab.clock import Clock
from metrolab_sim.benches.room import Room


class BaseBench:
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
