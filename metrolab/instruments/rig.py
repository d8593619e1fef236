"""Opening a rig: each role's driver is found, checked, connected and identified."""

import secrets
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from metrolab import plugins
from metrolab.clock import Clock, SystemClock, VirtualClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.errors import InputError, suggest
from metrolab.instruments.driver import Bench, Driver, Opener, Station
from metrolab.instruments.roles import ROLES
from metrolab.lab.job import AnyJob
from metrolab.lab.rigfile import RigFile
from metrolab.lab.schema import Model


@dataclass(frozen=True)
class Rig:
    instruments: dict[str, Any]
    clock: Clock
    dialogue: Dialogue
    seed: int | None = None


def _driver_for(file: RigFile, role: str) -> tuple[Opener, Model] | None:
    """How to open a role, with its checked options; None for `driver: sim`."""
    slot, document, place = file.settings.instruments[role], file.document, ("instruments", role)
    if slot.driver == "sim":
        if slot.options or slot.address not in (None, "sim"):
            raise document.error("driver 'sim' takes no address or options; use `simulation:`.", *place)
        return None
    if slot.driver not in plugins.installed("driver"):
        advice = suggest(slot.driver, [*plugins.installed("driver"), "sim"])
        raise document.error(f"no driver named '{slot.driver}' is installed. {advice}", *place, "driver")
    driver: Driver = plugins.load("driver", slot.driver)
    if ROLES[role] not in driver.roles:
        can = ", ".join(name for name, kind in ROLES.items() if kind in driver.roles)
        raise document.error(f"'{slot.driver}' cannot fill this role, only: {can}.", *place, "driver")
    if driver.needs_address and slot.address is None:
        raise document.error("needs an address, such as COM3, ASRL3::INSTR or socket://host:port.", *place)
    if not driver.needs_address and slot.address not in (None, "sim"):
        raise document.error(f"'{slot.driver}' takes no address.", *place, "address")
    opener = driver.roles[ROLES[role]]
    return opener, document.validate(opener.options, slot.options, *place)


def make_bench(file: RigFile, job: AnyJob, seed: int | None, clock: Clock) -> tuple[Bench, int]:
    bench_type: type[Bench] = plugins.load("bench", job.procedure)
    simulation = file.document.validate(bench_type.simulation_type, file.settings.simulation, "simulation")
    seed = next(s for s in (seed, simulation.seed, secrets.randbelow(10**9)) if s is not None)
    if seed < 0:
        raise InputError("a seed cannot be negative.")
    return bench_type(job, simulation, seed, clock), seed


@contextmanager
def open_rig(
    file: RigFile, roles: Collection[str], job: AnyJob, dialogue: Dialogue, seed: int | None = None
) -> Iterator[Rig]:
    """Opens these roles, and the environment if the rig has one. Nothing moves."""
    for role in file.settings.instruments:
        if role not in ROLES:
            raise file.document.error(f"unknown role. {suggest(role, ROLES)}", "instruments", role)
    if absent := [role for role in roles if role not in file.settings.instruments]:
        raise file.document.error(f"this job also needs: {', '.join(absent)}.", "instruments")
    slots = {
        role: slot for role, slot in file.settings.instruments.items() if role in (*roles, "environment")
    }
    drivers = {role: _driver_for(file, role) for role in slots}

    # One real connection is enough to need real time, and a real person.
    on_bench = any(slot.simulated for slot in slots.values())
    connected = any(slot.address is not None and not slot.simulated for slot in slots.values())
    clock: Clock = VirtualClock() if on_bench and not connected else SystemClock()
    bench, seed = make_bench(file, job, seed, clock) if on_bench else (None, None)
    dialogue = replace(dialogue, hands=None if connected else bench)

    with ExitStack() as resources:
        links: dict[str, Any] = {}
        instruments = {}
        for role, slot in slots.items():
            driver = drivers[role]
            if driver is None:
                assert bench is not None
                instruments[role] = bench.instrument(role)
                continue
            opener, options = driver
            has_device = slot.simulated and plugins.load("driver", slot.driver).needs_address
            if has_device and slot.driver not in plugins.installed("device"):
                raise file.document.error(
                    f"'{slot.driver}' has no simulated device; use `driver: sim`.", "instruments", role
                )
            port = plugins.load("device", slot.driver)(bench, role, options.plain()) if has_device else None
            station = Station(
                role, slot.address, clock, dialogue, port, resources, links, file.document.beside
            )
            instruments[role] = opener.open(options, station)
        yield Rig(instruments, clock, dialogue, seed)
