"""The register of standards. Whatever reads or writes the lab's standards/ does it through here."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from metrolab.errors import InputError, MetrolabError, cannot_be_written, suggest, system_cause
from metrolab.files.text import read_bytes
from metrolab.files.writing import write_file
from metrolab.files.yamlfile import Document, read_yaml, yaml_text
from metrolab.lab.folder import Lab
from metrolab.lab.standards import Standard
from metrolab.messages import Message
from metrolab.record.record import Record
from metrolab.record.replay import read_record


def _id_in(path: Path) -> str | None:
    """Gives the id that a standard's file states.

    A malformed file still claims its id, so that it stops the jobs that need it, and no others.
    """
    try:
        return str(read_yaml(path, lambda document: document.data.get("id")) or "")
    except InputError:
        with suppress(InputError):
            start = read_bytes(path, 2**16).decode("utf-8", "replace")
            if found := re.search(r"(?mi)^\W?id *[:：] *[\"']?([^\s\"'#]+)", start):
                return found[1]
    return None


@dataclass(frozen=True)
class Register:
    lab: Lab

    @property
    def folder(self) -> Path:
        return self.lab.folder / "standards"

    def files(self) -> list[Path]:
        return self.lab.files_of("standard")

    def _files_by_id(self) -> dict[str, list[Path]]:
        """A file that states no id has its own name as one."""
        by_id: dict[str, list[Path]] = {}
        for path in self.files():
            by_id.setdefault(_id_in(path) or path.stem, []).append(path)
        return by_id

    def _file_of(self, wanted: str) -> Path:
        register = self._files_by_id()
        found = register.get(wanted, [])
        if len(found) > 1:
            raise InputError(
                Message(
                    "register.id_twice",
                    "'{wanted}' is in the register twice: {first} and {second}.",
                    wanted=wanted,
                    first=found[0],
                    second=found[1],
                )
            )
        if not found:
            raise InputError(
                Message(
                    "register.no_such_standard",
                    "no standard '{wanted}' in {folder}. {advice}",
                    wanted=wanted,
                    folder=self.folder,
                    advice=suggest(wanted, register),
                )
            )
        return found[0]

    def stated(self, wanted: str, key: str) -> str | None:
        """Gives one key of an entry as it is written, whatever kind of standard that is."""
        value = read_yaml(self._file_of(wanted), lambda entry: entry.data.get(key))
        return str(value) if value else None

    def standard(self, wanted: str, kind: type[Standard], job: Document) -> Standard:
        """Reads an entry as the kind of standard that a job needs, and notes its files among the job's sources."""

        def build(entry: Document) -> Standard:
            # First by itself, since the keys of another kind would only be called unknown.
            if problem := kind.misfit(entry.data.get("kind")):
                raise entry.error(problem + ".", "kind")
            standard = entry.validate(kind, entry.data | {"id": wanted})
            job.include(entry)
            # An entry that a run made names that run, since it had no number yet.
            if (own := self.run_behind(standard)) and (issue := own.certificate.issue):
                return standard.model_copy(update={"certificate": issue.number})
            return standard

        return read_yaml(self._file_of(wanted), build)

    def fitting(self, kind: type[Standard]) -> Iterator[Standard]:
        """Gives the entries that have all that this kind of standard needs."""
        for path in self.files():
            with suppress(InputError):
                yield read_yaml(
                    path, lambda entry: entry.validate(kind, {"id": entry.path.stem} | entry.data)
                )

    def run_behind(self, standard: Standard) -> Record | None:
        """Gives the run of this lab that a standard's `certificate` names, if it names one."""
        name = standard.certificate or ""
        if re.fullmatch(r"\w[\w.-]{1,100}", name) and (self.lab.runs / name).is_dir():
            with suppress(MetrolabError):
                return read_record(self.lab.runs / name)
        return None

    def require_free(self, wanted: str) -> None:
        """Raises InputError if a new entry cannot have this id."""
        if (self.folder / f"{wanted}.yaml").exists() or wanted in self._files_by_id():
            raise InputError(
                Message(
                    "register.id_taken",
                    "'{wanted}' is in the register already; choose another id.",
                    wanted=wanted,
                )
            )

    def add(self, standard: Standard) -> Path:
        """Enters a standard under its id. Of two processes that want one id, the second is refused."""
        assert standard.id is not None
        path, content = self.folder / f"{standard.id}.yaml", standard.plain()
        # What could not be read back would stop every job that names it.
        Document(path, content).validate(type(standard), content)
        try:
            with FileLock(self.lab.folder / ".standards.lock"):
                self.require_free(standard.id)
                write_file(path, yaml_text(content).encode("utf-8"))
        except OSError as error:
            raise cannot_be_written(self.folder, system_cause(error)) from error
        return path
