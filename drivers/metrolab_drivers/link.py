"""Commands and reply lines over any port. A reply is whole and on time, or it is an error."""

import re
from contextlib import suppress

from metrolab.clock import Clock
from metrolab.errors import InstrumentError
from metrolab.instruments.driver import Port, Station
from metrolab_drivers.ports import LineOptions, open_port

_LONGEST_LINE = 1024
_QUIET_S = 0.1
_LINE = re.compile(rb"[\r\n]*([^\r\n]+)[\r\n]")


class NoReply(InstrumentError):
    """No whole reply came in time."""


class Link:
    def __init__(self, port: Port, name: str, timeout_s: float, clock: Clock) -> None:
        self.name = name
        self._port = port
        self.timeout_s = timeout_s
        self._clock = clock
        self._received = b""
        self._last_sent = b""

    def error(self, problem: str) -> InstrumentError:
        return InstrumentError(f"{self.name}: {problem}")

    def unexpected(self, reply: str) -> InstrumentError:
        return self.error(
            f"answered {self._last_sent.decode('latin-1')!a} with {reply[:80]!a}, which is not a valid reply. "
            "Check that this is the right instrument, and its protocol and baud rate."
        )

    def send(self, command: bytes) -> None:
        self._last_sent = command
        try:
            self._port.write(command)
        except OSError as error:
            raise self.error(f"cannot be reached ({error}). Check the address and the cable.") from error

    def ask(self, command: bytes, *, alone: bytes = b"") -> str:
        """The first line that comes after the command. Nothing that arrived before it can be its answer."""
        self.discard(quiet_s=0)
        self.send(command)
        return self.read_line(alone=alone)

    def ask_for(self, command: bytes, pattern: str) -> re.Match[str]:
        reply = self.ask(command)
        match = re.fullmatch(pattern, reply.strip(" "), re.ASCII)
        if match is None:
            raise self.unexpected(reply)
        return match

    def read_line(self, *, alone: bytes = b"", end: bytes = b"", timeout_s: float | None = None) -> str:
        """Up to `end`, or else CR or LF, passing over empty lines. `alone` is a byte that is a whole reply."""
        timeout_s = self.timeout_s if timeout_s is None else timeout_s
        deadline = self._clock.monotonic() + timeout_s
        line = re.compile(rb"(?s)[\r\n]*(.+?)" + re.escape(end)) if end else _LINE
        while True:
            if alone and self._received.lstrip(b"\r\n").startswith(alone):
                self._received = b""
                return alone.decode("latin-1")
            if match := line.match(self._received):
                self._received = self._received[match.end() :]
                return match[1].decode("latin-1")
            if len(self._received) > _LONGEST_LINE or self._clock.monotonic() > deadline:
                raise self._no_reply(timeout_s)
            self._received += self._read(wait=True)

    def discard(self, quiet_s: float = _QUIET_S) -> None:
        """Drops what has arrived, and what goes on arriving until the line has been quiet that long."""
        self._received = b""
        began = heard = self._clock.monotonic()
        while (data := self._read(wait=quiet_s > 0)) or self._clock.monotonic() - heard < quiet_s:
            if data:
                heard = self._clock.monotonic()
            if heard - began > self.timeout_s:
                raise self.error("keeps sending unasked. Set it to answer on request only.")

    def is_talking(self) -> bool:
        """Drops what has arrived, and listens for a moment. What comes in that moment is kept."""
        self.discard(quiet_s=0)
        until = self._clock.monotonic() + _QUIET_S
        while not self._received and self._clock.monotonic() < until:
            self._received = self._read(wait=True)
        return bool(self._received)

    def close(self) -> None:
        # Every reading is stored by now; a port that has gone away must not hide the result.
        with suppress(OSError):
            self._port.close()

    def _read(self, wait: bool) -> bytes:
        try:
            return self._port.read(wait)
        except OSError as error:
            raise self.error(f"cannot be reached ({error}). Check the address and the cable.") from error

    def _no_reply(self, timeout_s: float) -> NoReply:
        part = self._received.strip(b"\r\n")[:40].decode("latin-1")
        came = f"only part of a reply ({part!a})" if part else "no reply"
        asked = f" to {self._last_sent.decode('latin-1')!a}" if self._last_sent else ""
        return NoReply(
            f"{self.name}: {came}{asked} within {max(timeout_s, 0):.3g} s. "
            "Check the power, the cable and the baud rate."
        )


def open_link(station: Station, options: LineOptions) -> Link:
    """The link to a station's address, opened once for the whole rig."""
    name, address = f"{station.role} ({station.address})", station.address
    assert address is not None
    if station.simulated is not None:
        return Link(station.simulated, name, options.timeout, station.clock)
    if address not in station.links:
        try:
            port = open_port(address, options)
        except OSError as error:
            reason = " ".join(str(error).split())
            raise InstrumentError(
                f"{name}: cannot be opened ({reason}). Check the address, and that no other program has it."
            ) from error
        station.links[address] = Link(port, name, options.timeout, station.clock)
        station.resources.callback(station.links[address].close)
    link: Link = station.links[address]
    return link
