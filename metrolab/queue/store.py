"""The queue on disk. Jobs can be added and removed while it runs."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock
from pydantic import AwareDatetime, ConfigDict, Field, SkipValidation, ValidationError

from metrolab.errors import InputError, StorageError, newer_format
from metrolab.files.schema import Model
from metrolab.files.writing import write_file
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.messages.stored import messages_in, restore_messages
from metrolab.record.result import OpenData

_FORMAT = 2


class Entry(Model):
    # Questions of format 1 are keys, and must stay exactly as they were asked.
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
    # By the key of each question. Those of format 1 are by its English, until the job runs.
    answers: dict[str, str]
    answers_by_question: dict[str, str] = Field(default_factory=dict)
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
    problem: SkipValidation[str | None] = None
    # It was taken out after its run began, and stays only for the report and for the jobs that share its rig.
    removed: bool = False

    @property
    def state(self) -> str:
        return "removed" if self.removed else "done" if self.done else "started" if self.run else "queued"

    @property
    def title(self) -> str:
        item = " ".join(filter(None, [self.item.get("name"), self.item.get("serial")]))
        title = f"{Path(self.job).name}: {item or self.procedure}"
        if self.repeat[1] == 1:
            return title
        return Message(
            "queue.repeat",
            "{title}, {number} of {count}",
            title=title,
            number=self.repeat[0],
            count=self.repeat[1],
        )


class _File(Model):
    format: int = _FORMAT
    last_number: int = 0
    entries: list[Entry] = Field(default_factory=list)


def _migrated(content: OpenData) -> OpenData:
    """Format 1 kept each answer under the English of its question."""
    entries = [
        entry | {"answers": {}, "answers_by_question": entry["answers"]}
        for entry in content.get("entries", ())
    ]
    return content | {"format": _FORMAT, "entries": entries}


class Queue:
    def __init__(self, lab: Lab) -> None:
        self.folder = lab.folder / "queue"
        self._path = self.folder / "queue.json"

    def entries(self) -> list[Entry]:
        return self._read().entries

    def add(self, entries: list[Entry]) -> list[Entry]:
        """Adds entries, and gives them back with their numbers."""
        with self._locked() as file:
            numbered = [
                entry.model_copy(update={"number": file.last_number + n})
                for n, entry in enumerate(entries, 1)
            ]
            self._write(
                _File(last_number=file.last_number + len(entries), entries=[*file.entries, *numbered])
            )
        return numbered

    def change(self, number: int, **changes: object) -> Entry | None:
        """Changes an entry and gives it back, or gives None if it has been removed."""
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
            content = json.loads(self._path.read_bytes())
            if (stored_format := content.get("format", 1)) > _FORMAT:
                raise newer_format(self._path, stored_format)
            restore_messages(content, content.pop("messages", []))
            return _File.model_validate(_migrated(content) if stored_format == 1 else content)
        except FileNotFoundError:
            return _File()
        except (ValueError, KeyError, TypeError, AttributeError) as error:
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
        content = file.plain()
        for stored, entry in zip(content["entries"], file.entries, strict=True):
            stored["problem"] = entry.problem
        write_file(self._path, json.dumps(content | {"messages": messages_in(content)}, indent=1).encode())
