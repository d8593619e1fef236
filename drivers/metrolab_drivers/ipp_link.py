"""The transactions of I++ DME 1.4. Every reply bears its command's tag, so a late one cannot be mistaken."""

import re
from collections.abc import Sequence

from metrolab.extend import Clock, InstrumentError, Message
from metrolab.extend.messages import combined
from metrolab_drivers.link import Link

_REPLY = re.compile(r"(\d{5}|E\d{4}) ([&#!%]) *(.*?) *", re.ASCII)
_ERROR = re.compile(r'Error *\( *(\d) *, *(\d+) *,[^,]*, *"?(.*?)"? *\)', re.ASCII)
_NUMBER = r"[+-]?(?:\d{1,7}\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?"
_UNSOLICITED = "E0000"
_FARTHEST_MM = 1e6


class IppError(InstrumentError):
    """The machine refused a command, or failed in it."""

    def __init__(self, message: str, number: int) -> None:
        super().__init__(message)
        # The protocol's number for the error.
        self.number = number


class IppLink:
    def __init__(self, link: Link, clock: Clock, move_timeout_s: float) -> None:
        self.link, self._clock, self._move_timeout_s = link, clock, move_timeout_s
        self._aborted = False

    def call(self, command: str, *, moves: bool = False) -> str:
        """Sends a command, and gives its data once it has finished. One that `moves` is given longer."""
        if self._aborted and command not in ("AbortE()", "EndSession()"):
            # The error state that our own abort left. Any other is for the operator to clear.
            self._aborted = False
            self.call("ClearAllErrors()")
        self._aborted = command == "AbortE()"
        # The link's count, so that no tag is used again after a fault.
        count = self.link.commands_sent + 1
        urgent = command.split("(")[0].endswith("E")
        tag = f"E{count % 9999 + 1:04d}" if urgent else f"{(count - 1) % 99999 + 1:05d}"
        self.link.send(f"{tag} {command}\r\n".encode())
        deadline = self._clock.monotonic() + self.link.timeout_s
        data: list[str] = []
        errors: list[IppError] = []
        while True:
            line = self.link.read_line(timeout_s=deadline - self._clock.monotonic())
            if (reply := _REPLY.fullmatch(line)) is None:
                raise self.link.unexpected(line)
            if reply[2] == "!" and reply[1] in (tag, _UNSOLICITED):
                errors += self._error(reply[3], command)
                if errors and reply[1] == _UNSOLICITED and not urgent:
                    raise errors[-1]
            elif reply[1] != tag:
                continue  # of an aborted command, or a key of the joystick
            elif reply[2] == "&":
                deadline = self._clock.monotonic() + (self._move_timeout_s if moves else self.link.timeout_s)
            elif reply[2] == "#":
                data.append(reply[3])
            elif errors:
                raise errors[0]
            else:
                return ", ".join(data)

    def numbers(self, command: str, names: Sequence[str], *, moves: bool = False) -> list[float]:
        """Gives the numbers with these names. Servers do not keep to the order that was asked for."""
        data, values = self.call(command, moves=moves), []
        for name in names:
            found = re.findall(rf"(?:^|,) *{re.escape(name)} *\( *({_NUMBER}) *\)", data, re.ASCII)
            if len(found) != 1 or abs(float(found[0])) > _FARTHEST_MM:
                raise self.link.unexpected(data)
            values.append(float(found[0]))
        return values

    def _error(self, text: str, command: str) -> list[IppError]:
        if (error := _ERROR.fullmatch(text)) is None:
            raise self.link.unexpected(text)
        problem = Message(
            "ipp.error",
            "error {number:04d} ({text}) during {command}.",
            number=int(error[2]),
            text=error[3],
            command=command,
        )
        message = combined("{name}: {problem}", name=self.link.name, problem=problem)
        # Severity 0 is information. A warning counts, since it may mean that a value was changed.
        return [] if error[1] == "0" else [IppError(message, int(error[2]))]
