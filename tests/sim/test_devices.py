"""The simulated devices are no kinder than the hardware."""

import re

from helpers import esp_on, make_bench
from metrolab.clock import VirtualClock
from metrolab_sim.devices.elcomat import ElcomatDevice
from metrolab_sim.devices.heidenhain_nd import NdDevice


def exchange(device, command):
    device.write(command)
    device.clock.sleep(0.2)
    return device.read(wait=False)


def test_esp_fails_in_silence_and_queues_its_errors():
    esp = esp_on(make_bench(VirtualClock()), "table")
    assert exchange(esp, b"1PA30\r1XX\r1MO;1SR20;1PA30\r") == b""
    assert exchange(esp, b"1MD?\r") == b"1\r\n"
    assert exchange(esp, b"TE?\r" * 5) == b"104\r\n113\r\n6\r\n106\r\n0\r\n"
    assert exchange(esp, b"1PA10\r01MD?\r") == b"0\r\n"


def test_elcomat_streams_until_told_and_sends_zeros_without_a_beam():
    bench = make_bench(VirtualClock())
    elcomat = ElcomatDevice(bench)
    assert exchange(elcomat, b"").startswith(b"3 003 ")
    exchange(elcomat, b"s\n")
    assert exchange(elcomat, b"x\n") == b""
    bench.axes["table"].move(5)
    assert exchange(elcomat, b"a\n") == b"4 000 0.000 0.000\r"


def test_nd_sends_eighteen_bytes_and_refuses_what_it_does_not_know():
    nd = NdDevice(make_bench(VirtualClock(), encoder={"start": "12.5 deg"}))
    assert re.fullmatch(rb"\+ 12\.\d{6} G  \r\n\n", exchange(nd, b"\x02"))
    assert len(exchange(nd, b"\x1bA0000\r")) == 37
    assert exchange(nd, b"\x1bA7777\r") == b"\x15"
