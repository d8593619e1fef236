"""Writing a file so that it is either whole or not there."""

import os
from contextlib import suppress
from pathlib import Path

from metrolab.errors import StorageError, system_cause
from metrolab.messages import Message


def write_file(path: Path, content: bytes) -> None:
    partial = path.with_name(f"{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        advice = (
            Message("files.open_elsewhere", " Is it open in another program?")
            if isinstance(error, PermissionError)
            else ""
        )
        raise StorageError(
            Message(
                "files.unwritable",
                "{path}: cannot be written: {cause}.{advice}",
                path=path,
                cause=system_cause(error),
                advice=advice,
            )
        ) from error
