"""A rig, and each address in it, serves one run at a time. The system frees a lock when its process dies."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from metrolab.errors import InputError, StorageError, system_cause
from metrolab.instruments.addresses import place_of
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message
from metrolab.messages.stored import from_json, to_json

_MOST_QUEUES = 10


class RigBusy(InputError):
    """Another run has the rig."""


def _folder() -> Path:
    """Common to all users, since a scheduled task may run as another."""
    folder = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir()) / "metrolab-locks"
    with suppress(FileExistsError):
        folder.mkdir()
        folder.chmod(0o1777)
    return folder


def _path(place: str, suffix: str) -> Path:
    return _folder() / (hashlib.sha256(os.path.normcase(place).encode()).hexdigest()[:24] + suffix)


def places_of(file: RigFile, roles: Collection[str]) -> dict[str, str]:
    """Gives the ports, sockets and folders of these roles' real instruments, each with its written address."""
    places = {}
    for role, slot in file.settings.instruments.items():
        if role not in roles or slot.in_memory or not (address := slot.address):
            continue
        with suppress(OSError, ValueError):
            if (folder := file.document.beside(address)).is_dir():
                address = folder.resolve().as_posix()
        places[place_of(address)] = address
    return places


def _claims(file: RigFile) -> dict[str, str]:
    """Gives what to lock, and what to call it."""
    slots = file.settings.instruments
    if all(slot.in_memory for slot in slots.values()) or file.replay is not None:
        return {}
    name = Message("rig.named", "the rig {name}", name=file.settings.name or file.document.path.stem)
    return {str(file.document.path.resolve()): name} | places_of(file, slots)


@dataclass(frozen=True)
class Use:
    """Someone had an instrument, and may have moved it."""

    time: datetime
    user: str
    # The lab whose queue it was, if it was one.
    queue: str

    @property
    def run(self) -> str | None:
        """The id of the run that was the user, if one was."""
        return self.user.arguments.get("run") if isinstance(self.user, Message) else None


def last_uses(places: Iterable[str]) -> list[Use]:
    """Gives the last use by a person, and the last by each queue, as far as this PC remembers."""
    uses = []
    for place in places:
        with suppress(OSError, ValueError, TypeError, KeyError):
            noted = from_json(_path(place, ".used").read_text(encoding="utf-8"))
            uses += [Use(datetime.fromisoformat(time), user, queue) for queue, time, user in noted]
    return uses


def note_use(places: Iterable[str], user: str, queue: str) -> None:
    """`queue` is the lab folder if its queue is the user, and otherwise empty."""
    for place in places:
        others = [use for use in last_uses([place]) if use.queue != queue][-_MOST_QUEUES:]
        uses = [
            [use.queue, use.time.isoformat(), use.user]
            for use in (*others, Use(datetime.now(UTC), user, queue))
        ]
        _write_for_all(_path(place, ".used"), to_json(uses))


def _write_for_all(path: Path, text: str) -> None:
    # The lock is what counts, so a note that cannot be written stops nothing.
    with suppress(OSError):
        path.write_text(text, encoding="utf-8")
        path.chmod(0o666)


@contextmanager
def marked_as_simulated(addresses: Iterable[str]) -> Iterator[None]:
    """For ports that a simulated bench is served on. Some of its devices have no name that could say so."""
    with ExitStack() as locks:
        for address in addresses:
            with suppress(OSError):
                locks.enter_context(FileLock(_path(place_of(address), ".served"), timeout=1, mode=0o666))
        yield


def is_served(address: str) -> bool:
    try:
        if (path := _path(place_of(address), ".served")).exists():
            with FileLock(path, timeout=0, mode=0o666):
                pass
    except Timeout:
        return True
    except OSError:
        pass
    return False


@contextmanager
def claimed(
    file: RigFile, user: str, *, queue: str = "", moves: bool = True
) -> Iterator[Callable[[str], None]]:
    """Gives a function that renames the user, for when the run has its id.

    Unless nothing `moves`, the use is noted, so that a queue knows that its set-up is gone.
    """
    notes: list[Path] = []
    # Rigs may share a room's sensor, and reading that moves nothing.
    roles = [role for role in file.settings.instruments if role != "environment"]
    used = list(places_of(file, roles)) if moves and file.replay is None else []

    def name(text: str) -> None:
        nonlocal user
        user = text
        note_use(used, user, queue)
        for note in notes:
            holder = Message(
                "rig.user_in_process", "{user}, in process {process}", user=text, process=os.getpid()
            )
            _write_for_all(note, to_json([holder]))

    with ExitStack() as locks:
        for place, what in _claims(file).items():
            try:
                path = _path(place, ".lock")
                locks.enter_context(FileLock(path, timeout=0, mode=0o666))
            except Timeout:
                holder: str = Message("rig.another_run", "another run")
                with suppress(OSError, ValueError, KeyError):
                    (holder,) = from_json(path.with_suffix(".txt").read_text(encoding="utf-8"))
                raise RigBusy(
                    Message(
                        "rig.busy",
                        "{what} is in use by {holder}. Wait for that, or stop it.",
                        what=what,
                        holder=holder,
                    )
                ) from None
            except OSError as error:
                raise StorageError(
                    Message(
                        "rig.cannot_be_locked",
                        "{path}: cannot be locked: {cause}.",
                        path=error.filename,
                        cause=system_cause(error),
                    )
                ) from error
            notes.append(path.with_suffix(".txt"))
        name(user)
        locks.callback(lambda: note_use(used, user, queue))
        yield name
