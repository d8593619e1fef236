"""Keeps the PC from going to sleep."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def kept_awake() -> Iterator[bool]:
    """Gives whether the system agreed."""
    from wakepy import keep

    with keep.running(on_fail="pass") as mode:
        yield bool(mode.active)
