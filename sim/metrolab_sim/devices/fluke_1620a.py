"""A Fluke 1620A with one sensor, as an earlier program left it: °F, short format, echo on, half a command sent."""

import re
from typing import TypedDict

from metrolab_sim.benches.abilities import AnyBench
from metrolab_sim.devices.device import LINE_FAULTS, Device

_PERIOD_S = 2.0
_PRINTS_EVERY_S = 0.25


class FlukeDevice(Device):
    fault_kinds = (*LINE_FAULTS, "flagged", "streaming", "restart")

    def __init__(self, bench: AnyBench, channel: int = 1) -> None:
        super().__init__(bench.clock, 960)
        self._room = bench.room
        self._channel = channel
        self._received = b"READ"
        self.long_format, self.echo, self.unit = False, True, "F"
        self.period_s = _PERIOD_S
        # A dead sensor's last reading stays in the instrument's memory.
        self.sensor_alive = True
        self._latest, self._is_new = self._room.conditions(), True
        self._period, self._printed = -1, 0.0

    def restart(self) -> None:
        self._received, self.long_format = b"", False

    def receive(self, data: bytes) -> None:
        if self.echo:
            self.reply(data.replace(b"\r", b"\r\n"))
        *lines, self._received = re.split(rb"[\r\n]", self._received + data)
        for line in lines:
            if (answer := self._obey(line.decode("latin-1").upper().strip())) is not None:
                self.reply(f"{answer}\r\n".encode(), after_s=0.01)

    def speak_unasked(self) -> None:
        if self.suffers("streaming") and self.clock.monotonic() > self._printed + _PRINTS_EVERY_S:
            self._printed = self.clock.monotonic()
            # The layout of its periodic printing is not known.
            self.reply(f"{','.join(self._values(self._channel))}\r\n".encode())

    def _obey(self, command: str) -> str | None:
        if asked := re.fullmatch(r"(?:READ|MEAS|FETC)\?(?: +([12]))?", command):
            return self._reading([int(asked[1])] if asked[1] else [1, 2])
        if setting := re.fullmatch(r"FORM:TDST:STAT +([01])", command):
            self.long_format = setting[1] == "1"
        answers = {
            "*IDN?": "HART,1620A,B90001,2.10 SIM",
            "FORM:TDST:STAT?": f"{self.long_format:d}",
            "UNIT:TEMP?": self.unit,
        }
        return answers.get(command)

    def _reading(self, channels: list[int]) -> str:
        period = int(self.clock.monotonic() / self.period_s)
        if period != self._period and self.sensor_alive:
            self._period, self._latest, self._is_new = period, self._room.conditions(), True
        is_new, self._is_new = self._is_new, False
        values = {channel: self._values(channel) for channel in channels}
        if not self.long_format:
            return ",".join(number for pair in values.values() for number in pair)
        fields = (f"{channel},{t},{self.unit},{rh},%" for channel, (t, rh) in values.items())
        return ",".join([f"{is_new:d}", *fields, *map(str, self.clock.now().timetuple()[:6])])

    def _values(self, channel: int) -> tuple[str, str]:
        if channel != self._channel or self.suffers("flagged"):
            return "0.000", "0.00"
        celsius = self._latest.temperature_c
        return (
            f"{celsius if self.unit == 'C' else 1.8 * celsius + 32:.3f}",
            f"{self._latest.humidity_percent:.2f}",
        )


class _Options(TypedDict):
    channel: int


def attach(bench: AnyBench, role: str, options: _Options) -> FlukeDevice:
    return FlukeDevice(bench, options["channel"])
