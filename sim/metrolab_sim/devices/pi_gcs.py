"""A PI C-884 with its stages, as an earlier program left it: referenced, servos off, half a move command sent."""

# no message: what the device sends is its protocol.

import re
from collections.abc import Mapping
from typing import NotRequired, TypedDict

from metrolab.extend import Clock
from metrolab_sim.benches.abilities import AnyBench, drives_of
from metrolab_sim.benches.axis import Drive
from metrolab_sim.devices.device import LINE_FAULTS, Device

_IDENTITY = "(c)2015 Physik Instrumente (PI) GmbH & Co. KG, C-884.4DC, 0119009001, 1.2.0.0 SIM"
_STOP_ALL = 0x18
_TRAVEL, _FASTEST = 1e5, 720.0
_QUERIES = ("POS?", "ONT?", "SVO?", "FRF?", "VEL?", "TMN?", "TMX?")
_SETTINGS = ("MOV", "MVR", "SVO", "VEL")


class _Refused(Exception):
    """Holds the error's code."""


class PiDevice(Device):
    fault_kinds = (*LINE_FAULTS, "short_move", "restart")

    def __init__(self, clock: Clock, drives: Mapping[str, Drive]) -> None:
        super().__init__(clock, 11520)
        self.drives = dict(drives)
        self._received = f"MOV {next(iter(drives))} 3".encode()
        self._error = 10
        self._servo = dict.fromkeys(drives, False)
        self.referenced = dict.fromkeys(drives, True)

    def restart(self) -> None:
        self._received, self._error = b"", 0
        for axis, drive in self.drives.items():
            drive.restart()
            self._servo[axis] = self.referenced[axis] = False

    def collide(self, axis: str) -> None:
        """A motion error, which turns the servo off."""
        self.drives[axis].axis.stop()
        self._servo[axis], self._error = False, -1024

    def receive(self, data: bytes) -> None:
        if _STOP_ALL in data:
            self._obey("STP", [])
        *lines, self._received = (self._received + data.replace(bytes([_STOP_ALL]), b"")).split(b"\n")
        for words in filter(None, (line.decode("latin-1").split() for line in lines)):
            try:
                answer = self._obey(words[0].upper(), words[1:])
            except _Refused as refusal:
                self._error = refusal.args[0]  # only the latest is kept, and even a query gets no reply
            else:
                if answer:
                    self.reply(" \n".join(answer).encode() + b"\n", after_s=0.002)

    def _obey(self, name: str, words: list[str]) -> list[str]:
        fixed = {"*IDN?": [_IDENTITY], "CSV?": ["2.0"], "SAI?": list(self.drives)}
        if name in fixed:
            return fixed[name]
        if name == "ERR?":
            code, self._error = self._error, 0
            return [str(code)]
        if name in _QUERIES:
            return [f"{axis}={self._query(name, axis)}" for axis in self._named(words)]
        if name in ("STP", "HLT"):
            for axis in self._named(words):
                self.drives[axis].axis.stop()
            self._error = 10
        elif name == "FRF":
            for axis in self._named(words):
                self._reference(axis)
        elif name not in _SETTINGS:
            raise _Refused(2)
        elif not words or len(words) % 2:
            raise _Refused(24)
        elif not all(re.fullmatch(r"[+-]?\d+\.?\d*", word) for word in words[1::2]):
            raise _Refused(25)
        else:
            for axis, value in zip(self._named(words[::2]), words[1::2], strict=True):
                self._set(name, axis, float(value))
        return []

    def _named(self, axes: list[str]) -> list[str]:
        if not set(axes) <= set(self.drives):
            raise _Refused(15)
        return axes or list(self.drives)

    def _query(self, name: str, axis: str) -> str:
        drive = self.drives[axis]
        if name == "POS?":
            return f"{drive.shown():.6f}"
        numbers = {"VEL?": drive.axis.speed, "TMN?": -_TRAVEL, "TMX?": _TRAVEL}
        flags = {
            "SVO?": self._servo[axis],
            "ONT?": self._servo[axis] and not drive.axis.moving,
            "FRF?": self.referenced[axis],
        }
        return f"{numbers[name]:.6f}" if name in numbers else f"{flags[name]:d}"

    def _reference(self, axis: str) -> None:
        if not self._servo[axis]:
            raise _Refused(5)
        self.drives[axis].zero, self.referenced[axis] = 0.0, True
        self.drives[axis].go(0)

    def _set(self, name: str, axis: str, value: float) -> None:
        drive = self.drives[axis]
        if name == "SVO":
            self._servo[axis] = bool(value)
        elif name == "VEL":
            if not 0 < value <= _FASTEST:
                raise _Refused(8)
            drive.axis.speed = value
        elif not (self._servo[axis] and self.referenced[axis]):
            raise _Refused(5)
        elif abs(target := value + (drive.target if name == "MVR" else 0)) > _TRAVEL:
            raise _Refused(7)
        else:
            drive.go(target, short=self.takes("short_move"))


class _Options(TypedDict):
    axes: NotRequired[list[str]]
    axis: str


def attach(bench: AnyBench, role: str, options: _Options) -> PiDevice:
    names = options.get("axes") or [options["axis"]]
    return PiDevice(bench.clock, dict(zip(names, drives_of(bench, role), strict=False)))
