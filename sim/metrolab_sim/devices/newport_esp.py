"""A Newport ESP301 with its stages, as an earlier program left it: motors off, an error queued."""

# no message: what the device sends is its protocol.

import re
from collections import deque
from collections.abc import Mapping
from typing import NotRequired, TypedDict

from metrolab.extend import Clock
from metrolab_sim.benches.abilities import AnyBench, drives_of
from metrolab_sim.benches.axis import Drive
from metrolab_sim.devices.device import LINE_FAULTS, Device

_COMMAND = re.compile(r" *(\d*) *([A-Z]{2}) *(\?|[+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)? *")
_ERROR_QUEUE = 10
_UNITS = {"deg": 7.0, "mm": 2.0}
_STAGES = {"deg": "RGV100BL", "mm": "ILS100CCL"}
_GENERAL_ERRORS = {
    6: "COMMAND DOES NOT EXIST",
    9: "AXIS NUMBER OUT OF RANGE",
    37: "AXIS NUMBER MISSING",
    38: "COMMAND PARAMETER MISSING",
}
_AXIS_ERRORS = {
    1: "PARAMETER OUT OF RANGE",
    4: "POSITIVE HARDWARE LIMIT DETECTED",
    6: "POSITIVE SOFTWARE LIMIT DETECTED",
    7: "NEGATIVE SOFTWARE LIMIT DETECTED",
    13: "MOTOR NOT ENABLED",
}


class EspDevice(Device):
    fault_kinds = (*LINE_FAULTS, "short_move", "restart")

    def __init__(self, clock: Clock, drives: Mapping[int, Drive]) -> None:
        super().__init__(clock, 1920)
        self.drives = dict(drives)
        self._received = b""
        # WS holds back every later command, even a stop.
        self._waiting: deque[str] = deque()
        self._held_until = 0.0
        self._errors = [100 * min(drives) + 4]
        self._motor_on = dict.fromkeys(drives, False)
        self._settings = {
            axis: {"SL": -1e5, "SR": 1e5, "SN": _UNITS[drive.unit]} for axis, drive in drives.items()
        }

    def restart(self) -> None:
        for axis, drive in self.drives.items():
            drive.restart()
            self._motor_on[axis] = False

    def receive(self, data: bytes) -> None:
        *lines, self._received = (self._received + data).split(b"\r")
        for line in lines:
            self._waiting.extend(filter(str.strip, line.decode("latin-1").upper().split(";")))
        self.speak_unasked()

    def speak_unasked(self) -> None:
        while self._waiting and self.clock.monotonic() >= self._held_until:
            if (answer := self._obey(self._waiting.popleft().strip())) is not None:
                self.reply(f"{answer}\r\n".encode(), after_s=0.005)

    def _fail(self, code: int) -> None:
        self._errors = [*self._errors, code][:_ERROR_QUEUE]

    def _obey(self, command: str) -> str | None:
        match = _COMMAND.fullmatch(command)
        if match is None:
            self._fail(6)
        elif match[2] == "VE":
            return "ESP301 Version 1.1.1 16/01/14"
        elif match[2] in ("TE", "TB"):
            return self._oldest_error(in_full=match[2] == "TB")
        elif match[2] in ("ST", "AB") and not match[1]:
            for axis, drive in self.drives.items():
                drive.axis.stop()
                self._motor_on[axis] &= match[2] == "ST"
        elif not match[1] or int(match[1]) not in self.drives:
            self._fail(9 if match[1] else 37)
        elif match[3] == "?" or match[2] == "TP":
            return self._query(int(match[1]), match[2])
        else:
            self._set(int(match[1]), match[2], float(match[3]) if match[3] else None)
        return None

    def _oldest_error(self, in_full: bool) -> str:
        code = self._errors.pop(0) if self._errors else 0
        text = _GENERAL_ERRORS.get(code, "NO ERROR DETECTED")
        if code > 100:
            text = f"AXIS-{code // 100} {_AXIS_ERRORS[code % 100]}"
        # The time stamp is a signed count that wraps.
        stamp = round(2500 * self.clock.monotonic()) % 2**32 - 2**31
        return f"{code}, {stamp}, {text}" if in_full else str(code)

    def _query(self, axis: int, name: str) -> str | None:
        motion = self.drives[axis].axis
        answers = {name: f"{value:g}" for name, value in self._settings[axis].items()} | {
            "ID": f"{_STAGES[self.drives[axis].unit]}, SNSIM000{axis}",
            "MO": str(int(self._motor_on[axis])),
            "MD": str(int(not motion.moving)),
            "VA": f"{motion.speed:g}",
            "TP": f"{self.drives[axis].shown():.6f}",
        }
        if name not in answers:
            self._fail(6)
        return answers.get(name)

    def _set(self, axis: int, name: str, value: float | None) -> None:
        motion, settings = self.drives[axis].axis, self._settings[axis]
        if name in ("MO", "MF"):
            self._motor_on[axis] = name == "MO"
        elif name == "ST":
            motion.stop()
        elif name == "WS":
            self._held_until = self.clock.monotonic() + motion.seconds_left + (value or 0) / 1000
        elif name == "DH":
            self.drives[axis].zero = self.drives[axis].read() - (value or 0)
        elif name == "OR" and self._motor_on[axis]:
            self.drives[axis].zero = 0.0
            motion.start_move(0.0)
        elif name == "OR":
            self._fail(100 * axis + 13)
        elif name not in ("PA", "PR", "VA", *settings):
            self._fail(6)
        elif value is None:
            self._fail(38)
        elif name in settings:
            settings[name] = value
        elif name == "VA" and value > 0:
            motion.speed = value
        elif name == "VA":
            self._fail(100 * axis + 1)
        else:
            target = value + (self.drives[axis].shown() if name == "PR" else 0)
            if not self._motor_on[axis]:
                self._fail(100 * axis + 13)
            elif not settings["SL"] <= target <= settings["SR"]:
                self._fail(100 * axis + (6 if target > settings["SR"] else 7))
            else:
                self.drives[axis].go(target, short=self.takes("short_move"))


class _Options(TypedDict):
    axes: NotRequired[list[int]]
    axis: int


def attach(bench: AnyBench, role: str, options: _Options) -> EspDevice:
    numbers = options.get("axes") or [options["axis"]]
    return EspDevice(bench.clock, dict(zip(numbers, drives_of(bench, role), strict=False)))
