"""What a driver or a simulated bench gives to the core, and what it gets in return."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Protocol, Self

from pydantic import Field, model_validator

from metrolab.clock import Clock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import SimulatedHands
from metrolab.files.schema import AnyCase, In, Model, Whole
from metrolab.instruments.addresses import place_of
from metrolab.instruments.roles import Instrument
from metrolab.instruments.wire import WireLog
from metrolab.lab.job import AnyJob
from metrolab.messages import Message

FaultKind = Literal[
    "late", "stall", "babble", "streaming", "flagged", "lost_beam", "short_move", "dropped", "restart"
]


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
    # With `address: sim`, the simulated device: a Port that can `open`, or what stands in for a maker's library.
    simulated: Any = None
    # Closed with the rig; and before an instrument that has no link is opened again.
    resources: ExitStack = field(default_factory=ExitStack)
    # Common to the whole rig, so that two axes of one controller can share its link.
    links: dict[str, Any] = field(default_factory=dict)
    # For an address that is a path, which is relative to the rig file.
    beside: Callable[[str], Path] = Path
    wire: WireLog | None = None
    # It is being opened again, after a fault.
    again: bool = False

    @cached_property
    def place(self) -> str:
        """Its key among the `links`."""
        return self.role if self.simulated is not None or self.address is None else place_of(self.address)


@dataclass(frozen=True)
class Opener:
    """How a driver fills one role: its keys in the rig file, and a function that connects and identifies."""

    options: type[Model]
    open: Callable[[Any, Station], Instrument]


@dataclass(frozen=True)
class Driver:
    roles: Mapping[type, Opener]
    needs_address: bool = True
    # A person works it, so it cannot serve a run that nobody watches.
    needs_person: bool = False


class StagedFault(Model):
    """What is to go wrong with a simulated device, and when: after so many commands, or so long into the run."""

    role: Annotated[str, AnyCase]
    kind: Annotated[FaultKind, AnyCase]
    after: Annotated[Whole, Field(ge=0)] | None = None
    at: Annotated[float, Field(ge=0), In("s")] | None = None
    lasts: Annotated[float, Field(ge=0), In("s")] | None = None

    @model_validator(mode="after")
    def _one_moment(self) -> Self:
        if (self.after is None) == (self.at is None):
            raise ValueError(
                Message(
                    "simulation.fault_needs_one_moment",
                    "give either `after`, a number of commands, or `at`, a time",
                )
            )
        return self


class Simulation(Model):
    """A rig's `simulation` block. Each bench adds its own hidden errors."""

    seed: Whole | None = None
    faults: list[StagedFault] = Field(default_factory=list)


class Bench(SimulatedHands, Protocol):
    """A simulated world, built for one job. Only tests may look at its truth."""

    simulation_type: ClassVar[type[Simulation]]

    def __init__(self, job: AnyJob, simulation: Any, seed: int, clock: Clock) -> None: ...

    def instrument(self, role: str) -> Instrument:
        """The role straight on the bench, for `driver: sim`."""

    def serve(self) -> list[str]:
        """Is told that its client is another process, with no simulated operator. Gives advice for that."""

    def state(self) -> dict[str, Any]:
        """What has been moved on it. A real bench outlasts a crash; this is how a simulated one does."""

    def restore(self, state: Mapping[str, Any], elapsed_s: float) -> None:
        """Takes up a run that began so long ago, with new noise."""
