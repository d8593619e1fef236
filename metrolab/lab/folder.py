"""The lab folder: lab.yaml, the register of standards, rigs, jobs and runs."""

import os
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Literal

from metrolab.errors import InputError, suggest
from metrolab.files.yamlfile import read_yaml
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, combined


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
