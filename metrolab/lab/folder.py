"""The lab folder: lab.yaml, the register of standards, rigs, jobs and runs."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Literal

from metrolab.errors import InputError, suggest
from metrolab.files.text import read_bytes
from metrolab.files.yamlfile import read_yaml
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, combined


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


def _not_found(kind: Literal["job", "rig"], name: str, folder: Path) -> Message:
    if kind == "job":
        return Message(
            "lab.no_such_job",
            "no job '{name}': it is no file, and not in {folder}.",
            name=name,
            folder=folder,
        )
    return Message(
        "lab.no_such_rig", "no rig '{name}': it is no file, and not in {folder}.", name=name, folder=folder
    )


@dataclass(frozen=True)
class Lab:
    """A lab's folder. Its files are read anew each time that they are asked for."""

    folder: Path

    @property
    def runs(self) -> Path:
        return self.folder / "runs"

    def existing(self) -> "Lab":
        """Refuses a folder that is not there, in which a command that only reads would just find nothing."""
        if not self.folder.is_dir():
            raise InputError(
                Message("lab.no_such_folder", "{folder}: there is no such lab folder.", folder=self.folder)
            )
        return self

    def settings(self) -> LabSettings | None:
        """Gives the content of lab.yaml, if there is one."""
        path = self.folder / "lab.yaml"
        if not path.exists():
            return None
        return read_yaml(path, lambda document: document.validate(LabSettings, document.data))

    def warnings(self) -> list[str]:
        """Tells what in lab.yaml may have been read otherwise than it was meant."""
        path = self.folder / "lab.yaml"
        return read_yaml(path, lambda document: document.warnings) if path.exists() else []

    def find(self, kind: Literal["job", "rig"], name: str, relative_to: Path) -> Path:
        """Finds the file of a job or a rig, by its path or by its name in jobs/ or rigs/."""
        path = relative_to / name.replace("\\", "/")
        if path.is_file():
            return path
        known = {file.stem: file for file in self.files_of(kind)}
        found = known.get(name.removesuffix(".yaml"))
        if found is None:
            problem = _not_found(kind, name, self.folder / f"{kind}s")
            if known:
                problem = combined(
                    "{problem} {advice}", problem=problem, advice=suggest(Path(name).stem, known)
                )
            raise InputError(problem)
        return found

    def files_of(self, kind: str) -> list[Path]:
        """Gives the YAML files in jobs/, rigs/ or standards/."""
        found = (self.folder / f"{kind}s").glob("*")
        return sorted(path for path in found if path.suffix.lower() in (".yaml", ".yml"))

    def register(self) -> dict[str, list[Path]]:
        """Gives the files of the standards by id. A file that states no id has its own name as one."""
        register: dict[str, list[Path]] = {}
        for path in self.files_of("standard"):
            register.setdefault(_id_in(path) or path.stem, []).append(path)
        return register

    def new_standard(self, wanted: str) -> Path:
        """Gives the path for a new entry of the register, whose id must be free."""
        path = self.folder / "standards" / f"{wanted}.yaml"
        if path.exists() or wanted in self.register():
            raise InputError(
                Message(
                    "lab.id_taken", "'{wanted}' is in the register already; choose another id.", wanted=wanted
                )
            )
        return path

    def find_standard(self, wanted: str) -> Path:
        register = self.register()
        found = register.get(wanted, [])
        if len(found) > 1:
            raise InputError(
                Message(
                    "lab.id_twice",
                    "'{wanted}' is in the register twice: {first} and {second}.",
                    wanted=wanted,
                    first=found[0],
                    second=found[1],
                )
            )
        if not found:
            raise InputError(
                Message(
                    "lab.no_such_standard",
                    "no standard '{wanted}' in {folder}. {advice}",
                    wanted=wanted,
                    folder=self.folder / "standards",
                    advice=suggest(wanted, register),
                )
            )
        return found[0]


def find_lab(named: Path | None = None) -> Lab:
    """Takes the folder named, else METROLAB_LAB, else the nearest one upward with a lab.yaml, else this one."""
    if named is None and os.environ.get("METROLAB_LAB"):
        named = Path(os.environ["METROLAB_LAB"])
    if named is not None:
        return Lab(named.resolve())
    here = Path.cwd().resolve()
    return Lab(next((folder for folder in (here, *here.parents) if (folder / "lab.yaml").is_file()), here))


def shipped_configs() -> Path:
    """Gives the folder that holds the example lab and the worked examples."""
    # An editable install holds a copy that goes stale, so a checkout's own folder comes first.
    checkout = Path(__file__).resolve().parents[2]
    if (checkout / "pyproject.toml").is_file() and (checkout / "configs" / "lab").is_dir():
        return checkout / "configs"
    return Path(str(files("metrolab_configs") / "lab")).parent
