"""Physik Instrumente controllers that speak GCS 2.0, as a rotary table or an XY stage.

It never references an axis: that is a long move, and only the operator knows whether the way is clear.
"""

import re
from collections.abc import Sequence
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from metrolab.extend import Driver, Identity, In, Message, Opener, Position, RotaryTable, Stage, Station
from metrolab.extend.fields import PositiveMm, Whole
from metrolab.extend.quantities import symbol
from metrolab_drivers.link import open_link
from metrolab_drivers.motion import each_axis_once, require_arrival, wait_until_still
from metrolab_drivers.ports import LineOptions

_NAME = r"[A-Za-z0-9_]{1,16}"
_MOST_AXES = 64
_STOPPED = 10
_ERRORS = {
    1: Message("gcs.parameter_syntax", "parameter syntax"),
    2: Message("gcs.unknown_command", "unknown command"),
    5: Message("gcs.servo_off", "not referenced, or servo off"),
    7: Message("gcs.target_beyond_limits", "target beyond the limits"),
    8: Message("gcs.speed_beyond_limits", "speed beyond the limits"),
    _STOPPED: Message("gcs.stopped", "stopped by command"),
    15: Message("gcs.bad_axis_name", "bad axis name"),
    17: Message("gcs.parameter_out_of_range", "parameter out of range"),
    93: Message("gcs.not_while_moving", "not allowed while moving"),
    200: Message("gcs.no_stage", "no stage"),
    216: Message("gcs.limit_switch", "on a limit switch"),
    1024: Message("gcs.motion_error", "motion error"),
    -1024: Message("gcs.motion_error", "motion error"),
}

AxisName = Annotated[
    str, Field(pattern=f"^{_NAME}$"), BeforeValidator(lambda name: str(name) if type(name) is int else name)
]


class _PiLine(LineOptions):
    baud: Annotated[Whole, Field(gt=0)] = 115200


class PiOptions(_PiLine):
    axis: AxisName = "1"
    speed: Annotated[float, Field(gt=0), In("deg/s")] | None = None
    tolerance: Annotated[float, Field(gt=0), In("deg")] = 0.01
    endless: bool = False


class PiStageOptions(_PiLine):
    # x, y and perhaps the focus.
    axes: Annotated[list[AxisName], Field(min_length=2, max_length=3), AfterValidator(each_axis_once)] = (
        Field(default_factory=lambda: ["1", "2"])
    )
    speed: Annotated[float, Field(gt=0), In("mm/s")] | None = None
    tolerance: PositiveMm = 0.005


