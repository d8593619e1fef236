"""Vaisala PTU300 and HMT330 transmitters. Layout, units and echo are stored settings, so they are left alone."""

import re
from typing import Annotated, Literal

from pydantic import Field

from metrolab.extend import Conditions, Driver, Environment, Identity, In, Message, NoSignal, Opener, Station
from metrolab.extend.drivers import LinkFault
from metrolab.extend.fields import AnyCase, Whole
from metrolab_drivers.hygrometer import room_conditions
from metrolab_drivers.link import open_link
from metrolab_drivers.ports import LineOptions

_PROMPT = b">"
# A reply of several lines has no end but silence.
_QUIET_S = 0.3
_MOST_LINES = 40
_NUMBER = r"-?\d{1,3}\.\d+"


class VaisalaOptions(LineOptions):
    baud: Annotated[Whole, Field(gt=0)] = 4800
    data_bits: Annotated[Whole, Field(ge=7, le=8)] = 7
    parity: Annotated[Literal["none", "even", "odd"], AnyCase] = "even"
    # Its page of device information takes seconds at this baud rate.
    timeout: Annotated[float, Field(gt=0, le=600), In("s")] = 5.0


def _fields(line: str, label: str) -> list[str]:
    """Gives what follows each such label, to the end of the line. Td and dT are other quantities than T."""
    return [line[found.end() :] for found in re.finditer(rf"(?:^|[\s,;]){label} *= *", line, re.ASCII)]


class Vaisala:
    def __init__(self, options: VaisalaOptions, station: Station) -> None:
        self._link = link = open_link(station, options)
        # The lone CR ends half a command. In RUN mode it talks unasked.
        link.send(b"\rS\r")
        link.discard(_QUIET_S)
        first = self._ask("?")
        if (name := re.fullmatch(r"((?:PTU|HMT)\w+) */ *([ -~]+)", first, re.ASCII)) is None:
            raise link.unexpected(first)
        self.identity = Identity(f"Vaisala {name[1]}", self._serial_number(), name[2])  # no message
        link.discard(_QUIET_S)

    def conditions(self) -> Conditions:
        self._require_no_errors()
        line = self._ask("SEND")
        self._link.require_only_reply()
        temperatures, humidities = _fields(line, "T"), _fields(line, "RH")
        # A layout may include ERR, which is four flags with no label.
        flags = re.findall(r"(?<![=\s])\s+([01]{4})(?!\S)", line, re.ASCII)
        if any(field.startswith("*") for field in temperatures + humidities) or "1" in "".join(flags):
            raise self._link.error(
                Message(
                    "vaisala.flagged",
                    "flags its reading as bad ({line}). Check its probe.",
                    line=ascii(line[:80]),
                ),
                NoSignal,
            )
        temperature = len(temperatures) == 1 and re.match(f"({_NUMBER}) *'([CF])", temperatures[0], re.ASCII)
        if not temperature:
            raise self._link.error(
                Message(
                    "vaisala.no_temperature",
                    "sent {line}, which does not have one temperature such as T= 20.1 'C. If that is its "
                    "layout, change it with its FORM command.",
                    line=ascii(line[:80]),
                ),
                LinkFault,
            )
        humidity = len(humidities) == 1 and re.match(rf"({_NUMBER})(?:[\s,;%]|$)", humidities[0], re.ASCII)
        if "RH" in line and not humidity:
            raise self._link.unexpected(line)
        return room_conditions(
            self._link, float(temperature[1]), temperature[2], float(humidity[1]) if humidity else None
        )

    def _serial_number(self) -> str:
        for _ in range(_MOST_LINES):
            line = self._link.read_line(alone=_PROMPT)
            if found := re.fullmatch(r" *Serial number *: *([!-~]+) *", line, re.IGNORECASE | re.ASCII):
                return found[1]
        raise self._link.unexpected(line)

    def _require_no_errors(self) -> None:
        """Older models say nothing if all is well. A late answer is then taken for the reading, and refused."""
        self._link.discard(quiet_s=0)
        self._link.send(b"ERRS\r")
        lines: list[str] = []
        while self._link.begins_within(_QUIET_S):
            lines.append(self._link.read_line(alone=_PROMPT).strip())
            # A reading means that it has gone back to RUN mode.
            if "=" in lines[-1] or len(lines) > _MOST_LINES:
                raise self._link.unexpected(lines[-1])
        said = "; ".join(line for line in lines if line not in ("", ">", "ERRS"))
        if said and "no errors" not in said.lower():  # no message
            raise self._link.error(
                Message(
                    "vaisala.reports_error", "reports {errors}. Check its probe.", errors=ascii(said[:120])
                ),
                NoSignal,
            )

    def _ask(self, command: str) -> str:
        """Sends a command, and gives the first line that is neither the echo nor a prompt."""
        line = self._link.ask(f"{command}\r".encode(), alone=_PROMPT).strip()
        for _ in range(_MOST_LINES):
            if line not in ("", ">", command):
                return line
            line = self._link.read_line(alone=_PROMPT).strip()
        raise self._link.unexpected(line)


DRIVER = Driver({Environment: Opener(VaisalaOptions, Vaisala)})
