"""Drivers with multi-line, echoed or binary replies, over a loopback socket and a pseudo-terminal."""

import os
import sys
from contextlib import contextmanager

import pytest

from helpers import make_bench, pumped, served, write_yaml
from metrolab import plugins
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.instruments.rig import World, driver_for, open_rig
from metrolab.instruments.roles import Tilt
from metrolab.lab.rigfile import read_rig


@contextmanager
def over_tcp(device):
    with served(device) as port:
        yield f"socket://127.0.0.1:{port}"


@contextmanager
def over_a_terminal(device):
    if sys.platform != "linux":
        pytest.skip("needs a Linux pseudo-terminal")
    import tty

    near, far = os.openpty()
    # Until the driver opens it, a terminal would echo what the device streams.
    tty.setraw(far)
    try:
        with pumped(device, lambda: near, lambda: os.read(near, 100), lambda data: os.write(near, data)):
            yield os.ttyname(far)
    finally:
        os.close(near)
        os.close(far)


@pytest.fixture(params=[over_tcp, over_a_terminal])
def connected(request):
    @contextmanager
    def connect(bench, role, **slot):
        def rig_at(address):
            return read_rig(write_yaml("rig.yaml", {"instruments": {role: slot | {"address": address}}}))

        options = driver_for(rig_at("sim"), role)[1].plain()
        device = plugins.load("device", slot["driver"])(bench, role, options)
        device.period_s = 0.2  # a Fluke's
        with (
            request.param(device) as address,
            open_rig(rig_at(address), [role], Dialogue(Unattended(), "test"), World(lambda: None)) as rig,
        ):
            yield rig.instruments[role]

    return connect


def test_a_pi_table(connected):
    with connected(make_bench(), "table", driver="pi-gcs") as table:
        table.move_to(-1.5)
        table.stop()
        assert table.position_deg() == pytest.approx(-1.5, abs=0.005)


@pytest.mark.parametrize("driver", ["fluke-1620a", "vaisala"])
def test_an_environment(connected, driver):
    with connected(make_bench(), "environment", driver=driver) as meter:
        conditions = meter.conditions()
        assert (conditions.temperature_c, conditions.humidity_percent) == pytest.approx((20.1, 45), abs=0.1)


def test_control_characters_in_the_binary_stream_arrive_unchanged(connected):
    bench, steps = make_bench(), iter(range(10**6))

    def beam():
        step = next(steps) % 3 - 1
        return Tilt((x + step) / 100, (y + step) / 100)

    bench.beam, x, y = beam, 0x0203, 0x0302
    with connected(bench, "autocollimator", driver="elcomat", protocol="binary") as elcomat:
        for x, y in [(0x0203, 0x0302), (0x0D0A, 0x1311), (0x110D, 0x0A13)]:
            assert elcomat.tilt() == Tilt(x / 100, y / 100)
