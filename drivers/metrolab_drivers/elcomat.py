"""Möller-Wedel ELCOMAT autocollimators, on the text protocol or the binary stream."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrolab.extend import Autocollimator, Driver, Identity, In, Message, NoSignal, Opener, Station, Tilt
from metrolab.extend.fields import AnyCase, PositiveArcsec, Whole
from metrolab_drivers.elcomat_blocks import SignRule
from metrolab_drivers.elcomat_stream import Stream
from metrolab_drivers.link import Link, open_link
from metrolab_drivers.ports import LineOptions

# It measures 25 times a second; asked faster, it would repeat itself.
_FRAME_S = 0.04
_ENDINGS = {"cr": b"\r", "lf": b"\n", "crlf": b"\r\n"}
_VALID_AXES = {"0": "", "1": "x", "2": "y", "3": "xy"}
_BINARY_BAUD = 2400
_BINARY_DEVIATION = Message(
    "elcomat.binary_unverified",
    "The autocollimator was read through its binary protocol, which cannot show a lost "
    "beam, and whose decoding has not been verified.",
)


class ElcomatOptions(LineOptions):
    baud: Annotated[Whole, Field(gt=0)] = 19200
    protocol: Annotated[Literal["text", "binary"], AnyCase] = "text"
    terminator: Annotated[Literal["cr", "lf", "crlf"], AnyCase] = "crlf"
    # The axis that sees the table turn.
    axis: Annotated[Literal["x", "y"], AnyCase] = "x"
    range: PositiveArcsec = 1000.0
    # Of the binary stream: how it writes negative values, and how long it may repeat one value.
    sign_rule: Annotated[SignRule, AnyCase] = "ones-complement"
    frozen_after: Annotated[float, Field(ge=0.2, le=60), In("s")] = 2.0

    @model_validator(mode="before")
    @classmethod
    def _baud_of_the_protocol(cls, data: object) -> object:
        if not isinstance(data, dict) or data.get("baud") is not None:
            return data
        is_binary = str(data.get("protocol")).strip().lower() == "binary"
        return data | {"baud": _BINARY_BAUD} if is_binary else data

    @model_validator(mode="after")
    def _passes_every_byte(self) -> Self:
        if self.protocol == "binary" and (self.data_bits != 8 or self.flow_control == "xon-xoff"):
            raise ValueError(
                Message(
                    "elcomat.binary_line_settings",
                    "the binary protocol needs 8 data bits, and cannot work with xon-xoff",
                )
            )
        return self


def _require_range(link: Link, range_arcsec: float, *tilts: float) -> None:
    if (largest := max(map(abs, tilts))) > range_arcsec:
        raise link.error(
            Message(
                "elcomat.out_of_range",
                "{tilt:g}″ is outside its range of ±{range:g}″.",
                tilt=largest,
                range=range_arcsec,
            ),
            NoSignal,
        )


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
            raise self._link.error(
                Message("elcomat.no_signal", "no signal. Check that a face is in the beam, and in range."),
                NoSignal,
            )
        _require_range(self._link, self.range_arcsec, *tilts.values())
        return Tilt(tilts[self._along], tilts.get(self._across))


class BinaryElcomat:
    identity = Identity("ELCOMAT", deviations=(_BINARY_DEVIATION,))

    def __init__(self, options: ElcomatOptions, station: Station) -> None:
        self.range_arcsec, self._axis = options.range, options.axis
        self._link = open_link(station, options)
        self._stream = Stream(self._link, station.clock, options.sign_rule, options.frozen_after)
        self._stream.require_blocks()

    def tilt(self) -> Tilt:
        x, y = self._stream.tilts_arcsec()
        _require_range(self._link, self.range_arcsec, x, y)
        return Tilt(x, y) if self._axis == "x" else Tilt(y, x)


def open_elcomat(options: ElcomatOptions, station: Station) -> Autocollimator:
    return BinaryElcomat(options, station) if options.protocol == "binary" else Elcomat(options, station)


DRIVER = Driver({Autocollimator: Opener(ElcomatOptions, open_elcomat)})
