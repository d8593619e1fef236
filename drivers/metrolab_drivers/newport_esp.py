"""Newport ESP300, ESP301 and ESP302 (plain protocol), as a rotary table or an XY stage.

It never homes and never redefines a position: work starts wherever the operator aligned it.
"""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from metrolab.extend import Driver, Identity, In, Message, Opener, Position, RotaryTable, Stage, Station
from metrolab.extend.fields import AnyCase, PositiveMm, Whole
from metrolab.extend.messages import joined
from metrolab.extend.quantities import symbol
from metrolab_drivers.link import open_link
from metrolab_drivers.motion import each_axis_once, require_arrival, wait_until_still
from metrolab_drivers.ports import LineOptions

# The controller's code for each unit.
_UNIT_CODES = {"deg": "7", "mm": "2"}
_ERROR_QUEUE = 10

AxisNumber = Annotated[Whole, Field(ge=1, le=3)]


class _EspLine(LineOptions):
    baud: Annotated[Whole, Field(gt=0)] = 19200
    flow_control: Annotated[Literal["none", "rts-cts", "xon-xoff"], AnyCase] = "rts-cts"
    # An ESP300 can fall silent for 5 s after it hits a limit.
    timeout: Annotated[float, Field(gt=0, le=600), In("s")] = 6.0


class EspOptions(_EspLine):
    axis: AxisNumber = 1
    speed: Annotated[float, Field(gt=0), In("deg/s")] | None = None
    tolerance: Annotated[float, Field(gt=0), In("deg")] = 0.01
    endless: bool = False


class EspStageOptions(_EspLine):
    # x, y and perhaps the focus.
    axes: Annotated[list[AxisNumber], Field(min_length=2, max_length=3), AfterValidator(each_axis_once)] = (
        Field(default_factory=lambda: [1, 2])
    )
    speed: Annotated[float, Field(gt=0), In("mm/s")] | None = None
    tolerance: PositiveMm = 0.005


def _wrong_unit(axis: int, found: str, unit: str) -> str:
    if unit == "deg":
        return Message(
            "esp.not_degrees",
            "axis {axis} has unit {found}, not {wanted} (degrees). Is it the rotary stage?",
            axis=axis,
            found=found,
            wanted=_UNIT_CODES[unit],
        )
    return Message(
        "esp.not_millimetres",
        "axis {axis} has unit {found}, not {wanted} (millimetres). Is it the linear stage?",
        axis=axis,
        found=found,
        wanted=_UNIT_CODES[unit],
    )


class _Axes:
    """Axes of one controller that move together."""

    def __init__(
        self, options: EspOptions | EspStageOptions, station: Station, axes: Sequence[int], unit: str
    ) -> None:
        self._options, self._axes, self._unit = options, axes, symbol(unit)
        self._clock = station.clock
        self._link = open_link(station, options)
        self._prepared = False
        self._link.discard()
        version = self._link.ask_for(b"VE?\r", r"(ESP ?3\d\d).*")
        self._errors()  # left by earlier programs
        labels = [self._ask(axis, "ID?", r"[ -~]+").partition(",") for axis in axes]
        stages, serials = (", ".join(label[part].strip() for label in labels) for part in (0, 2))
        self.identity = Identity(
            f"{version[1]} with {stages}",  # no message
            serials.strip(", ") or None,
            version[0],
        )
        for axis in axes:
            if (found := self._ask(axis, "SN?", r"\d+")) != _UNIT_CODES[unit]:
                # Setting the unit would only relabel the positions, not convert them.
                raise self._link.error(_wrong_unit(axis, found, unit))

    def _positions(self, count: int | None = None) -> list[float]:
        return [float(self._ask(axis, "TP", r"[+-]?\d{1,9}(\.\d+)?")) for axis in self._axes[:count]]

    def _move(self, target: Sequence[float]) -> None:
        """Moves the first axes, one for each value of `target`."""
        if not self._prepared:
            for axis in self._axes:
                self._command(axis, "MO")
                if self._options.speed is not None:
                    self._command(axis, f"VA{self._options.speed:.6f}")
            self._prepared = True
        for axis, position in zip(self._axes, target, strict=False):
            self._command(axis, f"PA{position:.7f}")

        def moving() -> bool:
            return any(self._ask(axis, "MD?", "[01]") == "0" for axis in self._axes)

        wait_until_still(
            self._link, self._clock, moving, lambda: self._positions(len(target)), target, self._unit
        )
        if errors := self._errors():
            raise self._link.error(
                Message("esp.error_in_move", "reported {errors} when moving.", errors=joined("; ", errors))
            )
        require_arrival(self._link, self._positions(len(target)), target, self._options.tolerance, self._unit)

    def stop(self) -> None:
        for axis in self._axes:
            self._link.send(f"{axis}ST\r".encode())

    def _ask(self, axis: int, command: str, pattern: str) -> str:
        return self._link.ask_for(f"{axis}{command}\r".encode(), pattern)[0]

    def _command(self, axis: int, command: str) -> None:
        """A command gets no reply, even when it fails."""
        self._link.send(f"{axis}{command}\r".encode())
        if errors := self._errors():
            raise self._link.error(
                Message(
                    "esp.command_refused",
                    "reported {errors} when given {command}.",
                    errors=joined("; ", errors),
                    command=command,
                )
            )

    def _errors(self) -> list[str]:
        errors: list[str] = []
        while len(errors) <= _ERROR_QUEUE:
            code, text = self._link.ask_for(b"TB?\r", r"(\d+), *-?\d+, *(.*)").groups()
            if int(code) == 0:
                return errors
            errors.append(Message("esp.error", "error {code} ({text})", code=code, text=text))
        raise self._link.error(Message("esp.keeps_reporting", "keeps reporting {error}.", error=errors[-1]))


class EspTable(_Axes):
    has_scale = True

    def __init__(self, options: EspOptions, station: Station) -> None:
        super().__init__(options, station, [options.axis], "deg")
        self.endless = options.endless

    def position_deg(self) -> float:
        return self._positions()[0]

    def move_to(self, position_deg: float) -> None:
        self._move([position_deg])


class EspStage(_Axes):
    def __init__(self, options: EspStageOptions, station: Station) -> None:
        super().__init__(options, station, options.axes, "mm")

    def position(self) -> Position:
        return Position(*self._positions())

    def move_to(self, position: Position) -> None:
        self._move(position.values()[: len(self._axes)])


DRIVER = Driver({RotaryTable: Opener(EspOptions, EspTable), Stage: Opener(EspStageOptions, EspStage)})
