"""Opening a rig: each role's driver is found, checked, connected and identified."""

import secrets
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple, cast

from metrolab import plugins
from metrolab.clock import Clock, SystemClock, VirtualClock
from metrolab.dialogue.controls import Controls, HeedingClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.errors import InputError, InstrumentError, suggest
from metrolab.files.schema import Model
from metrolab.instruments.addresses import place_of
from metrolab.instruments.connection import Connection
from metrolab.instruments.driver import AnyBench, Driver, FaultyDevice, SharedLink, Station, lacks_role
from metrolab.instruments.known_roles import role_named, role_names
from metrolab.instruments.locks import is_served
from metrolab.instruments.replayed import ReplayedPort
from metrolab.instruments.roles import Instrument
from metrolab.instruments.simulation_block import Simulation
from metrolab.instruments.simulators import is_simulator
from metrolab.instruments.supervised import Supervised, Watch
from metrolab.instruments.travel import travel_of
from metrolab.instruments.wire import WireLog, logged_events
from metrolab.lab.job import AnyJob
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message, key_with_title


@dataclass(frozen=True)
class World:
    """How a rig's clock and its simulated bench are to start."""

    # The job that the bench is to suit. It is asked for only if there is a bench.
    job: Callable[[], AnyJob]
    seed: int | None = None
    not_before: datetime | None = None
    # For a run that is resumed: when it began, and the bench's last state.
    began: datetime | None = None
    state: Mapping[str, object] = field(default_factory=dict)
    # Stands in for the rig's own choice.
    clock: Clock | None = None
    controls: Controls = field(default_factory=Controls)


class Opening(NamedTuple):
    """A driver's function that opens one role, and the checked options that it is to be given."""

    open: Callable[[Model, Station], Instrument]
    options: Model


def _roles_of(driver: Driver) -> Iterator[str]:
    for name in role_names():
        # Another plug-in's broken role is not this rig's problem.
        with suppress(InputError):
            if role_named(name).interface in driver.roles:
                yield name


def driver_for(file: RigFile, role: str) -> Opening | None:
    """How to open a role, with its checked options; None for `driver: sim`."""
    slot, document, place = file.settings.instruments[role], file.document, ("instruments", role)
    if role not in role_names():
        raise document.error(
            Message("rig.unknown_role", "unknown role. {advice}", advice=suggest(role, role_names())), *place
        )
    if slot.driver == "sim":
        if slot.options or slot.address not in (None, "sim"):
            raise document.error(
                Message(
                    "rig.sim_takes_nothing", "driver 'sim' takes no address or options; use `simulation:`."
                ),
                *place,
            )
        return None
    if slot.driver not in plugins.installed("driver"):
        advice = suggest(slot.driver, [*plugins.installed("driver"), "sim"])
        raise document.error(
            Message(
                "rig.unknown_driver",
                "no driver named '{driver}' is installed. {advice}",
                driver=slot.driver,
                advice=advice,
            ),
            *place,
            "driver",
        )
    driver: Driver = plugins.load("driver", slot.driver)
    if role_named(role).interface not in driver.roles:
        can = ", ".join(_roles_of(driver))
        raise document.error(
            Message(
                "rig.driver_cannot_fill_role",
                "'{driver}' cannot fill this role, only: {roles}.",
                driver=slot.driver,
                roles=can,
            ),
            *place,
            "driver",
        )
    if driver.needs_address and slot.address is None:
        raise document.error(
            Message(
                "rig.needs_address", "needs an address, such as COM3, ASRL3::INSTR or socket://host:port."
            ),
            *place,
        )
    if not driver.needs_address and slot.address not in (None, "sim"):
        raise document.error(
            Message("rig.takes_no_address", "'{driver}' takes no address.", driver=slot.driver),
            *place,
            "address",
        )
    opener = driver.roles[role_named(role).interface]
    return Opening(opener.open, document.validate(opener.options, slot.options, *place))


def chosen_roles(file: RigFile, roles: Collection[str]) -> list[str]:
    """These, and the environment if the rig has one. Their keys are checked, without connecting."""
    slots = file.settings.instruments
    chosen = [role for role in slots if role in (*roles, "environment") or role not in role_names()]
    for role in chosen:
        driver_for(file, role)
        travel_of(file, role)
    if absent := [role for role in roles if role not in slots]:
        raise file.document.error(
            Message("rig.lacks_roles", "this job also needs: {roles}.", roles=", ".join(absent)),
            "instruments",
        )
    return chosen


def is_connected(file: RigFile, roles: Collection[str]) -> bool:
    """One real connection is enough to need real time, and a real person."""
    slots = [file.settings.instruments[role] for role in roles]
    return file.replay is None and any(slot.address is not None and not slot.on_bench for slot in slots)


