"""Any instrument that gives one number a line. The rig file describes its protocol."""

import re
from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, Field, model_validator

from metrolab.extend import (
    AreaMeter,
    Autocollimator,
    Conditions,
    Driver,
    EncoderReadout,
    Environment,
    Identity,
    In,
    Message,
    NoSignal,
    Opener,
    Station,
    Tilt,
)
from metrolab.extend.drivers import LinkFault
from metrolab.extend.fields import Number, PositiveArcsec, unit_like
from metrolab.extend.quantities import parse_number, parse_quantity
from metrolab_drivers.hygrometer import room_conditions
from metrolab_drivers.link import open_link
from metrolab_drivers.ports import LineOptions

_ENDINGS = {"cr": "\r", "lf": "\n", "crlf": "\r\n", "none": ""}


def as_bytes(text: str) -> bytes:
    """Encodes the name of a line ending, or a text in which \\r, \\n, \\t and \\x1b stand for those bytes."""
    escaped = _ENDINGS.get(text.lower(), text)
    named = {"r": "\r", "n": "\n", "t": "\t", "\\": "\\"}
    plain = re.sub(
        r"\\(x[0-9a-fA-F]{2}|[rnt\\])", lambda m: named.get(m[1]) or chr(int(m[1][1:], 16)), escaped
    )
    try:
        return plain.encode("latin-1")
    except UnicodeEncodeError:
        raise ValueError(Message("line_driver.beyond_ascii", "write bytes beyond ASCII as \\xb5")) from None


def _sendable(text: str) -> str:
    as_bytes(text)
    return text


def _pattern(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise ValueError(
            Message("line_driver.bad_pattern", "is not a regular expression ({reason})", reason=error)
        ) from None
    return text


Sendable = Annotated[str, AfterValidator(_sendable)]
Pattern = Annotated[str, AfterValidator(_pattern)]


class Protocol(LineOptions):
    """The rig file's description of a protocol."""

    # The unit that the role wants.
    wanted: ClassVar[str]

    name: str = "instrument with a line protocol"  # no message: it is stored as the model
    # Without a request, the instrument sends by itself: all the time, or when a key is pressed.
    request: Sendable | None = None
    terminator: Sendable = "cr"
    # By default, CR or LF.
    reply_terminator: Sendable | None = None
    # Must match a whole line. The number is its group `value`, or its only group, or all of it.
    reply: Pattern
    error: Pattern | None = None
    unit: str
    scale: Number = 1.0
    # How long to wait for a line that is not asked for.
    wait: Annotated[float, Field(gt=0), In("s")] = 600.0

    @model_validator(mode="after")
    def _gives_a_number(self) -> Self:
        reply = re.compile(self.reply)
        if reply.groups > 1 and "value" not in reply.groupindex:
            raise ValueError(
                Message(
                    "line_driver.several_groups",
                    "`reply` has several groups; write the number's as (?P<value>…)",
                )
            )
        if not self.scale or (self.reply_terminator is not None and not as_bytes(self.reply_terminator)):
            raise ValueError(
                Message(
                    "line_driver.no_scale_or_terminator",
                    "`scale` cannot be 0, and a reply needs a terminator",
                )
            )
        return self


class AreaProtocol(Protocol):
    wanted = "mm2"
    unit: Annotated[str, unit_like("mm2")]
    # It sends all the time, so the operator must say when the trace is finished.
    streams: bool = False


class AngleProtocol(Protocol):
    wanted = "deg"
    unit: Annotated[str, unit_like("deg")]


class TiltProtocol(AngleProtocol):
    wanted = "arcsec"
    range: PositiveArcsec | None = None


class TemperatureProtocol(Protocol):
    wanted = "degC"
    unit: Annotated[str, unit_like("degC")]


class _LineInstrument:
    def __init__(self, options: Protocol, station: Station) -> None:
        self.identity = Identity(options.name)
        self._options = options
        self._end = as_bytes(options.reply_terminator or "none")
        self._link = open_link(station, options)
        if station.again and options.request is not None:
            # It has no identity to ask for. Whatever is still owed comes before this reply, or in its place.
            self._link.discard()
            self._link.send(as_bytes(options.request) + as_bytes(options.terminator))
            self._link.read_line(end=self._end)
            self._link.discard(quiet_s=options.timeout / 2)

    def _line(self) -> str:
        options, link = self._options, self._link
        if options.request is not None:
            link.refuse_surplus(link.discard())
            link.send(as_bytes(options.request) + as_bytes(options.terminator))
            line = link.read_line(end=self._end)
            link.require_only_reply()
            return line
        if link.is_talking():
            link.read_line(end=self._end)  # perhaps only the tail of one, which could pass for a number
        torn = link.in_mid_line(self._end) and not link.begins_within(0)
        if not link.begins_within(options.wait):
            raise link.error(
                Message(
                    "line_driver.sent_nothing", "sent nothing within {seconds:g} s.", seconds=options.wait
                )
            )
        line = link.read_line(end=self._end)
        if torn:
            raise link.error(
                Message(
                    "line_driver.torn_line",
                    "sent {line}, which may be the rest of an earlier line. Send it again.",
                    line=ascii(line[:40]),
                ),
                LinkFault,
            )
        return line

    def _read(self) -> float:
        options = self._options
        # Some interfaces send a NUL as they wake.
        line = self._line().strip("\0")
        if options.error is not None and re.search(options.error, line, re.ASCII):
            raise self._link.error(
                Message(
                    "line_driver.reports_error",
                    "reports an error ({line}). Check that it is on, and plugged in.",
                    line=ascii(line[:40]),
                ),
                NoSignal,
            )
        match = re.fullmatch(options.reply, line, re.ASCII)
        text = match and match["value" if "value" in match.re.groupindex else match.re.groups]
        try:
            # An instrument writes no thousands, so its comma is a decimal one.
            number = parse_number((text or "").replace(",", "."))
        except ValueError:
            raise self._link.unexpected(line) from None
        if abs(number) >= 10**12:
            raise self._link.error(
                Message(
                    "line_driver.overflow_code",
                    "gave {line}, which is a code for 'out of range' and no reading.",
                    line=ascii(line[:40]),
                ),
                NoSignal,
            )
        return parse_quantity(f"{float(number) * options.scale:.15e}", options.wanted, implied=options.unit)


class LineAreaMeter(_LineInstrument):
    def __init__(self, options: AreaProtocol, station: Station) -> None:
        super().__init__(options, station)
        self.sends_itself = options.request is None and not options.streams

    def area_mm2(self) -> float:
        return self._read()


class LineReadout(_LineInstrument):
    step_arcsec = None

    def angle_deg(self) -> float:
        return self._read()


class LineAutocollimator(_LineInstrument):
    def __init__(self, options: TiltProtocol, station: Station) -> None:
        super().__init__(options, station)
        self.range_arcsec = options.range

    def tilt(self) -> Tilt:
        if abs(tilt := self._read()) > (self.range_arcsec or abs(tilt)):
            raise self._link.error(
                Message("line_driver.out_of_range", "{tilt:g}″ is outside its range.", tilt=tilt), NoSignal
            )
        return Tilt(tilt)


class LineThermometer(_LineInstrument):
    def conditions(self) -> Conditions:
        return room_conditions(self._link, self._read(), "C", None)


DRIVER = Driver(
    {
        AreaMeter: Opener(AreaProtocol, LineAreaMeter),
        EncoderReadout: Opener(AngleProtocol, LineReadout),
        Autocollimator: Opener(TiltProtocol, LineAutocollimator),
        Environment: Opener(TemperatureProtocol, LineThermometer),
    }
)
