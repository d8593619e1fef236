"""Each driver against exchanges as the makers' descriptions and published captures give them."""

import random
from contextlib import suppress

import pytest

from metrolab.errors import InstrumentError, NoSignal
from metrolab.instruments.roles import Tilt
from metrolab.messages import code_of
from metrolab_drivers.elcomat import Elcomat, ElcomatOptions
from metrolab_drivers.heidenhain_nd import HeidenhainNd, NdOptions
from metrolab_drivers.newport_esp import EspOptions, EspTable
from transcripts import Transcript

NO_ERROR = (b"TB?\r", b"0, -2139482948, NO ERROR DETECTED\r\n")
LIMIT = (b"TB?\r", b"104, 2141749940, AXIS-1 POSITIVE HARDWARE LIMIT DETECTED\r\n")
ESP_HELLO = [
    (b"VE?\r", b"ESP301 Version 1.1.1 16/01/14\r\n"),
    *(LIMIT, LIMIT, NO_ERROR),
    (b"1ID?\r", b"URS100BCC, SNB171743\r\n"),
]
ESP_MOVE = [(b"1SN?\r", b"7\r\n"), (b"1MO\r", b""), NO_ERROR, (b"1PA-32.0000000\r", b"")]
ESP_DONE = [NO_ERROR, (b"1MD?\r", b"0\r\n"), (b"1TP\r", b"-31.0265\r\n"), (b"1MD?\r", b"1\r\n")]


def test_esp_moves_and_stops():
    port = Transcript(
        [*ESP_HELLO, *ESP_MOVE, *ESP_DONE, NO_ERROR, (b"1TP\r", b"-32.0010\r\n"), (b"1ST\r", b"")]
    )
    table = port.open(EspTable, EspOptions())
    table.move_to(-32)
    table.stop()
    assert (table.identity.serial, port.exchanges) == ("SNB171743", [])


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ([(b"1SN?\r", b"2\r\n")], ("esp.not_degrees", "7")),
        (
            [*ESP_MOVE, (b"TB?\r", b"107, 5, AXIS-1 NEGATIVE SOFTWARE LIMIT\r\n"), NO_ERROR],
            ("esp.command_refused", "SOFTWARE LIMIT"),
        ),
        ([*ESP_MOVE, *ESP_DONE, LIMIT, NO_ERROR], ("esp.error_in_move", "HARDWARE LIMIT")),
        ([*ESP_MOVE, *ESP_DONE, NO_ERROR, (b"1TP\r", b"-19.2000\r\n")], ("motion.fell_short", "-19.2000°")),
        ([*ESP_MOVE, *ESP_DONE, NO_ERROR, (b"1TP\r", b"9.9e37\r\n")], "link.invalid_reply"),
        ([*ESP_MOVE, NO_ERROR, *ESP_DONE[1:3] * 1000], "motion.stalled"),
    ],
)
def test_esp_faults(fault, rest, cause):
    with fault(cause):
        Transcript([*ESP_HELLO, *rest]).open(EspTable, EspOptions()).move_to(-32)


def tilt(reply, **options):
    hello = [(b"s\r\n", b"2.351 -7.884\r3 003 12.345 -7.890\r"), (b"d\r\n", b"8 1207 3 6 2021 300\r")]
    elcomat = Transcript([*hello, (b"a\r\n", reply)]).open(Elcomat, ElcomatOptions(**options))
    assert elcomat.identity.serial == "1207"
    return elcomat.tilt()


def test_elcomat_reads():
    assert tilt(b"4 003 12.345 -7.890\r") == Tilt(12.345, -7.89)
    assert tilt(b"4 003 12.345 -7.890\r", axis="y") == Tilt(-7.89, 12.345)
    assert tilt(b"4 001 12.345 ?\r") == Tilt(12.345, None)


@pytest.mark.parametrize("reply", [b"4 000 0.000 0.000\r", b"4 002 0.000 1.000\r", b"4 003 9999.999 0.000\r"])
def test_elcomat_without_a_signal_never_reads_zero(reply):
    with pytest.raises(NoSignal):
        tilt(reply)


@pytest.mark.parametrize(
    "reply",
    [b"2 103 0.012 -0.004\r", b"3 003 1.000 2.000\r", b"4 003 nan 0.000\r", b"4 003 12.345 -7.8", b""],
)
def test_elcomat_refuses(reply):
    with pytest.raises(InstrumentError):
        tilt(reply)


def nd(reply, model=b"    ND-287", status=b"\x0200000210\r\n", **options):
    hello = [(b"\x1bA0000\r", b"\x02" + model + b"\r\n  537299-0\r\n     1.0.6\r\n")]
    if b"287" in model:
        hello.append((b"\x1bA0800\r", status))
    return Transcript([*hello, (b"\x02", reply), (b"\x02", reply)]).open(HeidenhainNd, NdOptions(**options))


GOOD = b"+ 123.45678 G  \r\n\n"


@pytest.mark.parametrize(
    ("reply", "options", "degrees"),
    [
        (GOOD, {}, 123.45678),
        (GOOD, {"status": b"\x15"}, 123.45678),
        (b"-      5.23 G=A\r\n\r\r", {}, -5.23),
        (b"+3.14159265 R  \r\n", {}, 179.9999998),
        (b"  -19.28081    \r\n\n", {"model": b"ND-281 B  "}, -19.28081),
        (b"-   0.34.56 M  \r\n", {"unit": "dms"}, -(34 / 60 + 56 / 3600)),
    ],
)
def test_nd_reads(reply, options, degrees):
    assert nd(reply, **options).angle_deg() == pytest.approx(degrees, abs=1e-7)


@pytest.mark.parametrize(
    ("reply", "options", "cause"),
    [
        (b"+ 123.45678 ?  \r\n", {}, "heidenhain.fault"),
        (b"+ 123.45678    \r\n", {}, "heidenhain.no_angle"),
        (b'-0.01572635 "  \r\n', {"model": b"ND-281 B  "}, "heidenhain.no_angle"),
        (b"+ 123.45678 G G\r\n", {}, "heidenhain.not_actual_value"),
        (b"+  12.34.56 M  \r\n", {}, "heidenhain.shows_dms"),
        (b"+ 13.45678 G  \r\n", {}, "link.invalid_reply"),
        (b"+ 123.4", {}, "link.partial_reply"),
        (GOOD, {"status": b"\x0210000210\r\n"}, "heidenhain.distance_to_go"),
        (GOOD, {"model": b"ESP301"}, "link.invalid_reply"),
    ],
)
def test_nd_refuses(fault, reply, options, cause):
    with fault(cause):
        nd(reply, **options).angle_deg()


def test_nd_tells_its_step_and_its_error_compensation():
    readout = nd(GOOD, status=b"\x0200010210\r\n")
    assert readout.step_arcsec == pytest.approx(0.036)
    assert [code_of(text) for text in readout.identity.deviations] == ["heidenhain.compensation_on"]


def test_a_reply_that_lost_or_gained_a_byte_never_gives_another_angle():
    draw, line = random.Random(1), GOOD.rstrip(b"\r\n")
    for place in range(len(line)):
        for change in (b"", *(line[place : place + 1] + bytes([draw.randrange(256)]) for _ in range(20))):
            with suppress(InstrumentError):
                assert nd(line[:place] + change + line[place + 1 :] + b"\r\n").angle_deg() == 123.45678


def test_random_bytes_give_only_instrument_errors():
    draw = random.Random(2)
    for _ in range(300):
        noise = draw.randbytes(draw.randint(0, 20)) + b"\r"
        for read in (tilt, nd):
            with pytest.raises(InstrumentError):
                read(noise)
