import os
import socket
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from helpers import esp_on, make_bench, pumped, served, write_yaml
from metrolab.clock import SystemClock, VirtualClock
from metrolab.errors import InstrumentError, NoSignal
from metrolab.instruments.driver import Station
from metrolab.messages import Message
from metrolab_drivers.heidenhain_nd import HeidenhainNd, NdOptions
from metrolab_drivers.link import Link, open_link
from metrolab_drivers.newport_esp import EspOptions, EspTable
from metrolab_drivers.ports import LineOptions
from metrolab_sim.devices.device import Device
from metrolab_sim.devices.heidenhain_nd import NdDevice

OVER_TCP = ["TCPIP::127.0.0.1::{}::SOCKET", "socket://127.0.0.1:{}", "ASRLsocket://127.0.0.1:{}::INSTR"]


@contextmanager
def station(address):
    place = Station("encoder", address, SystemClock(), None)
    with place.resources:
        yield place
    for link in place.links.values():
        link.close()


def reads_fresh_values(address, device):
    with station(address) as place:
        readout = HeidenhainNd(NdOptions(), place)
        # Someone presses PRINT; that line must not answer the next request.
        device.reply(b"+999.000000 G  \r\n\n")
        place.clock.sleep(0.3)
        return readout.angle_deg() == pytest.approx(12.5, abs=1e-3)


@pytest.mark.parametrize("address", OVER_TCP)
def test_addresses_over_tcp(address):
    device = NdDevice(make_bench(encoder={"start": "12.5 deg"}))
    with served(device) as port:
        assert reads_fresh_values(address.format(port), device)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a Linux pseudo-terminal")
@pytest.mark.parametrize("address", ["{}", "ASRL{}::INSTR"])
def test_addresses_of_a_serial_port(address):
    device = NdDevice(make_bench(encoder={"start": "12.5 deg"}))
    near, far = os.openpty()
    with pumped(device, lambda: near, lambda: os.read(near, 100), lambda data: os.write(near, data)):
        assert reads_fresh_values(address.format(os.ttyname(far)), device)
    os.close(near)
    os.close(far)


def test_another_visa_library():
    device = {"eom": {"ASRL INSTR": {"q": "\r", "r": "\r\n"}}, "dialogues": [{"q": "VE?", "r": "ESP301"}]}
    write_yaml(
        "v.yaml", {"spec": "1.0", "devices": {"d": device}, "resources": {"ASRL3::INSTR": {"device": "d"}}}
    )
    with station("ASRL3::INSTR") as place:
        link = open_link(place, LineOptions(visa_library=f"{Path('v.yaml').resolve()}@sim"))
        assert link.ask(b"VE?\r") == "ESP301"


@pytest.mark.parametrize("address", OVER_TCP)
def test_nobody_listening_is_an_instrument_error(address):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with (
            station(address.format(unused.getsockname()[1])) as place,
            pytest.raises(InstrumentError, match="encoder"),
        ):
            HeidenhainNd(NdOptions(timeout="0.3 s"), place)


def test_two_axes_of_one_controller_share_its_connection():
    bench = make_bench(table={"start": "5 deg"})
    with (
        served(esp_on(bench, "table", "second_axis")) as port,
        station(OVER_TCP[0].format(port)) as place,
    ):
        first, second = (EspTable(EspOptions(axis=axis), place) for axis in (1, 2))
        second.move_to(2)
        assert (first.position_deg(), second.position_deg()) == pytest.approx((5, 2), abs=0.01)


class Scripted(Device):
    """Answers each command with the next list of (delay, bytes)."""

    def __init__(self, *replies):
        super().__init__(VirtualClock(), 1000)
        self.replies = list(replies)

    def receive(self, data):
        for delay, piece in self.replies.pop(0):
            self.reply(piece, delay)


def link_to(device):
    return Link(lambda: device, "meter", 1.0, device.clock)


def test_half_a_line_is_never_a_value_nor_is_its_late_rest(fault):
    device = Scripted([(0, b"12.3"), (1.5, b"456\r")], [(0, b"7.0\r")])
    link = link_to(device)
    with fault(("link.partial_reply", "'12.3'")):
        link.ask(b"?")
    device.clock.sleep(1)
    assert link.ask(b"?") == "7.0"


def test_bytes_that_never_end_a_line_fail_on_time(fault):
    device = Scripted([(0.1 * n, b"11") for n in range(100)])
    with fault("link.partial_reply"):
        link_to(device).ask(b"?")
    assert device.clock.monotonic() < 1.1


def test_an_error_keeps_the_code_of_its_message_and_takes_a_plain_string_too():
    link = link_to(Scripted())
    problem = Message("acme.probe_open", "probe {probe} is open.", probe=2)
    coded = link.error(problem, NoSignal)
    uncoded = link.error("probe {2} is open.")
    assert (type(coded), coded.code, str(coded)) == (NoSignal, "acme.probe_open", f"meter: {problem}")
    assert (uncoded.code, str(uncoded)) == ("instrument", "meter: probe {2} is open.")


def test_an_instrument_that_will_not_fall_silent(fault):
    device = Scripted([(0.04 * n, b"1.0\r") for n in range(100)])
    link = link_to(device)
    link.send(b"s")
    with fault("link.keeps_sending"):
        link.discard()
