"""An ELCOMAT 3000 on its text protocol, left streaming by an earlier program."""

from typing import NotRequired, TypedDict

from metrolab.extend import Tilt
from metrolab_sim.benches.abilities import require
from metrolab_sim.benches.angle import AngleBench
from metrolab_sim.devices.device import LINE_FAULTS, Device
from metrolab_sim.devices.elcomat_binary import BinaryElcomatDevice

_FRAMES_PER_S = 25
_RELATIVE_ZERO = 0.4
_LINE_TYPES = {"R": 1, "r": 2, "A": 3, "a": 4}


class ElcomatDevice(Device):
    fault_kinds = (*LINE_FAULTS, "streaming", "flagged", "lost_beam", "restart")

    def __init__(self, bench: AngleBench, axis: str = "x") -> None:
        super().__init__(bench.clock, 1920)
        self._bench = bench
        self._axis = axis
        self._stream: str | None = "A"
        self._frame = -1
        self._tilt: Tilt | None = None

    def receive(self, data: bytes) -> None:
        self.speak_unasked()
        for letter in data.decode("latin-1"):
            if letter in "arARs":
                self._stream = letter if letter in "AR" else None
            if letter in "ar":
                self._new_frame()
                self._send_reading(letter)
            elif letter == "d":
                self.reply(b"8 9001 3 6 2026 300\r")

    def restart(self) -> None:
        self._stream = "R"

    def speak_unasked(self) -> None:
        if self.takes("streaming"):
            self._stream = "R"
        if self._stream is not None and self._new_frame():
            self._send_reading(self._stream)

    def _new_frame(self) -> bool:
        """Between two frames it repeats the last."""
        frame, before = int(self.clock.monotonic() * _FRAMES_PER_S), self._frame
        if frame != before:
            self._frame, self._tilt = frame, None if self.suffers("lost_beam") else self._bench.beam()
        return frame != before

    def _send_reading(self, letter: str) -> None:
        # With the beam lost it still sends numbers.
        tilt = self._tilt or Tilt(0.0, 0.0)
        x, y = (tilt.along_arcsec, tilt.across_arcsec or 0.0)[:: 1 if self._axis == "x" else -1]
        valid = 3 if self._tilt else 0
        if valid and self.suffers("flagged"):
            valid, x, y = (2, x + 0.3, y) if self._axis == "x" else (1, x, y + 0.3)
        if letter in "rR":
            x, y = x - _RELATIVE_ZERO, y - _RELATIVE_ZERO
        status = f"{int(letter in 'rR')}0{valid}"
        self.reply(f"{_LINE_TYPES[letter]} {status} {x:.3f} {y:.3f}\r".encode())


class _Options(TypedDict):
    protocol: NotRequired[str]
    axis: str
    sign_rule: str


def attach(bench: AngleBench, role: str, options: _Options) -> Device:
    require(bench, role, "beam")
    if options.get("protocol") == "binary":
        return BinaryElcomatDevice(bench, options["axis"], options["sign_rule"])
    return ElcomatDevice(bench, options["axis"])