class _Axes:
    """Axes of one controller that move together."""

    def __init__(
        self, options: PiOptions | PiStageOptions, station: Station, axes: Sequence[str], unit: str
    ) -> None:
        self._options, self._axes, self._unit = options, axes, symbol(unit)
        self._clock = station.clock
        self._link = link = open_link(station, options)
        self._prepared = False
        # This spoils half a command. A lone LF would carry it out, and it might be a move.
        link.send(b"ERR?\n")
        link.discard()
        model, serial, firmware = link.ask_for(
            b"*IDN?\n", r"[ -~]*Physik Instrumente.*, *([!-~]+) *, *([!-~]+) *, *([ -~]+)"
        ).groups()
        model = f"PI {model}"  # no message
        self.identity = Identity(model, serial if serial.strip("0") else None, firmware)
        self._error()  # left by earlier programs
        if float(syntax := link.ask_for(b"CSV?\n", r"\d\.\d+")[0]) != 2:
            raise link.error(
                Message(
                    "gcs.other_syntax", "speaks GCS {syntax}, and this driver only GCS 2.0.", syntax=syntax
                )
            )
        names = self._axis_names()
        for axis in axes:
            if axis not in names:
                raise link.error(
                    Message(
                        "gcs.no_such_axis",
                        "has no axis '{axis}', only: {axes}.",
                        axis=axis,
                        axes=", ".join(names),
                    )
                )
        self._had_reference = station.again or all(self._is("FRF", axis) for axis in axes)

    def _axis_names(self) -> list[str]:
        lines = [self._link.ask(b"SAI?\n")]
        # Every line but the last ends with a space.
        while lines[-1].endswith(" ") and len(lines) < _MOST_AXES:
            lines.append(self._link.read_line())
        if not re.fullmatch(f"({_NAME} )*{_NAME}", reply := "".join(lines)):
            raise self._link.unexpected(reply)
        return reply.split()

    def _read(self) -> list[float]:
        positions = self._positions()
        if self._had_reference:
            # After a power cut it answers as before, but counts from wherever it stood.
            self._require_reference()
        return positions

    def _positions(self, count: int | None = None) -> list[float]:
        return [float(self._ask("POS", axis, r"[+-]?\d{1,9}\.\d+")) for axis in self._axes[:count]]

    def _move(self, target: Sequence[float]) -> None:
        """Moves the first axes, one for each value of `target`."""
        self._require_reference()
        if not self._prepared:
            for axis in self._axes:
                if not self._is("SVO", axis):
                    self._command(f"SVO {axis} 1")  # no message
                if self._options.speed is not None:
                    self._command(f"VEL {axis} {self._options.speed:.6f}")  # no message
            self._prepared = True
        for axis, position in zip(self._axes, target, strict=False):
            self._command(f"MOV {axis} {position:.7f}")  # no message

        def moving() -> bool:
            on_target = all(self._is("ONT", axis) for axis in self._axes[: len(target)])
            # A motion error turns the servo off, and then "on target" never comes.
            self._raise_error(Message("gcs.when_moving", "when moving"))
            return not on_target

        wait_until_still(
            self._link, self._clock, moving, lambda: self._positions(len(target)), target, self._unit
        )
        require_arrival(self._link, self._positions(len(target)), target, self._options.tolerance, self._unit)

    def stop(self) -> None:
        for axis in self._axes:
            self._link.send(f"HLT {axis}\n".encode())  # no message
        # Unless it is read now, the stop's own error is blamed on the next command.
        self._raise_error(Message("gcs.when_stopping", "when told to stop"), expected=_STOPPED)

    def _require_reference(self) -> None:
        for axis in self._axes:
            if not self._is("FRF", axis):
                raise self._link.error(
                    Message(
                        "gcs.not_referenced",
                        "axis {axis} is not referenced, as after the controller was switched off. Reference "
                        "it with PI's own software, with its way clear.",
                        axis=axis,
                    )
                )
        self._had_reference = True

    def _ask(self, query: str, axis: str, pattern: str) -> str:
        return self._link.ask_for(f"{query}? {axis}\n".encode(), f"{axis}= *({pattern})")[1]

    def _is(self, query: str, axis: str) -> bool:
        return self._ask(query, axis, "[01]") == "1"

    def _command(self, command: str) -> None:
        """A command gets no reply, even when it fails, and only the latest error is kept."""
        self._link.send(f"{command}\n".encode())
        self._raise_error(Message("gcs.when_given", "when given '{command}'", command=command))

    def _raise_error(self, when: str, expected: int = 0) -> None:
        if (code := self._error()) not in (0, expected):
            meaning = _ERRORS.get(code, Message("gcs.see_manual", "see the controller's manual"))
            raise self._link.error(
                Message(
                    "gcs.reported_error",
                    "reported error {code} ({meaning}) {when}.",
                    code=code,
                    meaning=meaning,
                    when=when,
                )
            )

    def _error(self) -> int:
        return int(self._link.ask_for(b"ERR?\n", r"-?\d{1,6}")[0])


class PiTable(_Axes):
    has_scale = True

    def __init__(self, options: PiOptions, station: Station) -> None:
        super().__init__(options, station, [options.axis], "deg")
        self.endless = options.endless

    def position_deg(self) -> float:
        return self._read()[0]

    def move_to(self, position_deg: float) -> None:
        self._move([position_deg])


class PiStage(_Axes):
    def __init__(self, options: PiStageOptions, station: Station) -> None:
        super().__init__(options, station, options.axes, "mm")

    def position(self) -> Position:
        return Position(*self._read())

    def move_to(self, position: Position) -> None:
        self._move(position.values()[: len(self._axes)])


DRIVER = Driver({RotaryTable: Opener(PiOptions, PiTable), Stage: Opener(PiStageOptions, PiStage)})
