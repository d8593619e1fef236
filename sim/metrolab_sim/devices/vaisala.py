"""A Vaisala PTU300 in its factory layout, as an earlier program left it: in RUN mode, non-metric, echo on."""

# no message: what the device sends is its protocol.

from collections.abc import Mapping

from metrolab_sim.benches.abilities import AnyBench
from metrolab_sim.devices.device import LINE_FAULTS, Device

_INTERVAL_S = 1.0
_INFORMATION = [
    "PTU300 / 5.16 SIM",
    "Serial number   : S9000001",
    "Batch number    : S9000000",
    "Serial mode     : RUN",
    "Baud P D S      : 4800 E 7 1",
    "Output interval : 1 s",
]


class VaisalaDevice(Device):
    fault_kinds = (*LINE_FAULTS, "flagged", "streaming", "restart")

    def __init__(self, bench: AnyBench) -> None:
        super().__init__(bench.clock, 480)
        self._room = bench.room
        self._received = b"SE"
        self.running, self.echo, self.metric = True, True, False
        self._sent = self.clock.monotonic() - _INTERVAL_S

    def restart(self) -> None:
        self._received, self.running = b"", True

    def receive(self, data: bytes) -> None:
        self.speak_unasked()
        *lines, self._received = (self._received + data).split(b"\r")
        for line in lines:
            command = line.decode("latin-1").upper().strip()
            if self.running and command != "S":
                continue  # it listens for nothing else
            echo = line + b"\r\n" if self.echo else b""
            answer = "".join(f"{text}\r\n" for text in self._obey(command)).encode()
            prompt = b">" if self.echo and not self.running else b""
            self.reply(echo + answer + prompt, after_s=0.02)

    def speak_unasked(self) -> None:
        if self.takes("streaming"):
            self.running = True
        if self.running and self.clock.monotonic() >= self._sent + _INTERVAL_S:
            self._sent = self.clock.monotonic()
            self.reply(f"{self._reading()}\r\n".encode())

    def _obey(self, command: str) -> list[str]:
        if command in ("R", "S"):
            self.running = command == "R"
        elif command in ("ECHO ON", "ECHO OFF"):
            self.echo = command == "ECHO ON"
        elif command in ("UNIT M", "UNIT N"):
            self.metric = command == "UNIT M"
            return [f"Output units    : {'metric' if self.metric else 'non metric'}"]
        # Its list of errors stays empty when the probe fails, so that the asterisks alone have to be enough.
        return {"SEND": [self._reading()], "?": _INFORMATION, "ERRS": ["No errors"]}.get(command, [])

    def _reading(self) -> str:
        conditions = self._room.conditions()
        temperature = conditions.temperature_c if self.metric else 1.8 * conditions.temperature_c + 32
        t, rh = f"{temperature:5.1f}", f"{conditions.humidity_percent:5.1f}"
        if self.suffers("flagged"):
            t = rh = "***.*"
        return f"P=  1008.4 hPa T={t} '{'C' if self.metric else 'F'} RH={rh} %RH"


def attach(bench: AnyBench, role: str, options: Mapping[str, object]) -> VaisalaDevice:
    return VaisalaDevice(bench)
