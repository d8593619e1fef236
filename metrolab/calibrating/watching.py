"""Lets another process watch a run and stop it, through two passing files in the run's folder."""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from metrolab.dialogue.controls import HEED_EVERY_S, Controls
from metrolab.dialogue.relay import Relay
from metrolab.errors import StorageError, system_cause
from metrolab.instruments.roles import Position, Tilt
from metrolab.messages import Message

_SHOWN, _STOP = ".shown.json", ".stop"
_WRITE_EVERY_S = 0.25


def _plain(value: Any) -> Any:
    if isinstance(value, Tilt):
        return [value.along_arcsec, value.across_arcsec]
    return value.values() if isinstance(value, Position) else value


def now_shown(relay: Relay, controls: Controls) -> dict[str, Any]:
    """A role whose value is None has no signal."""
    values = {
        role: _plain(value)
        for role, (_, value) in relay.seen().items()
        if value is None or isinstance(value, float | Tilt | Position)
    }
    return relay.shown() | {"values": values, "stopping": controls.stopping}


@contextmanager
def watchable(folder: Path, relay: Relay, controls: Controls) -> Iterator[None]:
    """Nothing that goes wrong here may touch the run."""
    ended, relay.heed_stop = threading.Event(), controls.heed_stop

    def serve() -> None:
        written, due = "", time.monotonic() + _WRITE_EVERY_S
        while not ended.wait(HEED_EVERY_S):
            with suppress(OSError):
                if (folder / _STOP).exists():
                    controls.stopping = True
                if time.monotonic() >= due:
                    due, text = time.monotonic() + _WRITE_EVERY_S, json.dumps(now_shown(relay, controls))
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


def shown_by(folder: Path) -> dict[str, Any] | None:
    """None while the file is being written, and before it first is."""
    try:
        return dict(json.loads((folder / _SHOWN).read_bytes()))
    except (OSError, ValueError):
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
