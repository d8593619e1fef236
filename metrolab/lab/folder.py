"""The lab folder: lab.yaml, the register of standards, rigs, jobs and runs."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from metrolab.errors import InputError, suggest
from metrolab.files.text import read_bytes
from metrolab.files.yamlfile import read_yaml
from metrolab.lab.settings import LabSettings


def _id_in(path: Path) -> str | None:
    """A malformed file still claims its id, so that it stops the jobs that need it, and no others."""
    try:
        return str(read_yaml(path, lambda document: document.data.get("id")) or "")
    except InputError:
        with suppress(InputError):
            start = read_bytes(path, 2**16).decode("utf-8", "replace")
            if found := re.search(r"(?mi)^\W?id *[:：] *[\"']?([^\s\"'#]+)", start):
                return found[1]
    return None


@dataclass(frozen=True)
class Lab:
    folder: Path

    @property
    def runs(self) -> Path:
        return self.folder / "runs"

    def existing(self) -> "Lab":
        """For a command that only reads. With a mistyped folder it would find nothing, and seem content."""
        if not self.folder.is_dir():
            raise InputError(f"{self.folder}: there is no such lab folder.")
        return self

    def settings(self) -> LabSettings | None:
        """The content of lab.yaml, if there is one."""
        path = self.folder / "lab.yaml"
        if not path.exists():
            return None
        return read_yaml(path, lambda document: document.validate(LabSettings, document.data))

    def warnings(self) -> list[str]:
        """What in lab.yaml may have been read otherwise than it was meant."""
        path = self.folder / "lab.yaml"
        return read_yaml(path, lambda document: document.warnings) if path.exists() else []

    def find(self, kind: str, name: str, relative_to: Path) -> Path:
        """A job or rig, given by its path or by its name in jobs/ or rigs/."""
        path = relative_to / name.replace("\\", "/")
        if path.is_file():
            return path
        known = {file.stem: file for file in self.files_of(kind)}
        found = known.get(name.removesuffix(".yaml"))
        if found is None:
            advice = f" {suggest(Path(name).stem, known)}" if known else ""
            raise InputError(
                f"no {kind} '{name}': it is no file, and not in {self.folder / f'{kind}s'}.{advice}"
            )
        return found

    def files_of(self, kind: str) -> list[Path]:
        """Those in jobs/, rigs/ or standards/."""
        found = (self.folder / f"{kind}s").glob("*")
        return sorted(path for path in found if path.suffix.lower() in (".yaml", ".yml"))

    def register(self) -> dict[str, list[Path]]:
        """A file that states no id has its own name as one."""
        register: dict[str, list[Path]] = {}
        for path in self.files_of("standard"):
            register.setdefault(_id_in(path) or path.stem, []).append(path)
        return register

    def new_standard(self, wanted: str) -> Path:
        """Where a new entry of the register goes."""
        path = self.folder / "standards" / f"{wanted}.yaml"
        if path.exists() or wanted in self.register():
            raise InputError(f"'{wanted}' is in the register already; choose another id.")
        return path

    def find_standard(self, wanted: str) -> Path:
        register = self.register()
        found = register.get(wanted, [])
        if len(found) > 1:
            raise InputError(f"'{wanted}' is in the register twice: {found[0]} and {found[1]}.")
        if not found:
            raise InputError(
                f"no standard '{wanted}' in {self.folder / 'standards'}. {suggest(wanted, register)}"
            )
        return found[0]


def find_lab(named: Path | None = None) -> Lab:
    """The folder named, else METROLAB_LAB, else the nearest one upward with a lab.yaml, else this one."""
    if named is None and os.environ.get("METROLAB_LAB"):
        named = Path(os.environ["METROLAB_LAB"])
    if named is not None:
        return Lab(named.resolve())
    here = Path.cwd().resolve()
    return Lab(next((folder for folder in (here, *here.parents) if (folder / "lab.yaml").is_file()), here))


def shipped_configs() -> Path:
    """The example lab and the worked examples."""
    # An editable install holds a copy that goes stale, so a checkout's own folder comes first.
    checkout = Path(__file__).resolve().parents[2]
    if (checkout / "pyproject.toml").is_file() and (checkout / "configs" / "lab").is_dir():
        return checkout / "configs"
    return Path(str(files("metrolab_configs") / "lab")).parent
