"""Commands and replies over any port. A reply is whole and on time, or it is a fault."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, Protocol, cast, runtime_checkable

from metrolab.extend import Clock, InstrumentError, Message, Station
from metrolab.extend.drivers import LinkFault, LinkLost, Port
from metrolab.extend.messages import combined, joined
from metrolab_drivers.ports import LineOptions, open_port, open_visa_file

_LONGEST_LINE = 1024
_QUIET_S = 0.1
# What may follow a reply without being another: line ends, padding, a prompt.
_TRAILING = b"\r\n\0 >"
_LINE = re.compile(rb"[\r\n]*([^\r\n]+)[\r\n]")


# The marks of the wire log: sent; received; received and dropped; would not fall silent; connected; failed.
_Way = Literal[">", "<", "x", "~", "+", "!"]


@runtime_checkable
class _Replay(Protocol):
    """A port that plays a wire log back. It has to know what the link reads for."""

    def listen(self, way: str) -> None: ...

    def gave_up(self) -> bool: ...


class _Device(Port, Protocol):
    """What stands in for an instrument: a simulated device, or a replay."""

    def open(self) -> None: ...


class NoReply(LinkFault):
    """No whole reply came in time."""


def _quoted(data: bytes) -> str:
    return ascii(data.decode("latin-1"))


class Link:
    """The connection to one instrument, as `open_link` gives it. It logs all that passes, for a replay.

    Its methods raise `LinkFault` for a reply that is late, partial or garbled, and `LinkLost` if the connection
    is gone. A driver lets these pass: the run recovers from them.
    """

    def __init__(
        self,
        connect: Callable[[], Port],
        name: str,
        timeout_s: float,
        clock: Clock,
        log: Callable[[_Way, bytes], None] = lambda way, data: None,
    ) -> None:
        self.name, self.timeout_s = name, timeout_s
        self._connect, self._clock, self._log = connect, clock, log
        self._port: Port | None = None
        self._replay: _Replay | None = None
        self._received = self._last_sent = self._last_heard = b""
        self._is_owed = False
        # A reply never came, so it may yet, in the place of any other. Nothing can show that it will not.
        self._in_doubt = False
        self._sent_at = self._slowest_s = 0.0
        # Both last through a reconnection, for a protocol that numbers its commands.
        self.commands_sent = self.bytes_heard = 0
        self.reconnect()

    @property
    def is_simulated(self) -> bool:
        return bool(getattr(self._port, "is_simulated", False))

    def error(self, problem: str, kind: type[InstrumentError] = InstrumentError) -> InstrumentError:
        """Gives an error for the driver to raise, with the instrument's role and address before its text.

        `problem` says what is wrong, such as "probe 2 is not plugged in." It is a plain string, or a `Message`,
        whose id becomes the error's code. `kind` is the class of the error: `NoSignal`, `FellShort` and `LinkFault`
        are tried again, and the default stops the run.
        """
        return kind(combined("{name}: {problem}", name=self.name, problem=problem))

    def unexpected(self, reply: str) -> InstrumentError:
        """Gives the fault to raise for a `reply` that the protocol does not allow. It quotes the last command."""
        shown = ascii(reply[:80])
        if self._last_sent:
            problem = Message(
                "link.invalid_reply",
                "answered {command} with {reply}, which is not a valid reply. "
                "Check that this is the right instrument, and its protocol and baud rate.",
                command=_quoted(self._last_sent),
                reply=shown,
            )
        else:
            problem = Message(
                "link.invalid_data",
                "sent {reply}, which is not a valid reply. "
                "Check that this is the right instrument, and its protocol and baud rate.",
                reply=shown,
            )
        return self.error(problem, LinkFault)

    def send(self, command: bytes) -> None:
        """Writes `command` as it is, and waits for no reply. It must include its line ending."""
        self._last_sent, self._sent_at = command, self._clock.monotonic()
        self.commands_sent += 1
        with self._using() as port:
            port.write(command)
        self._log(">", command)

    def ask(self, command: bytes, *, alone: bytes = b"") -> str:
        """Sends `command`, and gives the first line that comes after it, without its ending.

        Whatever arrived before is dropped, since it cannot be the answer. `alone` is a byte that is a whole reply
        without a line ending, such as NAK. Once the reply is whole, call `require_only_reply`.
        """
        if (unasked := self.discard(quiet_s=0)).strip(b"\r\n"):
            self.discard()  # the rest of that line could pass for a number
            self.refuse_surplus(unasked)
        self.send(command)
        return self.read_line(alone=alone)

    def ask_for(self, command: bytes, pattern: str) -> re.Match[str]:
        """Sends `command`, and gives the match of the regular expression `pattern` with the line that answers it.

        The whole line must match, apart from spaces at its ends. Any other reply raises `LinkFault`.
        """
        reply = self.ask(command)
        match = re.fullmatch(pattern, reply.strip(" "), re.ASCII)
        if match is None:
            raise self.unexpected(reply)
        self.require_only_reply()
        return match

    def require_only_reply(self) -> None:
        """Checks that no second reply follows a whole one. `ask_for` does this by itself.

        After a timeout, the reply just read may be the one that was given up, with the right one still to come.
        """
        # It fades, so that one slow reply does not slow the whole run.
        self._slowest_s = max(0.95 * self._slowest_s, self._clock.monotonic() - self._sent_at)
        if self._in_doubt:
            until = self._clock.monotonic() + _QUIET_S + min(2 * self._slowest_s, self.timeout_s)
            with self._listening("<") as read:
                while not self._received.strip(_TRAILING) and self._clock.monotonic() < until:
                    self._received += read(True)
            self.refuse_surplus(self._received)

    def refuse_surplus(self, unasked: bytes) -> None:
        """Raises `LinkFault` if the bytes that came `unasked` may be a reply that was given up earlier."""
        if self._in_doubt and unasked.strip(_TRAILING):
            raise self.error(
                Message(
                    "link.surplus_reply",
                    "sent a reply too many, after one had been given up. Either may be the old one.",
                ),
                LinkFault,
            )

    def read_line(self, *, alone: bytes = b"", end: bytes = b"", timeout_s: float | None = None) -> str:
        """Gives the next line that is not empty, without its ending.

        `end` is what ends a line; by default CR or LF does. `alone` is a byte that is a whole reply without an
        ending. `timeout_s` replaces the rig's `timeout` for this one line.
        """
        line = re.compile(rb"(?s)[\r\n]*(.+?)" + re.escape(end)) if end else _LINE
        if alone:
            line = re.compile(rb"[\r\n]*(" + re.escape(alone) + rb")|" + _LINE.pattern)
        match = self._read_until(line, timeout_s)
        return match[match.lastindex or 0].decode("latin-1")

    def read_bytes(self, count: int) -> bytes:
        """Gives exactly `count` bytes, whatever their values. It is for binary data, which has no lines."""
        return self._read_until(re.compile(rb"(?s).{%d}" % count), None)[0]

    def discard(self, quiet_s: float = _QUIET_S) -> bytes:
        """Drops all input until the line has been quiet for `quiet_s` seconds, and gives the last of it.

        With 0 it drops only what has arrived already. An instrument that never falls quiet raises `LinkFault`.
        """
        before, self._received = self._received, b""
        began = heard = self._clock.monotonic()
        with self._listening("x") as read:
            while (data := read(quiet_s > 0)) or self._clock.monotonic() - heard < quiet_s:
                if data:
                    before, heard = (before + data)[-_LONGEST_LINE:], self._clock.monotonic()
                if heard - began > self.timeout_s:
                    break
        endless = heard - began > self.timeout_s
        # A replay cannot be timed closely enough to come to the same end by itself.
        if self._replay.gave_up() if self._replay else endless:
            self._log("~", b"")
            raise self.error(
                Message("link.keeps_sending", "keeps sending unasked. Set it to answer on request only."),
                LinkFault,
            )
        return before

    def is_talking(self) -> bool:
        """Drops what has arrived, and tells whether more comes within a moment. That is kept for the next read."""
        self.discard(quiet_s=0)
        return self.begins_within(_QUIET_S)

    def begins_within(self, seconds: float) -> bool:
        """Tells whether anything but line endings comes within `seconds`. It is kept for the next read."""
        until = self._clock.monotonic() + seconds
        with self._listening("<") as read:
            while not self._received.strip(b"\r\n") and self._clock.monotonic() < until:
                self._received = read(True)
        return bool(self._received.strip(b"\r\n"))

    def in_mid_line(self, end: bytes = b"") -> bool:
        """Tells whether the last byte that came ended no line. `end` is the protocol's own ending, if it has one."""
        return self._last_heard not in (b"", b"\r", b"\n", b"\0", end[-1:])

    def wait_out(self) -> None:
        """After a timeout: gives the reply that is owed as long again, and drops it."""
        owed, self._is_owed, self._received = self._is_owed, False, b""
        until = self._clock.monotonic() + self.timeout_s
        with self._listening("x") as read:
            while owed and self._clock.monotonic() < until:
                owed = not re.search(rb"[\r\n]", read(True))
        self._in_doubt |= owed

    def reconnect(self) -> None:
        """Closes the port and opens it again. The run does this after a fault; a driver need not."""
        self.close()
        self._in_doubt |= self._is_owed
        self._received, self._is_owed = b"", False
        try:
            self._port = self._connect()
        except (OSError, LinkLost) as error:
            reason = str(error)
            if not isinstance(reason, Message):
                reason = " ".join(reason.split())  # a library's text may have several lines
            self._log("!", reason.encode())
            problem = Message(
                "link.cannot_open",
                "cannot be opened ({reason}). Check the address, and that no other program has it.",
                reason=reason,
            )
            raise self.error(problem, LinkLost) from error
        self._replay = self._port if isinstance(self._port, _Replay) else None
        self._log("+", b"")

    def close(self) -> None:
        """Closes the port. The rig does this when it is closed."""
        port, self._port = self._port, None
        # A port that has gone away must not hide a result, nor stand in the way of a new one.
        if port is not None:
            with suppress(OSError):
                port.close()

    def _read_until(self, whole: re.Pattern[bytes], timeout_s: float | None) -> re.Match[bytes]:
        timeout_s = self.timeout_s if timeout_s is None else timeout_s
        deadline = self._clock.monotonic() + timeout_s
        with self._listening("<") as read:
            while not (match := whole.match(self._received)):
                if len(self._received) > _LONGEST_LINE or self._clock.monotonic() > deadline:
                    self._is_owed = True
                    raise self._no_reply(timeout_s)
                self._received += read(True)
        self._received = self._received[match.end() :]
        return match

    @contextmanager
    def _using(self) -> Iterator[Port]:
        if self._port is None:
            raise self.error(
                Message("link.not_connected", "is not connected. Check the address and the cable."), LinkLost
            )
        try:
            yield self._port
        except OSError as error:
            self._log("!", str(error).encode())
            raise self.error(
                Message(
                    "link.unreachable",
                    "cannot be reached ({reason}). Check the address and the cable.",
                    reason=error,
                ),
                LinkLost,
            ) from error

    @contextmanager
    def _listening(self, way: _Way) -> Iterator[Callable[[bool], bytes]]:
        """All that is read for one purpose makes one line of the wire log."""
        heard = bytearray()
        with self._using() as port:
            if self._replay:
                self._replay.listen(way)

            def read(wait: bool) -> bytes:
                if data := port.read(wait):
                    self._last_heard = data[-1:]
                heard.extend(data[: 8 * _LONGEST_LINE - len(heard)])
                return data

            try:
                yield read
            finally:
                self.bytes_heard += len(heard)
                if heard:
                    self._log(way, bytes(heard))

    def _no_reply(self, timeout_s: float) -> InstrumentError:
        part = self._received.strip(b"\r\n")[:40]
        return self.error(_no_whole_reply(self._last_sent, part, max(timeout_s, 0)), NoReply)


