"""The PI driver against exchanges from the protocol's description, and against its simulated controller."""

import pytest

from helpers import make_bench
from metrolab.clock import VirtualClock
from metrolab.errors import Fault, FellShort, InstrumentError, LinkFault
from metrolab.instruments.driver import Station
from metrolab_drivers.pi_gcs import PiOptions, PiStageOptions, PiTable
from metrolab_sim.devices.pi_gcs import attach
from transcripts import Transcript

FINE = (b"ERR?\n", b"0\n")
REFERENCED = (b"FRF? 1\n", b"1=1\n")
WHO = [
    (b"ERR?\n", b"10\n"),
    (b"*IDN?\n", b"(c)2015 Physik Instrumente (PI) GmbH & Co. KG, C-884.4DC, 0119001234, 1.2.0.0\n"),
    FINE,
]
HELLO = [*WHO, (b"CSV?\n", b"2.0\n"), (b"SAI?\n", b"2 \n1 \nZ\n")]
MOVE = [*HELLO, REFERENCED, REFERENCED, (b"SVO? 1\n", b"1=0\n"), (b"SVO 1 1\n", b""), FINE]
MOVE += [(b"MOV 1 30.0000000\n", b"")]
UNDER_WAY = [*MOVE, FINE, (b"ONT? 1\n", b"1=0\n")]
ON_TARGET = [*UNDER_WAY, FINE, (b"POS? 1\n", b"1=12.5\n"), (b"ONT? 1\n", b"1=1\n"), FINE]


def test_it_moves_reads_and_takes_the_error_of_its_own_stop():
    there = (b"POS? 1\n", b"1=30.000012\n")
    port = Transcript([*ON_TARGET, there, there, REFERENCED, (b"HLT 1\n", b""), (b"ERR?\n", b"10\n")])
    table = port.open(PiTable, PiOptions())
    table.move_to(30)
    assert table.position_deg() == 30.000012
    table.stop()
    assert (table.identity.model, table.identity.serial, port.exchanges) == ("PI C-884.4DC", "0119001234", [])


@pytest.mark.parametrize(
    ("exchanges", "kind", "cause"),
    [
        ([*WHO, (b"CSV?\n", b"3.0\n")], InstrumentError, ("gcs.other_syntax", " 3.0")),
        ([*HELLO[:-1], (b"SAI?\n", b"A \nB\n")], InstrumentError, ("gcs.no_such_axis", "1", "A, B")),
        ([*HELLO[:-1], (b"SAI?\n", b"1 \n")], LinkFault, "link.no_reply"),
        ([*HELLO, *[(b"FRF? 1\n", b"1=0\n")] * 2], InstrumentError, "gcs.not_referenced"),
        ([*MOVE, (b"ERR?\n", b"7\n")], InstrumentError, ("gcs.reported_error", " 7")),
        ([*UNDER_WAY, (b"ERR?\n", b"-1024\n")], InstrumentError, ("gcs.reported_error", "-1024")),
        ([*ON_TARGET, (b"POS? 1\n", b"1=18.000000\n")], FellShort, ("motion.fell_short", "18.0000°")),
        ([*ON_TARGET, (b"POS? 1\n", b"2=30.000000\n")], LinkFault, "link.invalid_reply"),
        ([*ON_TARGET, (b"POS? 1\n", b"1=1\n")], LinkFault, "link.invalid_reply"),
        ([*ON_TARGET, (b"POS? 1\n", b"1=30.0")], LinkFault, "link.partial_reply"),
    ],
)
def test_faults(fault, exchanges, kind, cause):
    with fault(cause, kind) as raised:
        Transcript(exchanges).open(PiTable, PiOptions()).move_to(30)
    assert isinstance(raised.value, Fault) == (kind is not InstrumentError)


def test_axes_are_names():
    assert PiStageOptions(axes=[1, "Y"]).axes == ["1", "Y"]
    for axes in ([1, "1"], [1, "2 5"], [1]):
        with pytest.raises(ValueError, match="axes"):
            PiStageOptions(axes=axes)


def simulated():
    bench = make_bench(VirtualClock())
    device = attach(bench, "table", {"axis": "1"})
    return bench, device, lambda: PiTable(PiOptions(), Station("table", "sim", bench.clock, None, device))


def test_opening_does_not_finish_an_earlier_programs_move_command():
    bench, device, open_table = simulated()
    device.write(b"x\nSVO 1 1\nMOV 1 3")
    open_table()
    assert bench.axes["table"].moves == 0


def test_it_moves_again_after_a_stop_but_not_after_a_collision(fault):
    _, device, open_table = simulated()
    table = open_table()
    table.stop()
    table.move_to(1)
    device.collide("1")
    with fault(("gcs.reported_error", " 5")):
        table.move_to(2)


def test_a_power_cut_that_the_link_did_not_notice_gives_no_position(fault):
    _, device, open_table = simulated()
    table = open_table()
    device.restart()
    with fault("gcs.not_referenced"):
        table.position_deg()
    assert open_table().position_deg() == pytest.approx(0, abs=0.001)
