"""A Heidenhain ND 287 showing decimal degrees, with one blank line after each value."""

from collections.abc import Mapping

from metrolab_sim.benches.abilities import require
from metrolab_sim.benches.angle import AngleBench
from metrolab_sim.devices.device import LINE_FAULTS, Device

_STX, _ACK, _NAK, _ESC = b"\x02", b"\x06", b"\x15", b"\x1b"
_REPLIES = {
    b"A0000": _STX + b"    ND-287\r\n  537299-0\r\n 1.0.6 SIM\r\n",
    b"A0400": _STX + b"  537299-0\r\n",
    b"A0800": _STX + b"00000210\r\n",
    b"S0001": _ACK,
    b"S0002": _ACK,
}


class NdDevice(Device):
    fault_kinds = (*LINE_FAULTS, "streaming", "flagged", "restart")

    def __init__(self, bench: AngleBench) -> None:
        super().__init__(bench.clock, 870)
        self._bench = bench
        self._command: bytes | None = None
        self.zero = self._printed = 0.0

    def restart(self) -> None:
        self.zero = self._bench.encoder_reading_deg()

    def speak_unasked(self) -> None:
        """As when its trigger input is pulsed."""
        if self.suffers("streaming") and self.clock.monotonic() > self._printed + 0.06:
            self._printed = self.clock.monotonic()
            self._print_value()

    def receive(self, data: bytes) -> None:
        for byte in (bytes([code]) for code in data):
            if byte == _STX:
                self._print_value()
            elif byte == _ESC:
                self._command = b""
            elif self._command is not None and byte == b"\r":
                self._obey(self._command)
                self._command = None
            elif self._command is not None:
                self._command += byte

    def _obey(self, command: bytes) -> None:
        if command == b"F0002":
            self.reply(_ACK)
            self._print_value()
        elif command == b"A0200":
            # The display's digits, with no decimal point.
            digits = round(1e6 * (self._bench.encoder_reading_deg() - self.zero))
            self.reply(_STX + f"{digits:+010d}\r\n".encode(), after_s=0.02)
        elif command == b"A0301":
            if self.suffers("flagged"):
                self.reply(_STX + b"Error X1: Signal too small!".ljust(35) + b"\r\n", after_s=0.02)
        else:
            self.reply(_REPLIES.get(command, _NAK), after_s=0.02)

    def _print_value(self) -> None:
        flagged = self.suffers("flagged")
        angle = self._bench.encoder_reading_deg() - self.zero + flagged * 1e-4
        digits = f"{abs(angle):10.6f}"
        # A value too long for the display is a fault, though digits are still sent.
        unit = "G" if len(digits) == 10 and not flagged else "?"
        self.reply(f"{'-' if angle < 0 else '+'}{digits[-10:]} {unit}  \r\n\n".encode(), after_s=0.02)


def attach(bench: AngleBench, role: str, options: Mapping[str, object]) -> NdDevice:
    require(bench, role, "encoder_reading_deg")
    return NdDevice(bench)