def runs_in_no_time(file: RigFile, roles: Collection[str]) -> bool:
    on_bench = any(file.settings.instruments[role].on_bench for role in roles)
    return (on_bench or file.replay is not None) and not is_connected(file, roles)


def make_bench(file: RigFile, job: AnyJob, seed: int | None, clock: Clock) -> tuple[AnyBench, int]:
    bench_type = plugins.load("bench", job.procedure)
    simulation = file.document.validate(bench_type.simulation_type, file.settings.simulation, "simulation")
    seed = next(s for s in (seed, simulation.seed, secrets.randbelow(10**9)) if s is not None)
    if seed < 0:
        raise InputError(Message("simulation.negative_seed", "a seed cannot be negative."))
    return bench_type(job, simulation, seed, clock), seed


@contextmanager
def _placed_at(file: RigFile, role: str) -> Iterator[None]:
    """Gives what a bench refuses the line of this role in the rig file."""
    try:
        yield
    except InputError as error:
        raise file.document.error(str(error), "instruments", role) from None


def _straight_on_bench(file: RigFile, role: str, bench: AnyBench, procedure: str) -> Instrument:
    with _placed_at(file, role):
        instrument = bench.instrument(role)
        # A bench of the first release may give one and the same instrument for every role.
        if not any(hasattr(instrument, name) for name in role_named(role).declared - {"stop"}):
            raise InputError(lacks_role(procedure, role))
    return instrument


def make_device(file: RigFile, role: str, bench: AnyBench, elapsed_s: float = 0.0) -> object:
    """The simulated device of a role's driver, with the faults that are staged for it and not yet past."""
    slot, found = file.settings.instruments[role], driver_for(file, role)
    if found is None or slot.driver not in plugins.installed("device"):
        raise file.document.error(
            Message(
                "simulation.no_device",
                "'{driver}' has no simulated device; use `driver: sim`.",
                driver=slot.driver,
            ),
            "instruments",
            role,
        )
    with _placed_at(file, role):
        device: object = plugins.load("device", slot.driver)(bench, role, found.options.plain())
    for index, fault in enumerate(bench.simulation.faults):
        if fault.role == role and fault.kind not in (can := getattr(device, "fault_kinds", ())):
            problem = Message(
                "simulation.unknown_fault",
                "'{driver}' cannot have this fault, only: {faults}.",
                driver=slot.driver,
                faults=", ".join(can) or "none",
            )
            raise file.document.error(problem, "simulation", "faults", index)
        if fault.role == role and (not elapsed_s or (fault.at or 0) > elapsed_s):
            cast(FaultyDevice, device).stage(
                fault.model_copy(update={"at": fault.at and fault.at - elapsed_s})
            )
    return device


def _require_devices_for_faults(file: RigFile, simulation: Simulation) -> None:
    for index, fault in enumerate(simulation.faults):
        slot = file.settings.instruments.get(fault.role)
        if slot is None or slot.driver in ("sim", "manual"):
            problem = Message(
                "simulation.fault_needs_device",
                "needs a real driver with `address: sim` as the {role}.",
                role=key_with_title("role", fault.role),
            )
            raise file.document.error(problem, "simulation", "faults", index)


