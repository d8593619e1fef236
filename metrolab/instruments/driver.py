"""What a driver or a simulated bench gives to the core, and what it gets in return."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from metrolab.clock import Clock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import SimulatedHands
from metrolab.files.schema import Model
from metrolab.instruments.addresses import is_usb, place_of, usb_port
from metrolab.instruments.roles import Instrument
from metrolab.instruments.simulation_block import FaultKind, Simulation, StagedFault
from metrolab.instruments.wire import Way, WireLog
from metrolab.messages import Message

OptionsT = TypeVar("OptionsT", bound=Model)


class Port(Protocol):
    """Carries bytes to and from an instrument: a serial line, a socket, or a simulated device.

    A driver that uses `open_link` never sees one. Every method raises OSError if the connection fails.
    """

    def write(self, data: bytes) -> None:
        """Sends all of `data`."""

    def read(self, wait: bool) -> bytes:
        """Gives whatever has arrived, which may be nothing. With `wait`, it first waits a few milliseconds for it."""

    def close(self) -> None:
        """Gives the connection back, so that another program can open it."""


class SharedLink(Protocol):
    """What the core needs of a driver's link, in order to recover from a fault."""

    bytes_heard: int

    def reconnect(self) -> None:
        """Closes the port and opens it again."""

    def wait_out(self) -> None:
        """Waits for a missing reply, and drops it."""

    def close(self) -> None: ...


@dataclass(frozen=True)
class Station:
    """One instrument's place in a rig. The core makes it, and hands it to the driver's constructor.

    Most drivers only pass it on to `open_link`. The others use these members:

    - `role` and `address` are as in the rig file, and `name` has both, for the text of an error.
    - `clock` is the time. Wait with `clock.sleep`, so that a simulated run is quick and a stop is heeded.
    - `dialogue` asks the operator, for an instrument that a person works.
    - `resources` is an `ExitStack` for whatever must be closed. It is closed with the rig, and also before an
      instrument that has no link is opened again.
    - `beside(address)` gives the path that an address means, since a path is relative to the rig file.
    - `again` is true when the instrument is opened again after a fault.
    - `simulated` is None for a real instrument. With `address: sim` it is what the driver's entry point in
      `metrolab.devices` gave: a `Port` with a method `open`, or what stands in for a maker's library.

    `links`, `place`, `wire`, `log` and `port_name` are for `open_link`.
    """

    role: str
    address: str | None
    clock: Clock
    dialogue: Dialogue
    simulated: object = None
    resources: ExitStack = field(default_factory=ExitStack)
    # Common to the whole rig, so that two axes of one controller can share its link.
    links: dict[str, SharedLink] = field(default_factory=dict)
    beside: Callable[[str], Path] = Path
    wire: WireLog | None = None
    again: bool = False

    @property
    def name(self) -> str:
        """The role and the address, such as "table (COM3)"."""
        return f"{self.role} ({self.address})" if self.address else self.role

    @cached_property
    def place(self) -> str:
        """Its key among the `links`. It is the same for every spelling of one address."""
        return self.role if self.simulated is not None or self.address is None else place_of(self.address)

    def port_name(self) -> str:
        """Gives the address to open. For `usb:` and a serial number, that is the port where the adapter is now.

        Raises `LinkLost` if there is no such adapter.
        """
        assert self.address is not None
        return usb_port(self.address) if is_usb(self.address) else self.address

    def log(self, way: Way, data: bytes) -> None:
        """Adds `data` to the run's wire log. `way` is the mark of its line, such as ">" for sent."""
        if self.wire is not None:
            self.wire.note(self.role, way, data)


@dataclass(frozen=True)
class Opener(Generic[OptionsT]):
    """Says how a driver fills one role.

    `options` is a `Model` with the keys that the rig file may give for the instrument; for none, give `Model` itself.
    `open` is called as `open(options, station)` with the checked keys and a `Station`, and gives the instrument. It is
    usually the instrument's class. It connects and asks who is there, and must move nothing, since it is called again
    after every fault of the link.
    """

    options: type[OptionsT]
    open: Callable[[OptionsT, Station], Instrument]


@dataclass(frozen=True)
class Driver:
    """A driver. Name it in the entry point group `metrolab.drivers`; that name is what a rig gives as `driver`.

    `roles` has an `Opener` for each role that it can fill, under the role's class, such as `RotaryTable`.
    `needs_address` is false if the rig file is to give no `address`. `needs_person` is true if a person works the
    instrument, so that it cannot serve a run that nobody watches.
    """

    # Each has options of its own type.
    roles: Mapping[type, Opener[Any]]
    needs_address: bool = True
    needs_person: bool = False


class FaultyDevice(Protocol):
    """A simulated device that can be given faults."""

    @property
    def fault_kinds(self) -> tuple[FaultKind, ...]: ...

    def stage(self, fault: StagedFault) -> None:
        """Keeps a fault for later."""

    def inject(self, kind: FaultKind, lasts_s: float | None = None) -> None:
        """Begins a fault now."""


class AnyBench(SimulatedHands, Protocol):
    """What the core uses of a simulated bench. `simulation.bench.Bench` explains the members.

    Its class has a `simulation_type`, and is called with the job, that block, the seed and the clock.
    """

    @property
    def simulation(self) -> Simulation: ...

    def instrument(self, role: str) -> Instrument: ...

    def serve(self) -> list[str]: ...

    def state(self) -> dict[str, object]: ...

    def restore(self, state: Mapping[str, object], elapsed_s: float) -> None: ...


def lacks_role(procedure: str, role: str) -> str:
    """Gives the text for a bench that has no instrument for a role."""
    return Message(
        "simulation.bench_lacks_role",
        "the simulated bench of the procedure '{procedure}' has no {role}. Leave it out of the rig, or use a job "
        "whose bench has one.",
        procedure=procedure,
        role=role,
    )
