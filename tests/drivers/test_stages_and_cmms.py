"""The TANGO and I++ DME drivers against exchanges from their descriptions, and the contracts of their roles."""

from contextlib import contextmanager

import pytest

from helpers import write_yaml
from metrolab.clock import VirtualClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Prompt, Unattended
from metrolab.instruments.driver import Station
from metrolab.instruments.rig import World, open_rig
from metrolab.instruments.roles import FeatureFault, Pattern, Position
from metrolab.instruments.vision_cmm import VisionCmm
from metrolab.lab.rigfile import read_rig
from metrolab_drivers.ipp_dme import IppCmm, IppOptions
from metrolab_drivers.tango import Tango, TangoOptions
from metrolab_sim.devices.ipp_dme import IppDevice
from plates import MACHINES, plate_bench, plate_job, typed_job
from transcripts import Transcript

FINE = (b"?err\r", b"0\r")
TANGO_HELLO = [
    (b"?err\r!autostatus 0\r", b"@@@-.\r"),
    (b"?version\r", b"TANGO-DT-S, Version 1.57, Apr 17 2012 , 12:12:02\r"),
    (b"?statusaxis\r", b"@@--.-\r"),
    *((b"!dim 1 1\r", b""), FINE, (b"!encpos 1 1\r", b""), FINE),
    (b"!moa 12500.000 -40000.000\r", b""),
]
MOVING = [FINE, (b"?statusaxis\r", b"M@--.-\r"), (b"?pos\r", b"900.0 -40000.0\r")]
STILL = (b"?statusaxis\r", b"J@--.-\r")


def test_tango_moves_and_stops():
    arrived = (b"?pos\r", b"12500.1 -39999.8 0.0\r")
    port = Transcript([*TANGO_HELLO, *MOVING, STILL, arrived, arrived, (b"a\r", b"")])
    stage = port.open(Tango, TangoOptions())
    stage.move_to(Position(12.5, -40, 3))
    assert stage.position().values() == pytest.approx([12.5001, -39.9998])
    stage.stop()
    assert (stage.identity.model, port.exchanges) == ("TANGO-DT-S", [])


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ([(b"?err\r", b"5\r")], ("tango.command_refused", " 5")),
        ([(b"?err\r", b"@@@-.\r")], "link.invalid_reply"),
        ([*MOVING, (b"?statusaxis\r", b"@S--.-\r")], ("tango.limit_switch", " y ")),
        ([*MOVING, STILL, (b"?pos\r", b"7500.0 -40000.0\r")], ("motion.fell_short", "(7.5000, -40.0000) mm")),
        ([*MOVING, STILL, (b"?pos\r", b"12500.0\r")], "link.invalid_reply"),
        ([*MOVING, STILL, (b"?pos\r", b"12500.0 -4000")], "link.partial_reply"),
    ],
)
def test_tango_faults(fault, rest, cause):
    with fault(cause):
        Transcript([*TANGO_HELLO, *rest]).open(Tango, TangoOptions()).move_to(Position(12.5, -40))


def ipp(*exchanges):
    """Each is a command, and the lines between its & and its %."""
    return [
        (
            f"{n:05d} {command}\r\n".encode(),
            "".join(
                f"{line if line[0] in '0E' else f'{n:05d} {line}'}\r\n" for line in ("&", *lines, "%")
            ).encode(),
        )
        for n, (command, *lines) in enumerate(exchanges, 1)
    ]


IPP_HELLO = [
    ("EndSession()",),
    ("StartSession()",),
    ("GetDMEVersion()", '! Error(3, 501, GetDMEVersion, "Unsupported command")'),
    ("ClearAllErrors()",),
    ("IsHomed()", "# IsHomed(1)"),
    ("SetCoordSystem(MachineCsy)",),
    ("OnPtMeasReport(X(), Y(), Z())",),
]
GET = "Get(X(), Y(), Z())"


