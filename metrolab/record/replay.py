"""Reads a run back from its journal."""

from pathlib import Path

from filelock import FileLock, Timeout

from metrolab.errors import StorageError
from metrolab.messages import Message
from metrolab.record.certificate_state import OutOfTurn
from metrolab.record.entries import Entry, Started, entry_from
from metrolab.record.format_1 import mark_sentences
from metrolab.record.journal import FILE_NAME, Line, read_journal
from metrolab.record.record import Record
from metrolab.record.recorder import LOCK_NAME
from metrolab.record.reducer import apply, first_record, mark_as_crashed


class NeverBegan(StorageError):
    """The run's process died before its first entry."""


def process_is_alive(folder: Path) -> bool:
    """Tells whether some process holds this run."""
    if not (folder / LOCK_NAME).exists():
        return False
    try:
        # Long enough for another reader, who asks the same, to let go.
        with FileLock(folder / LOCK_NAME, timeout=0.05, poll_interval=0.01):
            return False
    except Timeout:
        return True
    except OSError:
        return False  # a read-only copy


class Follower:
    """Keeps a record up to date with its journal. It does not know whether the writer is alive."""

    def __init__(self, folder: Path) -> None:
        self._path, lines = folder / FILE_NAME, read_journal(folder)
        if not lines:
            raise NeverBegan(
                Message("record.never_began", "{path}: is empty; the run never began.", path=self._path)
            )
        self._last = first = lines[0]
        self._is_format_1 = "format" not in first.body
        self._typed_deviations = list(first.body.get("job", {}).get("deviations", ()))
        if not isinstance(start := self._entry(first), Started):
            raise self._unknown(first)
        self.record = first_record(folder, start, first.time)
        self._take(lines[1:])

    def catch_up(self) -> None:
        self._take(read_journal(self.record.folder, self._last))

    def _take(self, lines: list[Line]) -> None:
        # All are decoded first, so that a record is never left half read.
        for line, entry in [(line, self._entry(line)) for line in lines]:
            if isinstance(entry, Started):
                raise self._unknown(line)
            try:
                apply(self.record, entry, line.time)
            except OutOfTurn as error:
                raise StorageError(
                    Message(
                        "record.impossible_order",
                        "{path}: entry {number} cannot be genuine: {cause} Restore it from a backup.",
                        path=self._path,
                        number=line.number,
                        cause=error,
                    )
                ) from None
            self._last = line

    def _entry(self, line: Line) -> Entry:
        if self._is_format_1:
            mark_sentences(line.kind, line.body, self._typed_deviations)
        if (entry := entry_from(line.kind, line.body)) is None:
            raise self._unknown(line)
        return entry

    def _unknown(self, line: Line) -> StorageError:
        return StorageError(
            Message(
                "record.unknown_entry",
                "{path}: entry {number} ('{kind}') is unknown to this metrolab, so the run is not read. "
                "It may be from a newer metrolab; upgrade to read it.",
                path=self._path,
                number=line.number,
                kind=line.kind,
            )
        )


def read_record(folder: Path, *, held: bool = False) -> Record:
    """Reads a run. `held` is for a caller that has taken the lock of a run that was not going on."""
    # Asked first: a run that ends between the two questions must not look abandoned.
    alive = not held and process_is_alive(folder)
    record = Follower(folder).record
    if not alive:
        mark_as_crashed(record)
    return record
