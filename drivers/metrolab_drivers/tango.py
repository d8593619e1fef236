"""Märzhäuser TANGO stage controllers. It never homes, and leaves the speeds as they are."""

from typing import Annotated

from pydantic import Field

from metrolab.extend import Driver, Identity, Message, Opener, Position, Stage, Station
from metrolab.extend.fields import PositiveMm, Whole
from metrolab.extend.messages import joined
from metrolab_drivers.link import open_link
from metrolab_drivers.motion import require_arrival, wait_until_still
from metrolab_drivers.ports import LineOptions

_NUMBER = r"[+-]?\d{1,9}(?:\.\d+)?"

_BY_STEPS = Message(
    "tango.counted_steps", "The stage's positions are counted motor steps, not scale readings."
)


class TangoOptions(LineOptions):
    baud: Annotated[Whole, Field(gt=0)] = 57600
    stop_bits: Annotated[Whole, Field(ge=1, le=2)] = 2
    # Whether the stage has scales to read, and whether a third axis, if there is one, is the focus.
    scales: bool = True
    focus: bool = True
    tolerance: PositiveMm = 0.005


class Tango:
    def __init__(self, options: TangoOptions, station: Station) -> None:
        self._tolerance, self._clock = options.tolerance, station.clock
        self._link = open_link(station, options)
        # A lone CR would carry out half a move command; this query spoils it.
        # An end-of-move message would pass for the next reply.
        self._link.send(b"?err\r!autostatus 0\r")
        self._link.discard()
        version = self._link.ask_for(b"?version\r", r"[ -~]*TANGO[ -~]*")[0]
        self.identity = Identity(
            version.split(",")[0], firmware=version, deviations=() if options.scales else (_BY_STEPS,)
        )
        status = self._status()
        if "-" in status[:2]:
            raise self._link.error(Message("tango.no_axes", "has no x and y axes."))
        self._axes = 3 if options.focus and status[2:3] not in "-." else 2
        # Micrometres: the one unit that both of our sources confirm.
        self._command("!dim" + " 1" * self._axes)
        if options.scales:
            advice = Message("tango.no_scales_advice", "If the stage has no scales, set `scales: false`.")
            self._command("!encpos 1 1", advice)

    def position(self) -> Position:
        return Position(*self._positions())

    def move_to(self, position: Position) -> None:
        target = position.values()[: self._axes]
        self._command("!moa " + " ".join(f"{1000 * value:.3f}" for value in target))
        wait_until_still(
            self._link, self._clock, self._moving, lambda: self._positions()[: len(target)], target, " mm"
        )
        require_arrival(self._link, self._positions()[: len(target)], target, self._tolerance, " mm")

    def stop(self) -> None:
        self._link.send(b"a\r")

    def _positions(self) -> list[float]:
        reply = self._link.ask_for(b"?pos\r", rf"{_NUMBER}(?: +{_NUMBER}){{{self._axes - 1},3}}")[0]
        return [float(number) / 1000 for number in reply.split()[: self._axes]]

    def _status(self) -> str:
        return self._link.ask_for(b"?statusaxis\r", r"[@A-Z-]{2,4}(\.-?)?")[0]

    def _moving(self) -> bool:
        status = self._status()[: self._axes]
        for axis, letter in zip("xyz", status, strict=False):
            if letter == "E":
                raise self._link.error(
                    Message("tango.axis_error", "reports an error on its {axis} axis.", axis=axis)
                )
            if letter == "S":
                raise self._link.error(
                    Message("tango.limit_switch", "reports a limit switch on its {axis} axis.", axis=axis)
                )
        return "M" in status

    def _command(self, command: str, advice: str = "") -> None:
        """A command gets no reply, and the next one overwrites its error."""
        self._link.send(f"{command}\r".encode())
        if (code := self._link.ask_for(b"?err\r", r"\d+")[0]) != "0":
            problem = Message(
                "tango.command_refused", "refused '{command}' with error {code}.", command=command, code=code
            )
            raise self._link.error(joined(" ", [problem, advice]) if advice else problem)


DRIVER = Driver({Stage: Opener(TangoOptions, Tango)})
