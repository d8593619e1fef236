"""The pictures and maps that a table's `file` column names."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from metrolab.files.tables.rows import R, Rows
from metrolab.files.text import read_bytes
from metrolab.messages import Message

_within = ContextVar[Path | None]("within", default=None)


@contextmanager
def only_within(folder: Path) -> Iterator[None]:
    """Lets tables name only files in this folder, since one from a browser must not reach this PC's others."""
    token = _within.set(folder)
    try:
        yield
    finally:
        _within.reset(token)


def named_files(rows: Rows[R], table: Path, part: str) -> dict[str, Path]:
    """Renames each row's `file` to its place in the run, and notes where that is to be copied from."""
    places: dict[Path, str] = {}
    digests: set[bytes] = set()
    for index, row in enumerate(rows):
        if (named := getattr(row, "file", None)) is None:
            continue
        source, within = table.parent / named.replace("\\", "/"), _within.get()
        # By its text: merely resolving a network path would call its host.
        if within is not None and not Path(os.path.normpath(source)).is_relative_to(within):
            raise row.error(
                Message("files.not_dropped_in", "'{name}' was not dropped in with this table.", name=named)
            )
        if not source.is_file():
            raise row.error(Message("files.named_file_missing", "there is no file {path}.", path=source))
        # The same one twice would pass for perfect repeatability. An export repeats a name with its values.
        if not getattr(row, "measured", False):
            if (digest := hashlib.sha256(read_bytes(source, largest=sys.maxsize)).digest()) in digests:
                raise row.error(
                    Message(
                        "files.same_file_twice",
                        "{name} is the same picture or map as an earlier line's.",
                        name=source.name,
                    )
                )
            digests.add(digest)
        # Numbered, since two folders may hold the same name. An export's names stay as they are.
        exported = re.fullmatch(rf"(files|pictures|maps)/{part}-[^/\\]+", named)
        place = places.setdefault(
            source.resolve(), named if exported else f"files/{part}-{len(places) + 1}-{source.name}"
        )
        rows[index] = row.model_copy(update={"file": place})
    rows.files = {place: source for source, place in places.items()}
    return rows.files
