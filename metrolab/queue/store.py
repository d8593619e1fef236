"""The queue on disk. Jobs can be added and removed while it runs."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock
from pydantic import AwareDatetime, ConfigDict, Field, ValidationError

from metrolab.errors import InputError, StorageError
from metrolab.files.schema import Model, Versioned
from metrolab.files.writing import write_file
from metrolab.lab.folder import Lab
from metrolab.messages import Message


class Entry(Model):
    # The questions are keys, and must stay exactly as they were asked.
    model_config = ConfigDict(str_strip_whitespace=False)

    number: int
    # The job's bytes when it was added, in hexadecimal, so that its file can be used again for the next item.
    job_copy: str
    job: str
    rig: str | None = None
    procedure: str
    item: dict[str, str]
    simulated: bool
    operator: str | None = None
    added_by: str
    seed: int | None = None
    yes: bool
    added: AwareDatetime
    answers: dict[str, str]
    start: AwareDatetime | None = None
    finish_by: AwareDatetime | None = None
    repeat: tuple[int, int] = (1, 1)
    estimate_s: float
    rig_file: str | None = None
    # It takes the axes to stand where they were left.
    starts_in_place: bool = False
    in_no_time: bool = False

    run: str | None = None
    # How often its run was begun or taken up. One that crashes its process must not hold up the rest for good.
    tries: int = 0
    done: bool = False
    # Why it did not begin; or what else went wrong that its record does not hold.
    problem: str | None = None
    # It was taken out after its run began, and stays only for the report and for the jobs that share its rig.
    removed: bool = False

    @property
    def state(self) -> str:
        return "removed" if self.removed else "done" if self.done else "started" if self.run else "queued"

    @property
    def title(self) -> str:
        item = " ".join(filter(None, [self.item.get("name"), self.item.get("serial")]))
        return (
            f"{Path(self.job).name}: {item or self.procedure}"
            + f", {self.repeat[0]} of {self.repeat[1]}" * (self.repeat[1] > 1)
        )


class _File(Versioned):
    last_number: int = 0
    entries: list[Entry] = Field(default_factory=list)


class Queue:
    def __init__(self, lab: Lab) -> None:
        self.folder = lab.folder / "queue"
        self._path = self.folder / "queue.json"

    def entries(self) -> list[Entry]:
        return self._read().entries

    def add(self, entries: list[Entry]) -> list[Entry]:
        """Gives them with their numbers."""
        with self._locked() as file:
            numbered = [
                entry.model_copy(update={"number": file.last_number + n})
                for n, entry in enumerate(entries, 1)
            ]
            self._write(
                _File(last_number=file.last_number + len(entries), entries=[*file.entries, *numbered])
            )
        return numbered

    def change(self, number: int, **changes: Any) -> Entry | None:
        """None if it has been removed."""
        with self._locked() as file:
            entries = [
                entry.model_copy(update=changes) if entry.number == number else entry
                for entry in file.entries
            ]
            self._write(file.model_copy(update={"entries": entries}))
        return next((entry for entry in entries if entry.number == number), None)

    def remove(
        self, numbers: list[int], left: Callable[[Entry], Entry | None] = lambda entry: None
    ) -> list[Entry]:
        """`left` gives what stays in an entry's place. If it raises, nothing changes. Gives those that stay."""
        with self._locked() as file:
            if unknown := set(numbers) - {entry.number for entry in file.entries}:
                raise InputError(
                    Message(
                        "queue.no_such_job",
                        "the queue has no job {number}; `metrolab queue list` shows their numbers.",
                        number=min(unknown),
                    )
                )
            entries = [
                kept for entry in file.entries if (kept := left(entry) if entry.number in numbers else entry)
            ]
            self._write(file.model_copy(update={"entries": entries}))
        return [entry for entry in entries if entry.number in numbers]

    @contextmanager
    def _locked(self) -> Iterator[_File]:
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / "editing.lock"):
            yield self._read()

    def _read(self) -> _File:
        try:
            return _File.model_validate(json.loads(self._path.read_bytes()))
        except FileNotFoundError:
            return _File()
        except ValueError as error:
            problem = error.errors()[0]["msg"] if isinstance(error, ValidationError) else error
            raise StorageError(
                Message(
                    "queue.unreadable",
                    "{path}: cannot be read ({cause}). Move it away to begin a new queue.",
                    path=self._path,
                    cause=problem,
                )
            ) from None

    def _write(self, file: _File) -> None:
        write_file(self._path, json.dumps(file.plain(), indent=1).encode())
