"""Fluke (Hart) 1620A "DewK" thermo-hygrometers."""

import re
from contextlib import suppress
from typing import Annotated

from pydantic import Field

from metrolab.extend import (
    Conditions,
    Driver,
    Environment,
    Identity,
    In,
    InstrumentError,
    Message,
    NoSignal,
    Opener,
    Station,
)
from metrolab.extend.fields import Whole
from metrolab_drivers.hygrometer import room_conditions
from metrolab_drivers.link import open_link
from metrolab_drivers.ports import LineOptions

_POLL_S = 0.25
_LONG_FORMAT = "FORM:TDST:STAT"
_NUMBER = r"-?\d{1,3}\.\d+|0"


class FlukeOptions(LineOptions):
    channel: Annotated[Whole, Field(ge=1, le=2)] = 1
    # For a new measurement. It must be longer than the measuring period that the instrument is set to.
    wait: Annotated[float, Field(gt=0, le=3600), In("s")] = 10.0


class Fluke1620a:
    def __init__(self, options: FlukeOptions, station: Station) -> None:
        self._channel, self._wait_s, self._clock = options.channel, options.wait, station.clock
        self._link = open_link(station, options)
        self._link.send(b"\r")  # ends half a command
        self._link.discard()
        model, serial, firmware = self._ask(
            "*IDN?", r"[ -~]+, *((?:1620|5020)\w*) *, *([!-~]+) *, *([ -~]+)"
        ).groups()
        self.identity = Identity(f"Fluke {model}", serial, firmware)  # no message
        # The short format does not say whether it is °C or °F, nor whether the reading is new.
        if not self._has_long_format():
            station.resources.callback(self._restore_format)
            self._set_long_format(True)

    def conditions(self) -> Conditions:
        deadline = self._clock.monotonic() + self._wait_s
        # "New" only means not fetched before. This one may be the last of a sensor that died long ago.
        self._reading()
        while (reading := self._reading())["new"] == "0":
            if self._clock.monotonic() > deadline:
                raise self._link.error(
                    Message(
                        "fluke.no_new_measurement",
                        "made no new measurement on channel {channel} within {seconds:g} s. Check its "
                        "sensor, and that `wait` is longer than its measuring period.",
                        channel=self._channel,
                        seconds=self._wait_s,
                    ),
                    NoSignal,
                )
            self._clock.sleep(_POLL_S)
        return room_conditions(self._link, float(reading["t"]), reading["unit"], float(reading["rh"]))

    def _reading(self) -> re.Match[str]:
        fields = ["(?P<new>[01])", str(self._channel), f"(?P<t>{_NUMBER})", "(?P<unit>[CF])"]
        fields += [f"(?P<rh>{_NUMBER})", "%", *[r"\d{1,4}"] * 6]
        reading = self._ask(f"READ? {self._channel}", ", *".join(fields))
        if float(reading["t"]) == float(reading["rh"]) == 0:
            raise self._link.error(
                Message(
                    "fluke.no_sensor",
                    "has no sensor on channel {channel}. Check that it is plugged in, and enabled.",
                    channel=self._channel,
                ),
                NoSignal,
            )
        return reading

    def _has_long_format(self) -> bool:
        return self._ask(f"{_LONG_FORMAT}?", "[01]")[0] == "1"

    def _set_long_format(self, on: bool) -> None:
        self._link.send(f"{_LONG_FORMAT} {on:d}\r".encode())
        self._link.discard()  # its echo
        if self._has_long_format() != on:
            raise self._link.unexpected(f"{not on:d}")

    def _restore_format(self) -> None:
        # Every reading is stored by now; an instrument that has gone away must not hide the result.
        with suppress(InstrumentError):
            self._set_long_format(False)

    def _ask(self, command: str, pattern: str) -> re.Match[str]:
        reply = self._link.ask(f"{command}\r".encode())
        if reply == command:  # it may be set to echo
            reply = self._link.read_line()
        if (match := re.fullmatch(pattern, reply.strip(" "), re.ASCII)) is None:
            raise self._link.unexpected(reply)
        self._link.require_only_reply()
        return match


DRIVER = Driver({Environment: Opener(FlukeOptions, Fluke1620a)})
