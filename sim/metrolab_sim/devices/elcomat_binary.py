"""An ELCOMAT on its binary stream, which began long before anyone listened, and takes no commands."""

import math
from collections import deque
from itertools import cycle, islice

from metrolab.extend.benches import FaultKind
from metrolab_sim.benches.angle import AngleBench
from metrolab_sim.devices.device import LINE_FAULTS, Device

_FRAMES_PER_S = 25
_BUFFER_BLOCKS = 512


class BinaryElcomatDevice(Device):
    """Nobody knows what it sends without a beam. Here: zeros with no face in view, its last block when covered."""

    fault_kinds = (*LINE_FAULTS, "lost_beam")

    def __init__(self, bench: AngleBench, axis: str = "x", sign_rule: str = "ones-complement") -> None:
        super().__init__(bench.clock, 240)
        self._bench, self._axis = bench, axis
        self._wrap = 0xFFFFFF if sign_rule == "ones-complement" else 0x1000000
        # From an earlier set-up, and with STX and ETX among the data.
        self._recent = deque((self._block(5.15 + n / 100, 7.7 - n / 100) for n in range(4)), maxlen=4)
        self._waiting = self._recent[-1][3:]
        self._frame = int(self.clock.monotonic() * _FRAMES_PER_S) - _BUFFER_BLOCKS
        self._held_until = -math.inf

    def receive(self, data: bytes) -> None:
        return

    def inject(self, kind: FaultKind, lasts_s: float | None = None) -> None:
        super().inject(kind, lasts_s)
        if kind in self._delays:
            # The instrument waits for nobody. It is the adapter that holds bytes back, and then sends them all.
            self._held_until = self.clock.monotonic() + self._delays.pop(kind)

    def read(self, wait: bool) -> bytes:
        self._waiting += super().read(False)
        frame, before = int(self.clock.monotonic() * _FRAMES_PER_S), self._frame
        if frame != before:
            self._frame = frame
            if not self.suffers("babble"):
                # What it sent while nobody read is still in the buffer, and shows where the mirror was.
                self._waiting += b"".join(
                    islice(cycle(self._recent), min(frame - before - 1, _BUFFER_BLOCKS))
                )
            self._send_block()
        held = self.clock.monotonic() < self._held_until
        self._waiting += super().read(wait and (held or not self._waiting))
        if held:
            return b""
        arrived, self._waiting = self._waiting, b""
        return arrived

    def _send_block(self) -> None:
        # So that a fault can be staged `after` so many.
        self.commands += 1
        if self.suffers("lost_beam"):
            block = self._recent[-1]
        elif tilt := self._bench.beam():
            both = tilt.along_arcsec, tilt.across_arcsec or 0.0
            block = self._block(*both[:: 1 if self._axis == "x" else -1])
        else:
            block = self._block(0, 0)
        self._recent.append(block)
        self.reply(block)

    def _block(self, *arcsec: float) -> bytes:
        counts = (round(100 * value) % self._wrap for value in arcsec)
        return b"\x02" + b"".join(count.to_bytes(3, "little") for count in counts) + b"\x03"
