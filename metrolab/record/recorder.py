"""A new run's folder, and the kinds of entry that are written to its journal."""

import hashlib
import re
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock

from metrolab.clock import Clock
from metrolab.errors import StorageError
from metrolab.lab.tables import Row
from metrolab.record.files import write_file
from metrolab.record.journal import Journal

# Held while the run's process lives; the system frees it when that process dies.
LOCK_NAME = "running.lock"


class Recorder:
    def __init__(self, folder: Path, journal: Journal) -> None:
        self.folder = folder
        self._append = journal.append

    def start(self, facts: Mapping[str, Any]) -> None:
        self._append("start", {"run": self.folder.name, **facts})

    def file(self, name: str, content: bytes) -> str:
        """Returns the name that it got: a retaken picture must not replace the first."""
        wanted, count = PurePosixPath(name), 1
        while (self.folder / name).exists():
            count += 1
            name = str(wanted.with_stem(f"{wanted.stem}-take-{count}"))
        write_file(self.folder / name, content)
        self._append("file", {"name": name, "sha256": hashlib.sha256(content).hexdigest()})
        return name

    def imported(self, part: str, rows: Sequence[Row]) -> None:
        self._append("imported", {"part": part, "rows": [row.plain() for row in rows]})

    def answer(self, answer: Mapping[str, Any]) -> None:
        self._append("answer", answer)

    def detail(self, section: str, key: str, value: Any) -> None:
        """Fills in something that the job left open."""
        self._append("detail", {"section": section, "key": key, "value": value})

    def deviation(self, text: str) -> None:
        self._append("deviation", {"text": text})

    def step_done(self, key: str) -> None:
        self._append("step_done", {"key": key})

    def logged(self, part: str, row: Row) -> None:
        """A reading that belongs to no block, such as the room's temperature."""
        self._append("logged", {"part": part, "row": row.plain()})

    def block_started(self, part: str, block: str) -> None:
        self._append("block_started", {"part": part, "block": block})

    def reading(
        self, key: str, place: int, row: Row, samples: Mapping[str, Sequence[float]], files: Sequence[str]
    ) -> None:
        body = {"key": key, "place": place, "row": row.plain(), "samples": samples}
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


def _new_folder(runs: Path, stem: str) -> Path:
    try:
        runs.mkdir(parents=True, exist_ok=True)
        while (folder := runs / f"{stem}-{secrets.token_hex(2)}").exists():
            pass
        folder.mkdir()
    except OSError as error:
        raise StorageError(f"{runs}: no run folder can be made there: {error.strerror}.") from error
    return folder


@contextmanager
def new_run(runs: Path, procedure: str, serial: str | None, clock: Clock) -> Iterator[Recorder]:
    # Only characters that every file system and shell takes as they are.
    label = re.sub(r"[^A-Za-z0-9]+", "-", serial or "")[:24].strip("-")
    day = clock.now().astimezone().date().isoformat()
    folder = _new_folder(runs, "-".join(filter(None, (day, procedure, label))))
    try:
        with FileLock(folder / LOCK_NAME), closing(Journal(folder, clock)) as journal:
            yield Recorder(folder, journal)
    finally:
        with suppress(OSError):
            (folder / LOCK_NAME).unlink()
