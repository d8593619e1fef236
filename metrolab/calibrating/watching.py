"""Lets another process watch a run and stop it, through two passing files in the run's folder."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypedDict, cast

from metrolab.dialogue.controls import HEED_EVERY_S, Controls
from metrolab.dialogue.relay import Relay, ShownDialogue
from metrolab.errors import StorageError, system_cause
from metrolab.instruments.known_roles import role_named
from metrolab.messages import Message
from metrolab.messages.stored import from_json, to_json

_SHOWN, _STOP = ".shown.json", ".stop"
_WRITE_EVERY_S = 0.25


class ShownValue(TypedDict):
    """A `LiveValue` as plain data."""

    text: str
    unit: str | None
    tilt: Sequence[float | None] | None


class Shown(ShownDialogue):
    """What a run now shows. A role whose value is None has no signal."""

    values: dict[str, ShownValue | None]
    stopping: bool


def now_shown(relay: Relay, controls: Controls) -> Shown:
    """Gives what a run of this process now shows."""
    values: dict[str, ShownValue | None] = {}
    for role, (_, value) in relay.seen().items():
        if value is None:
            values[role] = None
        elif (live := role_named(role).shown_live(value)) is not None:
            values[role] = {"text": live.text, "unit": live.unit, "tilt": live.tilt}
    return {**relay.shown(), "values": values, "stopping": controls.stopping}


@contextmanager
def watchable(folder: Path, relay: Relay, controls: Controls) -> Iterator[None]:
    """Keeps the two files while a run goes on. Nothing that goes wrong here may touch the run."""
    ended, relay.heed_stop = threading.Event(), controls.heed_stop

    def serve() -> None:
        written, due = "", time.monotonic() + _WRITE_EVERY_S
        while not ended.wait(HEED_EVERY_S):
            with suppress(OSError):
                if (folder / _STOP).exists():
                    controls.stopping = True
                if time.monotonic() >= due:
                    due, text = time.monotonic() + _WRITE_EVERY_S, to_json(now_shown(relay, controls))
                    if text != written:
                        (folder / _SHOWN).write_text(text, encoding="ascii")
                        written = text

    def tidy() -> None:
        for name in (_SHOWN, _STOP):
            with suppress(OSError):
                (folder / name).unlink()

    tidy()
    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
        tidy()


def shown_by(folder: Path) -> Shown | None:
    """Gives what a run of another process shows; or None before that is written, and while it is."""
    try:
        return cast(Shown, from_json((folder / _SHOWN).read_text(encoding="ascii")))
    except (OSError, ValueError, KeyError):
        return None


def ask_to_stop(folder: Path) -> None:
    try:
        (folder / _STOP).touch()
    except OSError as error:
        raise StorageError(
            Message(
                "run.cannot_be_stopped",
                "run {run} cannot be stopped from here: {cause}.",
                run=folder.name,
                cause=system_cause(error),
            )
        ) from error
