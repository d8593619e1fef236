"""What a driver or a simulated bench gives to the core, and what it gets in return."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Protocol

from metrolab.clock import Clock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import SimulatedHands
from metrolab.instruments.roles import Instrument
from metrolab.lab.job import AnyJob
from metrolab.lab.schema import Model, Whole


class Port(Protocol):
    """Bytes to and from an instrument. Failures are raised as OSError."""

    def write(self, data: bytes) -> None: ...

    def read(self, wait: bool) -> bytes:
        """Whatever has arrived, which may be nothing. With `wait`, gives it a few milliseconds to come."""

    def close(self) -> None: ...


@dataclass(frozen=True)
class Station:
    """One instrument's place in a rig."""

    role: str
    address: str | None
    clock: Clock
    dialogue: Dialogue
    # With `address: sim`, the simulated device: a Port, or what stands in for a maker's library.
    simulated: Any = None
    # Closed with the rig.
    resources: ExitStack = field(default_factory=ExitStack)
    # Common to the whole rig, so that two axes of one controller can share its link.
    links: dict[str, Any] = field(default_factory=dict)
    # For an address that is a path, which is relative to the rig file.
    beside: Callable[[str], Path] = Path


@dataclass(frozen=True)
class Opener:
    """How a driver fills one role: its keys in the rig file, and a function that connects and identifies."""

    options: type[Model]
    open: Callable[[Any, Station], Instrument]


@dataclass(frozen=True)
class Driver:
    roles: Mapping[type, Opener]
    needs_address: bool = True


class Simulation(Model):
    """A rig's `simulation` block. Each bench adds its own hidden errors."""

    seed: Whole | None = None


class Bench(SimulatedHands, Protocol):
    """A simulated world, built for one job. Only tests may look at its truth."""

    simulation_type: ClassVar[type[Simulation]]

    def __init__(self, job: AnyJob, simulation: Any, seed: int, clock: Clock) -> None: ...

    def instrument(self, role: str) -> Instrument:
        """The role straight on the bench, for `driver: sim`."""
