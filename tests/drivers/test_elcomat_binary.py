"""The ELCOMAT's binary stream: its worked examples, its framing, and what stands in for a validity flag."""

from itertools import chain, cycle

import pytest

from helpers import make_bench
from metrolab.clock import VirtualClock
from metrolab.errors import LinkFault, NoSignal
from metrolab.instruments.driver import Station
from metrolab.instruments.roles import Tilt
from metrolab.messages import code_of
from metrolab_drivers.elcomat import BinaryElcomat, ElcomatOptions
from metrolab_drivers.elcomat_blocks import WINDOW, locked
from metrolab_sim.devices.elcomat_binary import BinaryElcomatDevice


def block(x, y):
    return b"\x02" + x.to_bytes(3, "little") + y.to_bytes(3, "little") + b"\x03"


def around(x, y):
    """Any three in a row have this median."""
    return [block(x + step, y + step) for step in (-1, 0, 1)]


@pytest.mark.parametrize("start", range(8))
@pytest.mark.parametrize(
    ("text", "rule", "counts"),
    [
        ("02 D2 04 00 00 00 00 03", "ones-complement", (1234, 0)),
        ("02 9B FF FF 10 27 00 03", "ones-complement", (-100, 10000)),
        ("02 9B FF FF 10 27 00 03", "twos-complement", (-101, 10000)),
        ("02 03 02 00 02 03 00 03", "ones-complement", (515, 770)),
        ("02 00 00 00 03 02 00 03", "ones-complement", (0, 515)),
    ],
)
def test_a_steady_reading_is_framed_rightly_from_any_byte(text, rule, counts, start):
    assert set(locked((bytes.fromhex(text) * 6)[start : start + WINDOW], rule)) == {counts}


class Line:
    """A port that gives the next piece to whoever waits a block's time for it."""

    def __init__(self):
        self.clock, self.pieces, self.waiting = VirtualClock(), cycle([block(0, 0)]), b""

    def read(self, wait):
        if wait and not self.waiting:
            self.clock.sleep(0.04)
            return next(self.pieces)
        waiting, self.waiting = self.waiting, b""
        return waiting

    def open(self):
        pass


def tilt(then, first=(), waiting=b"", **options):
    line = Line()
    options = ElcomatOptions(protocol="binary", **options)
    elcomat = BinaryElcomat(options, Station("autocollimator", "port", line.clock, None, line))
    assert code_of(elcomat.identity.deviations[0]) == "elcomat.binary_unverified"
    line.pieces, line.waiting = chain(first, cycle(then)), waiting
    return elcomat.tilt()


@pytest.mark.parametrize("low", b"\x02\x03\n\r\x11\x13")
@pytest.mark.parametrize("middle", b"\x02\x03\n\r\x11\x13")
def test_control_characters_are_data(low, middle):
    x, y = low + 256 * middle, middle + 256 * low
    assert tilt(around(x, y)) == Tilt(x / 100, y / 100)


def test_the_axis_and_the_sign_rule_are_options():
    assert tilt(around(0xFFFF9B, 10000), axis="y") == Tilt(100, -1)
    assert tilt(around(0xFFFF9B, 10000), sign_rule="twos-complement") == Tilt(-1.01, 100)


def test_nothing_from_before_the_call_is_used():
    old, new = b"".join(around(100, 100)) * 20, around(900, 900)
    assert tilt(new, waiting=old) == Tilt(9, 9)
    assert tilt(new, first=[old]) == Tilt(9, 9)


@pytest.mark.parametrize("place", range(8))
@pytest.mark.parametrize(
    "odd", [block(0, 0), block(50000, 900), block(900, 900)[:-2] + b"\x03", b"\x02" + block(900, 900)]
)
def test_one_bad_block_never_shows(odd, place):
    good = around(900, 900)
    read = tilt(good, first=[*(good * 3)[:place], odd])
    assert (read.along_arcsec, read.across_arcsec) == pytest.approx((9, 9), abs=0.011)


@pytest.mark.parametrize("blocks", range(2, 10))
@pytest.mark.parametrize("filler", [block(0, 0), block(700, 700)])
def test_a_beam_that_comes_back_does_not_bring_the_filler_with_it(filler, blocks):
    assert tilt(around(900, 900), first=[filler] * blocks).along_arcsec == pytest.approx(9, abs=0.011)


@pytest.mark.parametrize(
    ("blocks", "kind", "cause"),
    [
        ([block(0, 0)], NoSignal, "elcomat.stream_frozen"),
        ([block(1234, 567)], NoSignal, "elcomat.stream_frozen"),
        ([block(0, y) for y in (1, 2, 3)], NoSignal, "elcomat.stream_frozen"),
        (around(110000, 5), NoSignal, ("elcomat.out_of_range", "1100")),
        ([block(0x7FFFFF, 0x7FFFFF)], NoSignal, "elcomat.stream_out_of_range"),
        ([b"3 003 12.345 -7.890\r"], LinkFault, "link.invalid_data"),
        ([b""], LinkFault, "link.no_data"),
    ],
)
def test_refusals(fault, blocks, kind, cause):
    with fault(cause, kind):
        tilt(blocks)


def test_the_line_settings_follow_the_protocol():
    chosen = [{}, {"protocol": "Binary"}, {"protocol": "binary", "baud": 9600}]
    assert [ElcomatOptions(**each).baud for each in chosen] == [19200, 2400, 9600]
    with pytest.raises(ValueError, match="xon-xoff"):
        ElcomatOptions(protocol="binary", flow_control="xon-xoff")


def test_blocks_that_an_adapter_held_back_during_a_move_are_not_believed(fault):
    bench = make_bench(VirtualClock())
    device = BinaryElcomatDevice(bench)
    station = Station("autocollimator", "sim", bench.clock, None, device)
    elcomat = BinaryElcomat(ElcomatOptions(protocol="binary"), station)
    before = elcomat.tilt().along_arcsec
    device.inject("late", 4.0)
    bench.axes["table"].move(bench.axes["table"].position() + 0.1)
    bench.clock.sleep(2)
    assert elcomat.tilt().along_arcsec - before == pytest.approx(360, abs=3)
    device.inject("lost_beam", 10.0)
    with fault("elcomat.stream_frozen", NoSignal):
        elcomat.tilt()
