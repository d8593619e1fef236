"""Heidenhain ND 280, ND 281 B and ND 287 readouts."""

import math
import re
from typing import Annotated, Literal

from pydantic import Field

from metrolab.extend import Driver, EncoderReadout, Identity, Message, NoSignal, Opener, Station
from metrolab.extend.fields import AnyCase, Whole
from metrolab_drivers.link import NoReply, open_link
from metrolab_drivers.ports import LineOptions

_STX, _NAK = b"\x02", b"\x15"
_LINE_LENGTH = 15
_LINE = re.compile(r"(?P<number> *[+-] *[\d.]+) (?P<unit>.)[ <=>?](?P<series>.)", re.ASCII)
_UNIT_LETTERS = {"G": "deg", "R": "rad", "M": "dms"}
# The present value, of a series or of one axis. Anything else is an extreme or a computed value.
_PRESENT_VALUE = " A12"
_SCALING_ON = Message("heidenhain.scaling_on", "The readout's scaling was on, so the results include it.")
_COMPENSATION_ON = Message(
    "heidenhain.compensation_on", "The readout's error compensation was on, so the results include it."
)


class NdOptions(LineOptions):
    data_bits: Annotated[Whole, Field(ge=7, le=8)] = 7
    parity: Annotated[Literal["none", "even", "odd"], AnyCase] = "even"
    stop_bits: Annotated[Whole, Field(ge=1, le=2)] = 2
    # What the display is set to, for the models that send no unit.
    unit: Annotated[Literal["deg", "rad", "dms"], AnyCase] = "deg"


class HeidenhainNd:
    def __init__(self, options: NdOptions, station: Station) -> None:
        self._unit = options.unit
        self._link = open_link(station, options)
        self._link.discard()
        first = self._link.ask(b"\x1bA0000\r", alone=_NAK)
        if not re.fullmatch(r"\x02 *ND[ -~]+", first):
            raise self._link.unexpected(first)
        model = first[1:].strip()
        firmware = " ".join(self._link.read_line().strip() for _ in range(2))
        self._names_its_unit = "287" in model
        deviations = self._status_deviations() if self._names_its_unit else ()
        self.identity = Identity(model, firmware=firmware, deviations=deviations)
        self.step_arcsec = 3600 * self._read()[1]

    def angle_deg(self) -> float:
        return self._read()[0]

    def _status_deviations(self) -> tuple[str, ...]:
        try:
            reply = self._link.ask(b"\x1bA0800\r", alone=_NAK)
        except NoReply:
            return ()  # only one source lists this command; a late reply cannot pass for a reading
        if reply.encode("latin-1") == _NAK:
            return ()
        if not re.fullmatch(r"\x02\d{8}", reply, re.ASCII):
            raise self._link.unexpected(reply)
        if reply[1] == "1":
            raise self._link.error(
                Message(
                    "heidenhain.distance_to_go", "shows the distance to go. Set it to show the actual value."
                )
            )
        switches = ((reply[3], _SCALING_ON), (reply[4], _COMPENSATION_ON))
        return tuple(deviation for digit, deviation in switches if digit != "0")

    def _read(self) -> tuple[float, float]:
        """Gives the angle and the value of its last digit, in degrees."""
        reply = self._link.ask(_STX)
        self._link.require_only_reply()
        if reply[-3:-2] == "?":
            raise self._link.error(
                Message(
                    "heidenhain.fault", "shows a fault. Check the encoder's cable, and clear the message."
                ),
                NoSignal,
            )
        line = _LINE.fullmatch(reply)
        # With no checksum, the length is what shows a lost digit.
        if line is None or len(reply) < _LINE_LENGTH or (len(reply) > _LINE_LENGTH and self._unit != "dms"):
            raise self._link.unexpected(reply)
        if line["series"] not in _PRESENT_VALUE:
            raise self._link.error(
                Message(
                    "heidenhain.not_actual_value",
                    "shows a minimum, maximum or difference. Set it to show the actual value.",
                )
            )
        unit = (
            self._unit
            if line["unit"] == " " and not self._names_its_unit
            else _UNIT_LETTERS.get(line["unit"])
        )
        if unit is None:
            raise self._link.error(
                Message("heidenhain.no_angle", "does not show an angle. Set its display to decimal degrees.")
            )
        number = line["number"].replace(" ", "")
        if unit != "dms" and (decimal := re.fullmatch(r"[+-]\d+\.(\d+)", number)):
            scale = math.degrees(1) if unit == "rad" else 1.0
            return scale * float(number), scale / 10 ** len(decimal[1])
        if self._unit != "dms" and (unit == "dms" or number.count(".") > 1):
            raise self._link.error(
                Message(
                    "heidenhain.shows_dms",
                    "shows degrees, minutes and seconds. Set its display to decimal degrees.",
                )
            )
        parts = re.fullmatch(r"([+-])(\d+)\.([0-5]\d)\.([0-5]\d(?:\.(\d+))?)", number)
        if parts is None or unit != "dms":
            raise self._link.unexpected(reply)
        size = int(parts[2]) + int(parts[3]) / 60 + float(parts[4]) / 3600
        return -size if parts[1] == "-" else size, 1 / (3600 * 10 ** len(parts[5] or ""))


DRIVER = Driver({EncoderReadout: Opener(NdOptions, HeidenhainNd)})
