"""The wire log: every byte to and from the instruments, with its time."""

import codecs
import json
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, TextIO, cast

from metrolab.clock import Clock
from metrolab.errors import InputError, StorageError, cannot_be_written, newer_format, system_cause
from metrolab.messages import Message

FILE_NAME = "wire.log"
FORMAT = 1
_TITLE = "# metrolab wire log "  # no message
_KEPT_UNSAVED = 2000

# Sent; received; received and dropped; it would not fall silent; connected; the port failed.
Way = Literal[">", "<", "x", "~", "+", "!"]


@dataclass(frozen=True)
class Event:
    time: datetime
    role: str
    way: Way
    data: bytes


def escaped(data: bytes) -> str:
    return data.decode("latin-1").encode("unicode_escape").decode("ascii")


class WireLog:
    """Instruments are identified before their run has a folder, so the first events wait here."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._file: TextIO | None = None
        self._failure: StorageError | None = None
        self.unsaved: deque[Event] = deque(maxlen=_KEPT_UNSAVED)
        self._mark = ""

    @contextmanager
    def aside(self) -> Iterator[None]:
        """What is said only for the live view is logged under another name, so that a replay passes over it."""
        self._mark = " (view)"
        try:
            yield
        finally:
            self._mark = ""

    def note(self, role: str, way: Way, data: bytes = b"") -> None:
        event = Event(self._clock.now(), role + self._mark, way, data)
        (self.unsaved.append if self._file is None else self._save)(event)

    def save_in(self, folder: Path, rig: Mapping[str, object]) -> None:
        """A resumed run adds to its log, under a new heading."""
        self._path = folder / FILE_NAME
        try:
            self._file = self._path.open("a", encoding="ascii", newline="\n", buffering=1)
        except OSError as error:
            raise cannot_be_written(self._path, system_cause(error)) from error
        # After a crash the last line may have no end.
        self._write("\n" * bool(self._file.tell()) + _TITLE + json.dumps({"format": FORMAT, "rig": rig}))
        while self.unsaved:
            self._save(self.unsaved.popleft())

    def require_saved(self) -> None:
        """A failure is raised only here, so that it cannot come between two stop commands."""
        if self._failure is not None:
            raise self._failure

    def close(self) -> None:
        if self._file is not None:
            with suppress(OSError):
                self._file.close()
            self._file = None

    def _save(self, event: Event) -> None:
        time = event.time.isoformat(timespec="microseconds")
        self._write(f"{time}\t{event.role}\t{event.way}\t{escaped(event.data)}")

    def _write(self, line: str) -> None:
        if self._file is not None and self._failure is None:
            try:
                self._file.write(line + "\n")
            except OSError as error:
                self._failure = cannot_be_written(self._path, system_cause(error))


def is_wire_log(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_TITLE)) == _TITLE.encode()
    return False


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    with path.open(encoding="ascii", errors="replace") as file:
        yield from enumerate(file, 1)


def logged_rig(path: Path) -> dict[str, Any]:
    try:
        heading = json.loads(next(_lines(path))[1].removeprefix(_TITLE))
        if heading["format"] > FORMAT:
            raise InputError(str(newer_format(path, heading["format"])))
        return dict(heading["rig"])
    except (ValueError, KeyError, TypeError):
        raise InputError(
            Message("wire_log.no_heading", "{path}, line 1: is not the heading of a wire log.", path=path)
        ) from None


def logged_events(path: Path) -> list[Event]:
    """Up to where the run was first resumed, since a replay cannot die as a process does."""
    events = []
    for number, line in _lines(path):
        if not line.endswith("\n") or (line.startswith(_TITLE) and number > 1):
            break
        if line.strip() and not line.startswith("#"):
            try:
                time, role, way, text = line.rstrip("\r\n").split("\t")
                data = codecs.decode(text, "unicode_escape").encode("latin-1")
                events.append(Event(datetime.fromisoformat(time), role, cast(Way, way), data))
                if way not in list("><x~+!") or events[-1].time.tzinfo is None:
                    raise ValueError(way)
            except ValueError:
                raise InputError(
                    Message(
                        "wire_log.bad_line",
                        "{path}, line {line}: is not a time, a role, a sign and bytes, parted by tabs.",
                        path=path,
                        line=number,
                    )
                ) from None
    return events
