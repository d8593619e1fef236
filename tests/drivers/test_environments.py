"""The Fluke and Vaisala drivers against exchanges in their manuals' layouts, and against their simulated devices."""

import pytest

from helpers import make_bench
from metrolab.clock import VirtualClock
from metrolab.errors import LinkFault, NoSignal
from metrolab.instruments.driver import Station
from metrolab.instruments.roles import Conditions
from metrolab_drivers.fluke_1620a import Fluke1620a, FlukeOptions
from metrolab_drivers.vaisala import Vaisala, VaisalaOptions
from metrolab_sim.devices.fluke_1620a import FlukeDevice
from metrolab_sim.devices.vaisala import VaisalaDevice
from transcripts import Transcript

FLUKE_HELLO = [
    (b"\r", b""),
    (b"*IDN?\r", b"HART,1620A,A39001,1.21\r"),
    (b"FORM:TDST:STAT?\r", b"0\r"),
    (b"FORM:TDST:STAT 1\r", b""),
    (b"FORM:TDST:STAT?\r", b"1\r"),
]
WHEN = b",%,2026,3,9,14,5,7\r"


def fluke(*replies):
    readings = [(b"READ? 1\r", reply) for reply in (b"1,1,25.000,C,30.00" + WHEN, *replies)]
    meter = Transcript([*FLUKE_HELLO, *readings]).open(Fluke1620a, FlukeOptions())
    assert meter.identity.serial == "A39001"
    return meter.conditions()


def test_fluke_waits_for_a_measurement_made_after_the_call():
    assert fluke(b"0,1,25.000,C,30.00" + WHEN, b"1,1,20.013,C,44.80" + WHEN) == Conditions(20.013, 44.8)


def test_fluke_in_fahrenheit_with_echo_and_line_feeds():
    assert fluke(b"READ? 1\r\n1,1,68.18,F,44.8" + WHEN + b"\n") == Conditions(20.1, 44.8)


@pytest.mark.parametrize(
    ("replies", "kind", "cause"),
    [
        ([b"1,1,0.000,F,0.00" + WHEN], NoSignal, "fluke.no_sensor"),
        ([b"0,1,0,C,0" + WHEN], NoSignal, "fluke.no_sensor"),
        ([b"0,1,20.013,C,44.80" + WHEN] * 50, NoSignal, "fluke.no_new_measurement"),
        ([b"1,1,20.013,C,144.80" + WHEN], NoSignal, ("hygrometer.impossible_humidity", "144.8")),
        ([b"68.023,44.80\r"], LinkFault, "link.invalid_reply"),
        ([b"1,2,20.013,C,44.80" + WHEN], LinkFault, "link.invalid_reply"),
        ([b"1,1,20.013,C,44"], LinkFault, "link.partial_reply"),
    ],
)
def test_fluke_refuses(fault, replies, kind, cause):
    with fault(cause, kind):
        fluke(*replies)


def on_a_bench(kind):
    device = kind(make_bench(VirtualClock()))
    return device, Station("environment", "sim", device.clock, None, device)


@pytest.mark.parametrize("was_long", [False, True])
def test_fluke_is_left_in_the_format_that_it_had(was_long):
    device, station = on_a_bench(FlukeDevice)
    device.long_format = was_long
    with station.resources:
        Fluke1620a(FlukeOptions(), station)
        Fluke1620a(FlukeOptions(), station).conditions()
    assert device.long_format == was_long


def test_the_last_reading_of_a_dead_sensor_is_not_used(fault):
    device, station = on_a_bench(FlukeDevice)
    device.sensor_alive = False
    with fault("fluke.no_new_measurement", NoSignal):
        Fluke1620a(FlukeOptions(), station).conditions()


def vaisala(reading, errors=b"No errors\r\n", echo=False):
    exchanges = [
        (b"?\r", b"HMT330 / 5.10\r\nSerial number  : D1140055\r\nBatch number   : D0750008\r\n"),
        (b"ERRS\r", errors),
        (b"SEND\r", reading),
    ]
    if echo:
        exchanges = [(command, command + b"\n" + reply + b">") for command, reply in exchanges]
    meter = Transcript([(b"\rS\r", b" 25.0 'C\r\n"), *exchanges]).open(Vaisala, VaisalaOptions())
    assert (meter.identity.model, meter.identity.serial) == ("Vaisala HMT330", "D1140055")
    return meter.conditions()


@pytest.mark.parametrize("echo", [False, True])
@pytest.mark.parametrize("errors", [b"No errors\r\n", b""])
@pytest.mark.parametrize(
    ("reading", "conditions"),
    [
        (b"P=  1008.4 hPa T= 20.1 'C RH= 44.8 %RH\r\n", (20.1, 44.8)),
        (b"RH= 44.8 %RH T= 20.1 'C\r\n", (20.1, 44.8)),
        (b"T= 20.08 'C RH= 44.81 0000\r\n", (20.08, 44.81)),
        (b">RH= 44.8 %RH Td= 45.9 'F dT= 22.1 'F T= 68.0 'F\r\n", (20, 44.8)),
        (b"P= 1001 hPa T=20.1 'C\r\n", (20.1, None)),
    ],
)
def test_vaisala_reads_by_label_and_unit(reading, conditions, errors, echo):
    assert vaisala(reading, errors, echo) == Conditions(*conditions)


@pytest.mark.parametrize(
    ("reading", "kind", "cause"),
    [
        (b"RH= 44.8 %RH T=***.* 'C\r\n", NoSignal, "vaisala.flagged"),
        (b"RH=***.* %RH T= 20.1 'C\r\n", NoSignal, "vaisala.flagged"),
        (b"T= 20.08 'C RH= 44.81 0100\r\n", NoSignal, "vaisala.flagged"),
        (b"RH= 44.8 %RH T= 20.1\r\n", LinkFault, "vaisala.no_temperature"),
        (b"RH= 44.8 %RH Td=  7.7 'C\r\n", LinkFault, "vaisala.no_temperature"),
        (b"T= 20.1 'C T=  7.7 'C\r\n", LinkFault, "vaisala.no_temperature"),
        (b"RH= 44.x8 %RH T= 20.1 'C\r\n", LinkFault, "link.invalid_reply"),
        (b"T= 20.1 'C RH= 4", LinkFault, "link.partial_reply"),
    ],
)
def test_vaisala_refuses(fault, reading, kind, cause):
    with fault(cause, kind):
        vaisala(reading)


def test_vaisala_with_an_active_error_gives_no_reading(fault):
    with fault(("vaisala.reports_error", "sensor open circuit"), NoSignal):
        vaisala(b"RH= 44.8 %RH T= 20.1 'C\r\n", errors=b"Error: sensor open circuit\r\n")


def test_vaisala_is_stopped_and_otherwise_left_as_it_was():
    device, station = on_a_bench(VaisalaDevice)
    Vaisala(VaisalaOptions(), station).conditions()
    assert (device.running, device.echo, device.metric) == (False, True, False)
