"""A new run's folder, and the kinds of entry that are written to its journal."""

import hashlib
import re
import secrets
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock, Timeout

from metrolab.clock import Clock
from metrolab.errors import InputError, StorageError, system_cause
from metrolab.files.tables.rows import Row
from metrolab.files.writing import write_file
from metrolab.messages import Message
from metrolab.record.journal import Journal

# Held while the run's process lives; the system frees it when that process dies.
LOCK_NAME = "running.lock"


class Recorder:
    def __init__(self, folder: Path, journal: Journal) -> None:
        self.folder = folder
        self._append, self.together = journal.append, journal.together

    def start(self, facts: Mapping[str, Any]) -> None:
        self._append(
            "start", {"run": self.folder.name, "filed": _next_filing_time(self.folder.parent), **facts}
        )

    def file(self, name: str, content: bytes, *, anew: bool = False) -> str:
        """Returns the name that it got: a retaken picture must not replace the first."""
        wanted, count = PurePosixPath(name), 1
        while (self.folder / name).exists() and not anew:
            count += 1
            name = str(wanted.with_stem(f"{wanted.stem}-take-{count}"))
        write_file(self.folder / name, content)
        self._append("file", {"name": name, "sha256": hashlib.sha256(content).hexdigest()})
        return name

    def file_so_far(self, name: str) -> None:
        """For a log, to which a few lines may yet be added."""
        try:
            with (self.folder / name).open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
                self._append("file", {"name": name, "sha256": digest, "size": file.tell()})
        except OSError as error:
            raise StorageError(
                Message(
                    "storage.cannot_be_read",
                    "{path}: cannot be read: {cause}.",
                    path=self.folder / name,
                    cause=system_cause(error),
                )
            ) from error

    def imported(self, part: str, rows: Sequence[Row]) -> None:
        self._append("imported", {"part": part, "rows": [row.plain() for row in rows]})

    def answer(self, answer: Mapping[str, Any]) -> None:
        self._append("answer", answer)

    def detail(self, section: str, key: str, value: Any) -> None:
        """Fills in something that the job left open."""
        self._append("detail", {"section": section, "key": key, "value": value})

    def deviation(self, text: str) -> None:
        self._append("deviation", {"text": text})

    def step_done(self, key: str, value: Any, bench: Mapping[str, Any]) -> None:
        self._append("step_done", {"key": key, "value": value, "bench": bench})

    def memo(self, key: str, value: Any, bench: Mapping[str, Any]) -> None:
        self._append("memo", {"key": key, "value": value, "bench": bench})

    def incident(self, kind: str, text: str, role: str | None = None) -> None:
        self._append("incident", {"kind": kind, "role": role, "text": text})

    def waiting(self, reason: str | None) -> None:
        """None ends the wait."""
        self._append("waiting", {"reason": reason})

    def resumed(self, facts: Mapping[str, Any]) -> None:
        self._append("resumed", facts)

    def set_aside(self, parts: Sequence[str], steps: Sequence[str], reason: str) -> None:
        """These parts' readings no longer count, and these steps are to be done again."""
        self._append("set_aside", {"parts": parts, "steps": steps, "reason": reason})

    def signed(self, signature: Mapping[str, Any]) -> None:
        self._append("signed", signature)

    def issued(self, issue: Mapping[str, Any]) -> None:
        self._append("issued", issue)

    def amended(self, amendment: Mapping[str, Any]) -> None:
        self._append("amended", amendment)

    def aborted(self, reason: str, by: str) -> None:
        self._append("aborted", {"reason": reason, "by": by})

    def logged(self, part: str, row: Row) -> None:
        """A reading that belongs to no block, such as the room's temperature."""
        self._append("logged", {"part": part, "row": row.plain()})

    def block_started(self, part: str, block: str, kept: int = 0) -> None:
        """`kept` is how many steps still count from before a break."""
        self._append("block_started", {"part": part, "block": block, "kept": kept})

    def reading(
        self,
        key: str,
        place: int,
        rows: Sequence[Row],
        samples: Mapping[str, Sequence[float]],
        files: Sequence[str],
    ) -> None:
        """One entry for a step, however many rows it gave, so that a crash cannot split it."""
        body: dict[str, Any] = {"key": key, "place": place, "row": rows[0].plain(), "samples": samples}
        if rows[1:]:
            body["further"] = [row.plain() for row in rows[1:]]
        self._append("reading", body | {"files": files} if files else body)

    def reading_superseded(self, key: str, reason: str, by: str) -> None:
        self._append("reading_superseded", {"key": key, "reason": reason, "by": by})

    def block_superseded(self, reason: str) -> None:
        self._append("block_superseded", {"reason": reason})

    def block_done(self) -> None:
        self._append("block_done", {})

    def part_done(self, part: str) -> None:
        self._append("part_done", {"part": part})

    def interrupted(self, reason: str) -> None:
        self._append("interrupted", {"reason": reason})

    def complete(self, findings: Mapping[str, Any]) -> None:
        self._append("complete", findings)


def _next_filing_time(runs: Path) -> float:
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
    """For one who holds the run."""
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
            raise StorageError(
                Message(
                    "storage.cannot_be_written",
                    "{path}: cannot be written: {cause}.",
                    path=folder,
                    cause=system_cause(error),
                )
            ) from error
        yield
