"""Möller-Wedel ELCOMAT autocollimators, text protocol."""

import re
from typing import Annotated, Literal

from pydantic import Field

from metrolab.errors import NoSignal
from metrolab.instruments.driver import Driver, Opener, Station
from metrolab.instruments.roles import Autocollimator, Identity, Tilt
from metrolab.lab.schema import AnyCase, PositiveArcsec, Whole
from metrolab_drivers.link import open_link
from metrolab_drivers.ports import LineOptions

# It measures 25 times a second; asked faster, it would repeat itself.
_FRAME_S = 0.04
_ENDINGS = {"cr": b"\r", "lf": b"\n", "crlf": b"\r\n"}
_VALID_AXES = {"0": "", "1": "x", "2": "y", "3": "xy"}


class ElcomatOptions(LineOptions):
    baud: Annotated[Whole, Field(gt=0)] = 19200
    protocol: Annotated[Literal["text"], AnyCase] = "text"
    terminator: Annotated[Literal["cr", "lf", "crlf"], AnyCase] = "crlf"
    # The axis that sees the table turn.
    axis: Annotated[Literal["x", "y"], AnyCase] = "x"
    range: PositiveArcsec = 1000.0


class Elcomat:
    def __init__(self, options: ElcomatOptions, station: Station) -> None:
        self.range_arcsec = options.range
        self._along, self._across = ("x", "y") if options.axis == "x" else ("y", "x")
        self._ending = _ENDINGS[options.terminator]
        self._clock = station.clock
        self._link = open_link(station, options)
        # It may still be streaming for an earlier program.
        self._link.send(b"s" + self._ending)
        self._link.discard()
        serial = self._link.ask_for(b"d" + self._ending, r"8 +(\d+)( +\d+){4}")[1]
        self.identity = Identity("ELCOMAT", serial)
        self._asked_at = self._clock.monotonic()

    def tilt(self) -> Tilt:
        self._clock.sleep(self._asked_at + _FRAME_S - self._clock.monotonic())
        self._asked_at = self._clock.monotonic()
        # Absolute, because anyone can change the relative zero at the keypad.
        reply = self._link.ask_for(b"a" + self._ending, r"4 +0[0-3](?P<valid>[0-3]) +(?P<x>\S+) +(?P<y>\S+)")
        tilts = {}
        for axis in _VALID_AXES[reply["valid"]]:
            if not re.fullmatch(r"[+-]?\d{1,6}\.\d+", reply[axis], re.ASCII):
                raise self._link.unexpected(reply[0])
            tilts[axis] = float(reply[axis])
        if self._along not in tilts:
            raise NoSignal(f"{self._link.name}: no signal. Check that a face is in the beam, and in range.")
        if (largest := max(map(abs, tilts.values()))) > self.range_arcsec:
            raise NoSignal(
                f"{self._link.name}: {largest:g}″ is outside its range of ±{self.range_arcsec:g}″."
            )
        return Tilt(tilts[self._along], tilts.get(self._across))


DRIVER = Driver({Autocollimator: Opener(ElcomatOptions, Elcomat)})
