"""The files that a simulated operator saves."""

import shutil
import tempfile
import weakref
from functools import cached_property
from pathlib import Path


class SaveFolder:
    """Where the operator saves what an instrument's own software shows. It goes when its bench does."""

    def __init__(self) -> None:
        self._count = 0

    @cached_property
    def path(self) -> Path:
        folder = tempfile.mkdtemp(prefix="metrolab-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)

    def save(self, suffix: str, content: bytes) -> Path:
        self._count += 1
        path = self.path / f"measurement {self._count}{suffix}"  # no message
        path.write_bytes(content)
        return path