def _no_whole_reply(command: bytes, part: bytes, seconds: float) -> str:
    if command and part:
        problem = Message(
            "link.partial_reply",
            "only part of a reply ({part}) to {command} within {seconds:.3g} s.",
            part=_quoted(part),
            command=_quoted(command),
            seconds=seconds,
        )
    elif command:
        problem = Message(
            "link.no_reply",
            "no reply to {command} within {seconds:.3g} s.",
            command=_quoted(command),
            seconds=seconds,
        )
    elif part:
        problem = Message(
            "link.partial_data",
            "only part of a reply ({part}) within {seconds:.3g} s.",
            part=_quoted(part),
            seconds=seconds,
        )
    else:
        problem = Message("link.no_data", "no reply within {seconds:.3g} s.", seconds=seconds)
    return joined(
        " ", [problem, Message("link.check_cable", "Check the power, the cable and the baud rate.")]
    )


def open_link(station: Station, options: LineOptions) -> Link:
    """Gives the link to an instrument, and connects it if need be. A driver calls this in its constructor.

    `station` and `options` are the constructor's own arguments. The station has the address: a serial port, a VISA
    resource, a pyserial URL or a simulated device. The options have the baud rate, the timeout and so on.
    Roles with the same address share one link, and a driver that is built again after a fault gets the same one.
    Raises `LinkLost` if the address cannot be opened.
    """

    def connect() -> Port:
        if station.simulated is None:
            return open_port(station.port_name(), options)
        if isinstance(station.simulated, Path):
            return open_visa_file(station.simulated, options)
        device = cast(_Device, station.simulated)
        device.open()
        return device

    if station.place not in station.links:
        station.links[station.place] = Link(
            connect, station.name, options.timeout, station.clock, station.log
        )
    return cast(Link, station.links[station.place])
