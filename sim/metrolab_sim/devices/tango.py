"""A Märzhäuser TANGO, as an earlier program left it: in millimetres, announcing its moves, half a command sent."""

from collections.abc import Mapping, Sequence

from metrolab.extend import Clock
from metrolab_sim.benches.abilities import AnyBench, drives_of
from metrolab_sim.benches.axis import Drive
from metrolab_sim.devices.device import LINE_FAULTS, Device

_MM_PER_UNIT = {0: 1 / 819200, 1: 1e-3, 2: 1.0, 9: 1.0}
_DECIMALS = {0: 0, 1: 1, 2: 4, 9: 4}
_TRAVEL_MM = 1000.0
_BAD_AXIS, _UNKNOWN, _OUT_OF_RANGE, _WRONG_COUNT, _NO_PREFIX = 1, 4, 5, 6, 7


class _Refused(Exception):
    pass


class TangoDevice(Device):
    fault_kinds = (*LINE_FAULTS, "short_move", "restart")

    def __init__(self, clock: Clock, drives: Sequence[Drive]) -> None:
        super().__init__(clock, 57600 / 11)
        self.drives = list(drives)
        self._received = b"!ve"
        self._error = 0
        self._announces, self._announcing = True, False
        self._units = [2] * len(drives)
        self._by_scales = [False] * len(drives)

    def restart(self) -> None:
        self._announces, self._units, self._by_scales = (
            True,
            [2] * len(self.drives),
            [False] * len(self.drives),
        )
        for drive in self.drives:
            drive.restart()

    def receive(self, data: bytes) -> None:
        *lines, self._received = (self._received + data).split(b"\r")
        for words in filter(None, (line.decode("latin-1").lower().split() for line in lines)):
            before, self._error = self._error, 0
            try:
                answer = str(before) if words == ["?err"] else self._obey(*words)
            except _Refused as refusal:
                self._error, answer = refusal.args[0], None
            if answer is not None:
                self.reply(f"{answer}\r".encode(), after_s=0.002)

    def speak_unasked(self) -> None:
        if self._announcing and not any(drive.axis.moving for drive in self.drives):
            self._announcing = False
            self.reply(f"{self._status()}.\r".encode())

    def _status(self) -> str:
        return "".join("M" if drive.axis.moving else "@" for drive in self.drives).ljust(4, "-")

    def _axes(self, arguments: Sequence[str]) -> Sequence[int]:
        if arguments and arguments[0] not in list("xyz"[: len(self.drives)]):
            raise _Refused(_BAD_AXIS)
        return ["xyz".index(arguments[0])] if arguments else range(len(self.drives))

    def _values(self, arguments: Sequence[str]) -> dict[int, float]:
        """One value an axis, or an axis letter and its value."""
        lettered = bool(arguments) and arguments[0].isalpha()
        axes, values = self._axes(arguments[:lettered]), arguments[lettered:]
        if not 1 <= len(values) <= len(axes):
            raise _Refused(_WRONG_COUNT)
        try:
            return dict(zip(axes, map(float, values), strict=False))
        except ValueError:
            raise _Refused(_OUT_OF_RANGE) from None

    def _position(self, axis: int) -> str:
        drive, unit = self.drives[axis], self._units[axis]
        position = drive.shown() if self._by_scales[axis] or drive.axis.moving else drive.target
        return f"{position / _MM_PER_UNIT[unit]:.{_DECIMALS[unit]}f}"

    def _obey(self, command: str, *arguments: str) -> str | None:
        match command:
            case "?version":
                return "TANGO-DT-S, Version 1.57, Apr 17 2012 , 12:12:02 SIM"
            case "?pos":
                return " ".join(map(self._position, self._axes(arguments)))
            case "?statusaxis":
                return self._status()[self._axes(arguments)[0]] if arguments else f"{self._status()}.-"
            case "a" | "!a":
                for axis in self._axes(arguments):
                    self.drives[axis].axis.stop()
            case "!autostatus":
                self._announces = bool(self._values(arguments)[0])
            case "!dim":
                for axis, unit in self._values(arguments).items():
                    if unit not in _MM_PER_UNIT:
                        raise _Refused(_OUT_OF_RANGE)
                    self._units[axis] = int(unit)
            case "!encpos":
                for axis, on in self._values(arguments).items():
                    self._by_scales[axis] = bool(on)
            case "!moa" | "!mor":
                self._move(self._values(arguments), relative=command == "!mor")
            case _:
                raise _Refused(_UNKNOWN if command[0] in "?!" else _NO_PREFIX)
        return None

    def _move(self, values: Mapping[int, float], relative: bool) -> None:
        targets = {
            axis: value * _MM_PER_UNIT[self._units[axis]] + relative * self.drives[axis].target
            for axis, value in values.items()
        }
        if not all(abs(target) <= _TRAVEL_MM for target in targets.values()):
            raise _Refused(_OUT_OF_RANGE)
        short = self.takes("short_move")
        for axis, target in targets.items():
            self.drives[axis].go(target, short=short)
        self._announcing = self._announces


def attach(bench: AnyBench, role: str, options: Mapping[str, object]) -> TangoDevice:
    return TangoDevice(bench.clock, drives_of(bench, role))