class Rig:
    """With no file it has no instruments, for a job that only reads files."""

    def __init__(
        self, dialogue: Dialogue, world: World, file: RigFile | None = None, roles: Collection[str] = ()
    ) -> None:
        self.file = file
        self._events = logged_events(file.replay) if file and file.replay else []
        start = (
            self._events[0].time
            if self._events
            else max(datetime.now(UTC), world.not_before or datetime.now(UTC))
        )
        clock = world.clock or (VirtualClock if file and runs_in_no_time(file, roles) else SystemClock)(start)
        self.controls, self.clock = world.controls, HeedingClock(clock, world.controls)
        self.wire = WireLog(self.clock)
        self.watch = Watch(self.clock, file.settings.patience if file else 0)
        self.instruments: dict[str, Supervised] = {}
        # What stands in for each real instrument: a simulated device, a pyvisa-sim file, a replay, or None.
        self.devices: dict[str, object] = {}
        self.bench: AnyBench | None = None
        self._bench_procedure = ""
        self.seed: int | None = None
        self._links: dict[str, SharedLink] = {}
        self._elapsed_s = (self.clock.now() - world.began).total_seconds() if world.began else 0.0
        if file and any(file.settings.instruments[role].on_bench for role in roles):
            job = world.job()
            self._bench_procedure = job.procedure
            self.bench, self.seed = make_bench(file, job, world.seed, clock)
            _require_devices_for_faults(file, self.bench.simulation)
            if world.began is not None:
                self.bench.restore(world.state, self._elapsed_s)
        self.dialogue = replace(
            dialogue, hands=self.bench if file and not is_connected(file, roles) else None
        )

    def connect(self, role: str, registered_serial: str | None = None) -> Connection:
        """Opens and identifies one instrument. Nothing moves."""
        file = self.file
        assert file is not None
        slot, found = file.settings.instruments[role], driver_for(file, role)
        self.devices[role] = None if found is None else self._stand_in(file, role)
        station = Station(
            role,
            slot.address,
            self.clock,
            self.dialogue,
            self.devices[role],
            ExitStack(),
            self._links,
            file.document.beside,
            self.wire,
        )
        connection = Connection(
            partial(found.open, found.options) if found else partial(self._open_on_bench, file), station
        )
        self.watch.connections.append(connection)
        connection.open()
        if slot.serial is not None and found is not None:
            connection.require_serial(slot.serial, Message("rig.the_rig", "the rig"))
        elif registered_serial and connection.instrument.identity.serial and not slot.in_memory:
            connection.require_serial(registered_serial, Message("rig.the_register", "the register"))
        self.instruments[role] = Supervised(connection, self.watch, travel_of(file, role))
        return connection

    @property
    def is_simulated(self) -> bool:
        """Whether any open instrument is, by what it says of itself or by where it is connected."""
        return any(
            is_simulator(each.instrument.identity)
            or getattr(each.link, "is_simulated", False)
            or is_served(each.station.address or "")
            for each in self.watch.connections
        )

    def _open_on_bench(self, file: RigFile, station: Station) -> Instrument:
        assert self.bench is not None
        return _straight_on_bench(file, station.role, self.bench, self._bench_procedure)

    def _stand_in(self, file: RigFile, role: str) -> object:
        slot = file.settings.instruments[role]
        if not plugins.load("driver", slot.driver).needs_address:
            return None
        if file.replay is not None:
            return self._replayed(file, role)
        if slot.address == "pyvisa-sim":
            if slot.driver not in plugins.installed("visa_file"):
                raise file.document.error(
                    Message(
                        "simulation.no_visa_file", "'{driver}' has no pyvisa-sim file.", driver=slot.driver
                    ),
                    "instruments",
                    role,
                    "address",
                )
            return plugins.load("visa_file", slot.driver)
        return make_device(file, role, self.bench, self._elapsed_s) if slot.on_bench and self.bench else None

    def _replayed(self, file: RigFile, role: str) -> ReplayedPort:
        slots = file.settings.instruments
        # A shared link is logged under the first role that opened it.
        for other, port in self.devices.items():
            if (
                port
                and not slots[role].in_memory
                and place_of(slots[other].address or "") == place_of(slots[role].address or "")
            ):
                self._links[role] = self._links[other]
                return cast(ReplayedPort, port)
        if not any(event.role == role for event in self._events):
            raise InputError(
                Message(
                    "replay.lacks_role",
                    "{path}: holds nothing of the {role}. Only instruments that speak bytes are logged.",
                    path=file.replay,
                    role=key_with_title("role", role),
                )
            )
        return ReplayedPort(role, self._events, self.clock)

    def stop_axes(self) -> None:
        """Stops everything that moves. One dead link does not keep the others running."""
        problems = []
        for role, instrument in self.instruments.items():
            try:
                with self.controls.undisturbed():
                    getattr(instrument, "stop", lambda: None)()
            except InstrumentError as error:
                problems.append(
                    Message(
                        "rig.may_still_move",
                        "The {role} may still be moving; stop it by hand. {error}",
                        role=key_with_title("role", role),
                        error=error,
                    )
                )
        # Only now: a terminal that has been closed cannot be written to.
        for problem in problems:
            self.dialogue.operator.tell(problem, warning=True)

    def look(self) -> None:
        """Reads what helps to align, while a person is being waited for. No result rests on it."""
        with self.wire.aside():
            for instrument in self.instruments.values():
                instrument.glimpse()

    def forget_hands(self) -> None:
        """After a break, nothing is known of where a hand has left things."""
        for connection in self.watch.connections:
            if connection.instrument.identity.by_hand:
                connection.open()

    def close(self) -> None:
        with ExitStack() as stack:
            stack.callback(self.wire.close)
            for link in self._links.values():
                stack.callback(link.close)
            for connection in self.watch.connections:
                stack.callback(connection.close)


@contextmanager
def open_rig(
    file: RigFile,
    roles: Collection[str],
    dialogue: Dialogue,
    world: World,
    serials: Mapping[str, str | None] | None = None,
) -> Iterator[Rig]:
    """Opens these roles, and the environment if the rig has one. `serials` are the register's."""
    chosen = chosen_roles(file, roles)
    with closing(Rig(dialogue, world, file, chosen)) as rig:
        for role in chosen:
            rig.connect(role, (serials or {}).get(role))
        yield rig
