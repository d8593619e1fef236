"""An I++ DME 1.4 server, as an earlier client left it: a session open, and the part's coordinate system."""

# no message: what the device sends is its protocol.

import re
from collections import deque
from collections.abc import Mapping

from metrolab_sim.benches.abilities import require
from metrolab_sim.benches.plate import PlateBench
from metrolab_sim.devices.device import LINE_FAULTS, Device

_COMMAND = re.compile(r"(\d{5}|E\d{4}) (\w+) *\((.*)\)")
_NUMBER = r" *([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?) *"
_PART_ORIGIN_MM, _TRAVEL_MM, _FASTEST = 37.5, 1000.0, 50.0
_PROBE_S = 0.3
_ERRORS = {
    1: (2, "Illegal tag"),
    6: (2, "Transaction aborted (Use ClearAllErrors to Continue)"),
    8: (3, "Protocol error"),
    500: (3, "Emergency stop"),
    501: (3, "Unsupported command"),
    502: (3, "Incorrect arguments"),
    514: (2, "Use ClearAllErrors to continue"),
    1006: (2, "Surface not found"),
    2500: (3, "Machine limit encountered [Move Out Of Limits]"),
}


class _Failed(Exception):
    pass


def _numbers(name: str, arguments: str, count: int = 1) -> list[float] | None:
    if (found := re.search(rf"\b{name} *\({','.join([_NUMBER] * count)}\)", arguments)) is None:
        return None
    if any(sum(map(str.isdigit, number.lower().partition("e")[0])) > 16 for number in found.groups()):
        raise _Failed(502)
    return [float(number) for number in found.groups()]


class IppDevice(Device):
    fault_kinds = (*LINE_FAULTS, "short_move")

    def __init__(self, bench: PlateBench) -> None:
        super().__init__(bench.clock, 1e6)
        self._bench = bench
        self._received = b""
        self._waiting: deque[tuple[str, str, str]] = deque()
        # The GoTo that is under way.
        self._going: str | None = None
        self._in_session, self._in_error = True, False
        self._origin, self._report = _PART_ORIGIN_MM, "XYZ"
        self.homed = True

    def emergency_stop(self) -> None:
        self._abort()
        self._error("E0000", 500, "HealthCheck")

    def receive(self, data: bytes) -> None:
        *lines, self._received = (self._received + data).split(b"\r\n")
        for line in lines:
            command = _COMMAND.fullmatch(line.decode("latin-1"))
            if command is None or command[1].startswith("E") != command[2].endswith("E"):
                self._error("E0000", 1, "Parser")
                continue
            self._say(command[1], "&")
            if command[2] == "AbortE":
                self._abort()
                self._say(command[1], "%")
            else:
                self._waiting.append((command[1], command[2], command[3]))
        self.speak_unasked()

    def speak_unasked(self) -> None:
        if self._going is not None and not any(axis.moving for axis in self._bench.axes):
            self._say(self._going, "%")
            self._going = None
        while self._waiting and self._going is None:
            tag, method, arguments = self._waiting.popleft()
            try:
                if data := self._obey(method, arguments):
                    self._say(tag, f"# {data}", _PROBE_S * (method == "PtMeas"))
                self._going = tag if method == "GoTo" else None
            except _Failed as failure:
                self._error(tag, failure.args[0], method)
            if self._going is None:
                self._say(tag, "%")

    def _say(self, tag: str, text: str, after_s: float = 0.0) -> None:
        self.reply(f"{tag} {text}\r\n".encode(), after_s)

    def _error(self, tag: str, code: int, method: str) -> None:
        self._in_error = True
        self._say(tag, f'! Error({_ERRORS[code][0]}, {code:04d}, "{method}", "{_ERRORS[code][1]}")')

    def _abort(self) -> None:
        for axis in self._bench.axes:
            axis.stop()
        for tag in filter(None, [self._going, *(waiting[0] for waiting in self._waiting)]):
            self._error(tag, 6, "GoTo")
            self._say(tag, "%")
        self._going, self._in_error = None, True
        self._waiting.clear()

    def _point(self, position: list[float], axes: str) -> str:
        # Not in the order asked for, like a published server.
        return ", ".join(
            f"{axis}({position['XYZ'.index(axis)] - self._origin:.5f})" for axis in reversed(axes)
        )

    def _target(self, arguments: str) -> dict[int, float]:
        target = {
            index: found[0] + self._origin
            for index, axis in enumerate("XYZ")
            if (found := _numbers(axis, arguments))
        }
        if not all(abs(value) <= _TRAVEL_MM for value in target.values()):
            raise _Failed(2500)
        return target

    def _obey(self, method: str, arguments: str) -> str | None:
        if method == "EndSession":
            self._in_session = False
        elif (method == "StartSession") == self._in_session:
            raise _Failed(8)
        elif method in ("StartSession", "ClearAllErrors"):
            self._in_session, self._in_error = True, False
            self._report = "XYZ" if method == "StartSession" else self._report
        elif method == "GetErrStatusE":
            return f"ErrStatus({int(self._in_error)})"
        elif self._in_error:
            raise _Failed(514)
        else:
            return self._work(method, arguments)
        return None

    def _work(self, method: str, arguments: str) -> str | None:
        bench, asked = self._bench, "".join(re.findall(r"\b([XYZ]) *\( *\)", arguments))
        match method:
            case "GetDMEVersion":
                return 'DMEVersion("1.4 SIM")'
            case "IsHomed":
                return f"IsHomed({int(self.homed)})"
            case "Get":
                return self._point([bench.reading(axis) for axis in range(3)], asked)
            case "GetProp":
                return f"Tool.GoToPar.Speed({bench.axes[0].speed:.5f})"
            case "SetProp" if speed := _numbers("Speed", arguments):
                for axis in bench.axes:
                    axis.speed = min(speed[0], _FASTEST)
            case "SetCoordSystem" if arguments.strip() in ("MachineCsy", "PartCsy"):
                self._origin = _PART_ORIGIN_MM * ("Part" in arguments)
            case "OnPtMeasReport":
                self._report = asked
            case "GoTo":
                short = self.takes("short_move")
                for index, position in self._target(arguments).items():
                    bench.axes[index].start_move(position, short=short)
            case "PtMeas":
                target, normal = self._target(arguments), _numbers("IJK", arguments, 3)
                if normal is None or not {0, 1} <= set(target):
                    raise _Failed(502)
                if (touch := bench.probe(complex(target[0], target[1]), complex(*normal[:2]))) is None:
                    raise _Failed(1006)
                return self._point([*touch, target.get(2, bench.reading(2))], self._report)
            case "SetTool" | "ChangeTool" | "EnableUser":
                pass
            case _:
                raise _Failed(501)
        return None


def attach(bench: PlateBench, role: str, options: Mapping[str, object]) -> IppDevice:
    require(bench, role, "axes", "probe")
    return IppDevice(bench)
