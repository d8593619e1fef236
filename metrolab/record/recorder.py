"""Makes a run's folder, holds it, and writes entries and files into it."""

import hashlib
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from metrolab.clock import Clock
from metrolab.errors import InputError, StorageError, cannot_be_read, cannot_be_written, system_cause
from metrolab.files.writing import write_file
from metrolab.messages import Message
from metrolab.record.entries import KINDS, Entry, FileKept, body_of
from metrolab.record.journal import Journal

# Held while the run's process lives; the system frees it when that process dies.
LOCK_NAME = "running.lock"


class Recorder:
    """Writes to one run. When a method returns, what it wrote is on disk."""

    def __init__(self, folder: Path, journal: Journal) -> None:
        self.folder, self._journal = folder, journal
        self.together = journal.together

    def append(self, entry: Entry) -> None:
        self._journal.append(KINDS[type(entry)], body_of(entry))

    def file(self, name: str, content: bytes, *, anew: bool = False) -> FileKept:
        """Stores a file. Unless it is written `anew`, it gets a free name, so that a retake replaces nothing."""
        wanted, count = PurePosixPath(name), 1
        while (self.folder / name).exists() and not anew:
            count += 1
            name = str(wanted.with_stem(f"{wanted.stem}-take-{count}"))
        write_file(self.folder / name, content)
        self.append(kept := FileKept(name, hashlib.sha256(content).hexdigest()))
        return kept

    def file_so_far(self, name: str) -> None:
        """Stores the hash of a log, to which a few lines may yet be added."""
        try:
            with (self.folder / name).open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
                self.append(FileKept(name, digest, file.tell()))
        except OSError as error:
            raise cannot_be_read(self.folder / name, system_cause(error)) from error


def next_filing_time(runs: Path) -> float:
    """Orders the runs: by this PC's clock, but never before the last run, even if that clock was set back."""
    note, filed = runs / ".last-filed", time.time()
    with suppress(OSError, ValueError):
        filed = max(filed, float(note.read_text(encoding="ascii")) + 1e-3)
    with suppress(OSError):
        note.write_text(repr(filed), encoding="ascii")
    return filed


def _new_folder(runs: Path, stem: str) -> Path:
    try:
        runs.mkdir(parents=True, exist_ok=True)
        while (folder := runs / f"{stem}-{secrets.token_hex(2)}").exists():
            pass
        folder.mkdir()
    except OSError as error:
        raise StorageError(
            Message(
                "record.no_folder",
                "{path}: no run folder can be made there: {cause}.",
                path=runs,
                cause=system_cause(error),
            )
        ) from error
    return folder


@contextmanager
def new_run(
    runs: Path, procedure: str, serial: str | None, clock: Clock, *, durable: bool = True
) -> Iterator[Recorder]:
    # Only characters that every file system and shell takes as they are.
    label = re.sub(r"[^A-Za-z0-9]+", "-", serial or "")[:24].strip("-")
    day = clock.now().astimezone().date().isoformat()
    folder = _new_folder(runs, "-".join(filter(None, (day, procedure, label))))
    with held(folder), closing(Journal(folder, clock, durable=durable)) as journal:
        yield Recorder(folder, journal)


@contextmanager
def reopened(folder: Path, clock: Clock) -> Iterator[Recorder]:
    """Opens a run for writing again. The caller must hold it."""
    with closing(Journal(folder, clock, new=False)) as journal:
        yield Recorder(folder, journal)


@contextmanager
def held(folder: Path, wait_s: float = 1) -> Iterator[None]:
    """One process at a time writes to a run."""
    with ExitStack() as stack:
        try:
            # A reader tries the lock too, for a moment.
            stack.enter_context(FileLock(folder / LOCK_NAME, timeout=wait_s))
        except Timeout:
            raise InputError(
                Message("record.in_use", "run {run} is in use by another process.", run=folder.name)
            ) from None
        except OSError as error:
            raise cannot_be_written(folder, system_cause(error)) from error
        yield
