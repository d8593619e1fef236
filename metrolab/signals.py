"""Ctrl-C, and the other ways in which this process is asked to end."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from metrolab.messages import Message

BY_THE_OPERATOR = Message("run.stopped_by_operator", "stopped by the operator")
FROM_OUTSIDE = Message(
    "run.stopped_from_outside", "stopped by a closed terminal, a shutdown or another program"
)

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


class _Ended(KeyboardInterrupt):
    """It acts as Ctrl-C does, but the record must not blame the operator."""


def _end(*_: object) -> None:
    raise _Ended


def heed_endings() -> None:
    """Whatever asks this process to end is treated as Ctrl-C, so that the table stops too."""
    for number in _ENDINGS:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, _end)


def who_stopped(interrupt: KeyboardInterrupt) -> str:
    return FROM_OUTSIDE if isinstance(interrupt, _Ended) else BY_THE_OPERATOR


@contextmanager
def undisturbed() -> Iterator[None]:
    """A second signal must not come between the first one and the stop command."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, *_ENDINGS)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
