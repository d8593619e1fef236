"""A rig, and each address in it, serves one run at a time. The system frees a lock when its process dies."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from metrolab.errors import InputError, StorageError
from metrolab.instruments.addresses import place_of
from metrolab.lab.rigfile import RigFile


class RigBusy(InputError):
    """Another run has the rig."""


def _folder() -> Path:
    """Common to all users, since a scheduled task may run as another."""
    folder = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir()) / "metrolab-locks"
    with suppress(FileExistsError):
        folder.mkdir()
        folder.chmod(0o1777)
    return folder


def _claims(file: RigFile) -> dict[str, str]:
    """What to lock, and what to call it."""
    slots = [slot for slot in file.settings.instruments.values() if not slot.simulated]
    if not slots or file.replay is not None:
        return {}
    claims = {str(file.document.path.resolve()): f"the rig {file.settings.name or file.document.path.stem}"}
    for address in filter(None, (slot.address for slot in slots)):
        with suppress(OSError, ValueError):
            if (folder := file.document.beside(address)).is_dir():
                address = folder.resolve().as_posix()
        claims[place_of(address)] = address
    return claims


@contextmanager
def claimed(file: RigFile, user: str) -> Iterator[Callable[[str], None]]:
    """Gives a function that renames the user, for when the run has its id."""
    notes: list[Path] = []

    def name(text: str) -> None:
        for note in notes:
            # The lock is what counts. The note only names its holder.
            with suppress(OSError):
                note.write_text(f"{text}, in process {os.getpid()}", encoding="utf-8")
                note.chmod(0o666)

    with ExitStack() as locks:
        for place, what in _claims(file).items():
            try:
                path = _folder() / hashlib.sha256(os.path.normcase(place).encode()).hexdigest()[:24]
                locks.enter_context(FileLock(path.with_suffix(".lock"), timeout=0, mode=0o666))
            except Timeout:
                holder = "another run"
                with suppress(OSError):
                    holder = path.with_suffix(".txt").read_text(encoding="utf-8", errors="replace") or holder
                raise RigBusy(f"{what} is in use by {holder}. Wait for that, or stop it.") from None
            except OSError as error:
                raise StorageError(f"{error.filename}: cannot be locked: {error.strerror}.") from error
            notes.append(path.with_suffix(".txt"))
        name(user)
        yield name
