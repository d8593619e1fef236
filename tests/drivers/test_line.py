"""The driver whose protocol is written in the rig file."""

import random
from contextlib import suppress

import pytest

from helpers import DIRECT, calibrate, worst_miss, write_rig_job
from metrolab.errors import InstrumentError
from metrolab_drivers.line import AreaProtocol, LineAreaMeter
from refusals import refused
from transcripts import Transcript

DIGIMATIC = {"request": "1", "reply": "01A([+-][0-9.]{8})", "error": r"^9\d\d$", "unit": "cm2"}


def area(sent, reply, /, **options):
    protocol = AreaProtocol.model_validate(DIGIMATIC | options)
    return Transcript([(sent, reply)]).open(LineAreaMeter, protocol).area_mm2()


@pytest.mark.parametrize(
    ("sent", "reply", "options", "mm2"),
    [
        (b"1\r", b"01A+00012.34\r", {}, 1234),
        (b"1\r", b"\x0001A-000.0018\r", {"unit": "m²", "scale": "2"}, -3600),
        (
            b"\x1bR\r\n",
            b"A=  49,125 cm2\r\n",
            {"request": r"\x1bR", "terminator": "CRLF", "reply": r"(A)=(?P<value>.*) cm2"},
            4912.5,
        ),
        (
            b"?",
            b"7.6\x03",
            {"request": "?", "terminator": "none", "reply_terminator": r"\x03", "reply": ".+", "unit": "in2"},
            4903.216,
        ),
    ],
)
def test_a_reading(sent, reply, options, mm2):
    assert area(sent, reply, **options) == pytest.approx(mm2)


@pytest.mark.parametrize(
    ("reply", "options", "cause"),
    [
        (b"\x00911\r", {}, ("line_driver.reports_error", "911")),
        (b"911\r", {"error": None}, "link.invalid_reply"),
        (b"01A+0012.34\r", {}, "link.invalid_reply"),
        (b"01A+00.12.34\r", {}, "link.invalid_reply"),
        (b"01A+00012.34", {}, "link.partial_reply"),
        (b"nan\r", {"reply": ".+"}, "link.invalid_reply"),
        (b"9.9e17\r", {"reply": ".+"}, ("line_driver.overflow_code", "9.9e17")),
    ],
)
def test_what_is_no_reading(fault, reply, options, cause):
    with fault(cause):
        area(b"1\r", reply, **options)


def test_random_bytes_raise_nothing_but_an_instrument_error():
    draw, read = random.Random(1), 0
    for _ in range(300):
        with suppress(InstrumentError):
            read += (
                abs(area(b"1\r", bytes(draw.choices(b"0123456789.,+-e \r\x00\xb5", k=8)) + b"\r", reply=".*"))
                < 1e15
            )
    assert 0 < read < 300


def test_the_tail_of_a_streamed_line_is_not_taken():
    class Streaming(Transcript):
        def read(self, wait):
            self.pending = self.pending or (b"9.12\r49.10\r" if wait else b"")
            return super().read(wait)

    protocol = AreaProtocol.model_validate({"reply": ".+", "unit": "cm2", "streams": True})
    meter = Streaming([]).open(LineAreaMeter, protocol)
    assert (meter.area_mm2(), meter.sends_itself) == (4910, False)


LINE = DIGIMATIC | {"driver": "line", "address": "sim"}


def test_it_fills_any_role_that_reads_one_number():
    lines = {"autocollimator": LINE | {"unit": "arcmin"}, "environment": LINE | {"unit": "°C"}}
    record, result = calibrate(write_rig_job(DIRECT | lines), yes=True)
    assert worst_miss(record, result) < 0.15
    assert result["environment"]["temperature_max_c"] == pytest.approx(20.1, abs=0.11)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, ("units.wrong_unit", "'cm2'", "units.kind_angle")),
        ({"unit": "deg", "reply": "(a"}, ("line_driver.bad_pattern", "encoder.reply")),
        ({"unit": "deg", "reply": "(a)(b)"}, ("line_driver.several_groups",)),
    ],
)
def test_a_wrong_description_is_refused(options, cause):
    with refused(*cause):
        calibrate(write_rig_job(DIRECT | {"encoder": LINE | options}), yes=True)