def test_ipp_reads_by_name_and_by_tag():
    lines = "00003 # X(1), Y(2), Z(3)", 'E0000 # KeyPress("F1")', "# R(9), Z( 3. ), X(1.25E1)", "# Y(-.5)"
    assert Transcript(ipp(*IPP_HELLO, (GET, *lines))).open(IppCmm, IppOptions()).position() == Position(
        12.5, -0.5, 3
    )


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["# X(1), Y(2), Z(3)", '! Error(1, 0504, "Get", "Argument out of range")'], ("ipp.error", "0504")),
        (['E0000 ! Error(3, 0500, "HealthCheck", "Emergency stop")'], ("ipp.error", "Emergency stop")),
        (["# X(1), Z(3)"], "link.invalid_reply"),
        (["# X(9.9e37), Y(2), Z(3)"], "link.invalid_reply"),
        (["# X(1), X(2), Y(2), Z(3)"], "link.invalid_reply"),
    ],
)
def test_ipp_finished_is_not_succeeded(fault, lines, cause):
    with fault(cause):
        Transcript(ipp(*IPP_HELLO, (GET, *lines))).open(IppCmm, IppOptions()).position()


def test_ipp_refuses_a_machine_that_is_not_homed_or_too_fast(fault):
    device = IppDevice(plate_bench(VirtualClock()))
    device.homed = False
    with fault("ipp.not_homed"):
        IppCmm(IppOptions(), Station("cmm", "sim", device.clock, None, device))
    speed = [
        ("SetProp(Tool.GoToPar.Speed(5.000))",),
        ("GetProp(Tool.GoToPar.Speed())", "# Tool.GoToPar.Speed(10.0)"),
    ]
    with fault(("ipp.speed_not_taken", " 10 ", " 5")):
        Transcript(ipp(*IPP_HELLO, *speed)).open(IppCmm, IppOptions(speed=5.0))


def test_ipp_aborts_a_move_that_is_under_way(fault):
    bench = plate_bench(VirtualClock())
    cmm = IppCmm(IppOptions(move_timeout=1.0), Station("cmm", "sim", bench.clock, None, IppDevice(bench)))
    with fault("link.no_reply"):
        cmm.move_to(Position(900, 50))
    assert bench.axes[0].moving
    cmm.stop()
    assert not bench.axes[0].moving


PI = {"stage": {"driver": "pi-gcs", "address": "sim", "axes": ["X", "Y", 3]}, "camera": {"driver": "sim"}}
EVERY_MACHINE = MACHINES | {"pi": PI}


@contextmanager
def opened(machine):
    file = read_rig(
        write_yaml(
            "rig.yaml",
            {"instruments": EVERY_MACHINE[machine], "simulation": {"plate": {"missing": [[1, 2]]}}},
        )
    )
    with open_rig(
        file,
        list(EVERY_MACHINE[machine]),
        Dialogue(Unattended(), "test"),
        World(lambda: typed_job(plate_job()), 1),
    ) as rig:
        found = rig.instruments
        yield found.get("cmm") or VisionCmm(found["stage"], found["camera"], rig.clock), rig.dialogue.hands


@pytest.mark.parametrize("machine", ["direct", "tango", "esp", "pi", "ipp"])
def test_a_stage_arrives_and_keeps_its_height_unless_told(machine):
    with opened(machine) as (stage, _):
        stage.move_to(Position(20, -3.5, 9))
        stage.move_to(Position(21, 7.25))
        assert stage.position().values() == pytest.approx([21, 7.25, 9], abs=0.003)
        stage.stop()


@pytest.mark.parametrize("machine", EVERY_MACHINE)
def test_a_cmm_finds_a_centre_from_near_it_and_reports_one_that_is_missing(machine):
    pattern = Pattern("dot", 2.0, 0.4, settle_s=0.5, focus_range_mm=0.2)
    with opened(machine) as (cmm, bench):
        bench.act(Prompt("show", "", about={"cell": (1, 1)}))
        true = bench.on_machine(bench.plate.centre((1, 1)))
        assert cmm.find(pattern, cmm.position()).position.values()[:2] == pytest.approx(
            [true.real, true.imag], abs=0.0005
        )
        bench.act(Prompt("show", "", about={"cell": (1, 2)}))
        with pytest.raises(FeatureFault) as caught:
            cmm.measure(pattern, cmm.position())
        assert caught.value.not_found
