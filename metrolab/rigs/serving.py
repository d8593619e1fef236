"""A simulated bench on loopback ports, for any client."""

import select
import socket
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol, cast

from pydantic import ValidationError

from metrolab import plugins
from metrolab.calibrating.prepare import find_rig
from metrolab.clock import SystemClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import InputError
from metrolab.instruments.driver import AnyBench, Port
from metrolab.instruments.known_roles import role_named
from metrolab.instruments.locks import marked_as_simulated
from metrolab.instruments.rig import Rig, World, chosen_roles, make_bench, make_device
from metrolab.lab.folder import Lab
from metrolab.lab.job import AnyJob
from metrolab.lab.rigfile import RigFile, Slot
from metrolab.messages import Message, key_with_title
from metrolab.record.result import OpenData
from metrolab.rigs.check import bench_job, job_that_names

HOST = "127.0.0.1"
_POLL_S = 0.001


class _Device(Port, Protocol):
    """A simulated device that speaks bytes."""

    def open(self) -> None: ...


class _Socket:
    """One device's port. A new client takes the place of the last."""

    def __init__(self, device: _Device, listener: socket.socket) -> None:
        self.device, self.listener = device, listener
        self.client: socket.socket | None = None

    def serve(self, ready: list[socket.socket]) -> None:
        try:
            if self.listener in ready:
                self.hang_up()
                self.client = self.listener.accept()[0]
                self.client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.client.setblocking(False)
                self.device.open()
            elif self.client in ready and self.client is not None:
                if not (data := self.client.recv(65536)):
                    raise ConnectionResetError
                self.device.write(data)
            if (reply := self.device.read(False)) and self.client is not None:
                # A client that does not read loses bytes, as on a serial line.
                with suppress(BlockingIOError):
                    self.client.send(reply)
        except OSError:
            self.hang_up()

    def hang_up(self) -> None:
        if self.client is not None:
            self.client.close()
        self.client = None


@contextmanager
def listening(devices: Mapping[str, _Device], first_port: int = 0) -> Iterator[dict[str, int]]:
    """Serves the devices from one thread, since they share a bench. Gives each one's port."""
    done, sockets = threading.Event(), dict[str, _Socket]()

    def pump() -> None:
        while not done.is_set():
            ends = [
                end for each in sockets.values() for end in (each.listener, each.client) if end is not None
            ]
            ready = select.select(ends, [], [], _POLL_S)[0]
            for each in sockets.values():
                each.serve(ready)

    with ExitStack() as stack:
        for count, (role, device) in enumerate(devices.items()):
            port = first_port and first_port + count
            try:
                sockets[role] = _Socket(device, stack.enter_context(socket.create_server((HOST, port))))
            except (OSError, OverflowError) as error:
                raise InputError(
                    Message(
                        "serving.port_taken",
                        "port {port} cannot be opened ({cause}); choose another with --port.",
                        port=port,
                        cause=error,
                    )
                ) from error
            stack.callback(sockets[role].hang_up)
        thread = threading.Thread(target=pump, daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(done.set)
        yield {role: each.listener.getsockname()[1] for role, each in sockets.items()}


def _with_a_protocol(role: str, slot: Slot) -> Slot:
    """For `sim` and `manual`: the first driver that has a simulated device, and needs no options."""
    for name in () if slot.driver in plugins.installed("device") else plugins.installed("device"):
        if (opener := plugins.load("driver", name).roles.get(role_named(role).interface)) is not None:
            with suppress(ValidationError):
                opener.options.model_validate({})
                return Slot(driver=name, address="sim", standard=slot.standard, travel=slot.travel)
    return slot.model_copy(update={"address": "sim"})


@dataclass
class Served:
    # The content of a rig file for it.
    rig: OpenData
    advice: list[str]
    bench: AnyBench
    devices: Mapping[str, _Device]


def _serial_of(file: RigFile, role: str, job: AnyJob, seed: int) -> str | None:
    """Asked of a twin, so that the served device stays as an earlier program left it."""
    settings = file.settings.model_copy(update={"simulation": file.settings.simulation | {"faults": []}})
    twin = Rig(Dialogue(Unattended(), ""), World(lambda: job, seed), replace(file, settings=settings), [role])
    with closing(twin):
        return twin.connect(role).instrument.identity.serial


@contextmanager
def serve_rig(
    name: str, lab: Lab, job: Path | None = None, seed: int | None = None, port: int = 0
) -> Iterator[Served]:
    """No address in the rig is opened: each instrument is replaced by its simulated device."""
    file = find_rig(lab, name, Path())
    chosen_roles(file, file.settings.instruments)
    suited = bench_job(file, lab, job or job_that_names(file, lab))
    slots = {
        role: _with_a_protocol(role, slot).model_copy(update={"serial": None})
        for role, slot in file.settings.instruments.items()
    }
    file = replace(file, settings=file.settings.model_copy(update={"instruments": slots}), replay=None)
    bench, seed = make_bench(file, suited, seed, SystemClock())
    devices = {
        role: cast(_Device, device)
        for role, slot in slots.items()
        if slot.driver in plugins.installed("device")
        and hasattr(device := make_device(file, role, bench), "receive")
    }
    if not devices:
        raise InputError(
            Message(
                "serving.nothing_to_serve",
                "{path}: none of its instruments speaks a protocol that can be served.",
                path=file.document.path,
            )
        )
    advice: list[str] = [
        Message(
            "serving.role_left_out",
            "The {role} is left out: it has no protocol to serve.",
            role=key_with_title("role", role),
        )
        for role in slots
        if role not in devices
    ]
    advice += [
        Message(
            "serving.bench_suits",
            "The bench suits the job for the {procedure} {serial}, with seed {seed}.",
            procedure=suited.procedure,
            serial=suited.item.serial or "",
            seed=seed,
        ),
        *bench.serve(),
    ]
    with (
        listening(devices, port) as ports,
        marked_as_simulated(f"TCPIP::{HOST}::{number}::SOCKET" for number in ports.values()),
    ):
        instruments = {
            role: slots[role].plain()
            | {"address": f"TCPIP::{HOST}::{number}::SOCKET"}
            | ({"serial": serial} if (serial := _serial_of(file, role, suited, seed)) else {})
            for role, number in ports.items()
        }
        rig = file.settings.model_copy(update={"simulated": True}).plain() | {"instruments": instruments}
        del rig["simulation"]
        yield Served(rig, advice, bench, devices)
