"""Newport ESP300, ESP301 and ESP302 (plain protocol) with a rotary stage.

It never homes and never redefines a position: a turn starts wherever the operator aligned it.
"""

from typing import Annotated, Literal

from pydantic import Field

from metrolab.instruments.driver import Driver, Opener, Station
from metrolab.instruments.roles import Identity, RotaryTable
from metrolab.lab.schema import AnyCase, In, Whole
from metrolab_drivers.link import open_link
from metrolab_drivers.ports import LineOptions

_DEGREES = "7"
_POLL_S = 0.05
_STALLED_S = 30.0
_ERROR_QUEUE = 10


class EspOptions(LineOptions):
    baud: Annotated[Whole, Field(gt=0)] = 19200
    flow_control: Annotated[Literal["none", "rts-cts", "xon-xoff"], AnyCase] = "rts-cts"
    # An ESP300 can fall silent for 5 s after it hits a limit.
    timeout: Annotated[float, Field(gt=0, le=600), In("s")] = 6.0
    axis: Annotated[Whole, Field(ge=1, le=3)] = 1
    speed: Annotated[float, Field(gt=0), In("deg/s")] | None = None
    tolerance: Annotated[float, Field(gt=0), In("deg")] = 0.01
    endless: bool = False


class EspTable:
    has_scale = True

    def __init__(self, options: EspOptions, station: Station) -> None:
        self.endless = options.endless
        self._options = options
        self._clock = station.clock
        self._link = open_link(station, options)
        self._prepared = False
        self._link.discard()
        version = self._link.ask_for(b"VE?\r", r"(ESP ?3\d\d).*")
        self._errors()  # left by earlier programs
        stage, _, serial = self._ask("ID?", r"[ -~]+").partition(",")
        self.identity = Identity(f"{version[1]} with {stage.strip()}", serial.strip() or None, version[0])
        if (unit := self._ask("SN?", r"\d+")) != _DEGREES:
            # Setting the unit would only relabel the positions, not convert them.
            raise self._link.error(
                f"axis {options.axis} has unit {unit}, not 7 (degrees). Is it the rotary stage?"
            )

    def position_deg(self) -> float:
        return float(self._ask("TP", r"[+-]?\d{1,9}(\.\d+)?"))

    def move_to(self, position_deg: float) -> None:
        if not self._prepared:
            self._command("MO")
            if self._options.speed is not None:
                self._command(f"VA{self._options.speed:.6f}")
            self._prepared = True
        self._command(f"PA{position_deg:.7f}")
        self._wait_until_done(position_deg)
        self._raise_errors("moving")
        # "Done" only says that it no longer moves.
        reached = self.position_deg()
        if abs(reached - position_deg) > self._options.tolerance:
            raise self._link.error(
                f"stopped at {reached:.4f}°, not {position_deg:.4f}°. Is something in its way?"
            )

    def stop(self) -> None:
        self._send("ST")

    def _wait_until_done(self, target: float) -> None:
        # Polled, because the controller's own wait command would hold back a stop.
        nearest, nearer_at = float("inf"), self._clock.monotonic()
        while self._ask("MD?", "[01]") == "0":
            distance = abs(self.position_deg() - target)
            if distance < nearest:
                nearest, nearer_at = distance, self._clock.monotonic()
            elif self._clock.monotonic() - nearer_at > _STALLED_S:
                raise self._link.error(f"has come no nearer to {target:.4f}° for {_STALLED_S:g} s.")
            self._clock.sleep(_POLL_S)

    def _send(self, command: str) -> None:
        self._link.send(f"{self._options.axis}{command}\r".encode())

    def _ask(self, command: str, pattern: str) -> str:
        return self._link.ask_for(f"{self._options.axis}{command}\r".encode(), pattern)[0]

    def _command(self, command: str) -> None:
        """A command gets no reply, even when it fails."""
        self._send(command)
        self._raise_errors(f"given {command}")

    def _raise_errors(self, doing: str) -> None:
        if errors := self._errors():
            raise self._link.error(f"reported {'; '.join(errors)} when {doing}.")

    def _errors(self) -> list[str]:
        errors: list[str] = []
        while len(errors) <= _ERROR_QUEUE:
            code, text = self._link.ask_for(b"TB?\r", r"(\d+), *-?\d+, *(.*)").groups()
            if int(code) == 0:
                return errors
            errors.append(f"error {code} ({text})")
        raise self._link.error(f"keeps reporting {errors[-1]}.")


DRIVER = Driver({RotaryTable: Opener(EspOptions, EspTable)})
