"""A Mitutoyo Digimatic serial interface, on any instrument of a bench that shows one number."""

from typing import TypedDict, cast

from metrolab_sim.benches.abilities import AnyBench, HasTraces, require
from metrolab_sim.devices.device import LINE_FAULTS, Device


class DigimaticDevice(Device):
    fault_kinds = (*LINE_FAULTS, "flagged", "streaming")

    def __init__(
        self, bench: AnyBench, role: str, unit: str, scale: float = 1.0, data_key: bool = False
    ) -> None:
        super().__init__(bench.clock, 960)
        self._bench, self._role, self._unit, self._scale = bench, role, unit, scale
        # Whether the operator presses the key after each trace.
        self._data_key = data_key
        self._received, self._sent = b"", 0
        self._streamed = 0.0
        self.gauge_on = True

    def receive(self, data: bytes) -> None:
        *requests, self._received = (self._received + data).split(b"\r")
        for request in requests:
            if request == b"1":
                self._send()

    def speak_unasked(self) -> None:
        if self.suffers("streaming") and self.clock.monotonic() > self._streamed + 0.25:
            self._streamed = self.clock.monotonic()
            self._send()
        if not self._data_key:
            return
        hand = cast(HasTraces, self._bench)
        if self._sent < hand.traces and self.clock.monotonic() >= hand.traced_at:
            self._sent = hand.traces
            self._send()

    def _send(self) -> None:
        value = self._bench.display(self._role, self._unit) / self._scale
        # Eight characters, and the point goes where the size of the number puts it.
        digits = (
            f"{abs(value):.7f}"[:8]
            if abs(value) < 1
            else f"{abs(value):08.{max(6 - len(str(int(abs(value)))), 1)}f}"
        )
        line = (
            f"01A{'-' if value < 0 else '+'}{digits}\r"
            if self.gauge_on and not self.suffers("flagged")
            else "\x00911\r"
        )
        self.reply(line.encode(), after_s=0.05)


class _Options(TypedDict):
    unit: str
    scale: float


def attach(bench: AnyBench, role: str, options: _Options) -> DigimaticDevice:
    require(bench, role, "display")
    data_key = role == "planimeter" and "request" not in options
    return DigimaticDevice(bench, role, options["unit"], options["scale"], data_key)
