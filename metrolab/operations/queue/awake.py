"""Keeps the PC from going to sleep. Each way ends with this process, however that ends."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_CONTINUOUS, _SYSTEM_REQUIRED = 0x80000000, 0x00000001
_REFUSES_WITHIN_S = 0.2


def _inhibitor() -> list[str]:
    if sys.platform == "darwin":
        return ["caffeinate", "-i", "-w", str(os.getpid())]
    # `cat` ends when its input is closed, which the system does for a process that dies.
    return ["systemd-inhibit", "--what=idle:sleep", "--who=metrolab", "--why=A queue is running", "cat"]


@contextmanager
def kept_awake() -> Iterator[bool]:
    """Gives whether the system agreed."""
    if sys.platform == "win32":
        import ctypes

        state = ctypes.windll.kernel32.SetThreadExecutionState
        try:
            yield bool(state(ctypes.c_uint(_CONTINUOUS | _SYSTEM_REQUIRED)))
        finally:
            state(ctypes.c_uint(_CONTINUOUS))
    elif shutil.which((command := _inhibitor())[0]) is None:
        yield False
    else:
        nowhere = subprocess.DEVNULL
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere) as process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_REFUSES_WITHIN_S)
            try:
                yield process.poll() is None
            finally:
                process.terminate()
