"""The pictures and maps that a table's `file` column names, and the readings that are measured in them."""

import hashlib
import os
import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TypeVar

from metrolab.errors import NotMeasurable
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Layout, R, Row, Rows
from metrolab.files.text import read_bytes
from metrolab.messages import Message, combined

Content = TypeVar("Content")

_within = ContextVar[Path | None]("within", default=None)


@contextmanager
def only_within(folder: Path) -> Iterator[None]:
    """Lets tables name only files in this folder, since one from a browser must not reach this PC's others."""
    token = _within.set(folder)
    try:
        yield
    finally:
        _within.reset(token)


def read_typed_or_measured(
    path: Path,
    row_type: type[R],
    layout: Layout,
    *,
    typed: Collection[str],
    load: Callable[[Path], Content],
    measure: Callable[[Content, R], Iterable[Mapping[str, object]]],
) -> Rows[R]:
    """Reads a table in which each line either holds typed values, or names a picture or a map to be measured.

        def read_part(self, job, part, path):
            return read_typed_or_measured(
                path, Reading, self.table_layout(job, part), typed=["pitch"], load=pictures.read_image,
                measure=lambda pixels, row: [{"pitch": job.settings.pixel * vision.find_marks(pixels).pitch}],
            )

    `row_type` must have a column `file: str | None`, which names a file from the table's folder. `typed` are the
    columns for which a file stands in. A line that fills any of them is taken as it is, even if it names a file too,
    as the lines of an export do.

    For every other line with a file, `load` reads that file. `measure` is given the content and the row, and gives the
    values of each reading in it, in the units of the row's fields. These are filled into copies of the row without
    being checked. If `measure` raises NotMeasurable, the refusal names the line and the file.

    The files are copied into the run, and `file` becomes their place there. The same content is never measured twice.
    """

    def needs_measuring(row: R) -> bool:
        return _file_of(row) is not None and all(getattr(row, column) is None for column in typed)

    rows = read_table(path, row_type, layout)
    _place_files(rows, path, layout.part or path.stem, needs_measuring)
    readings = []
    for row in rows:
        if (place := _file_of(row)) is None or not needs_measuring(row):
            readings.append(row)
            continue
        source = rows.files[place]
        content = load(source)
        try:
            readings += [row.model_copy(update=values) for values in measure(content, row)]
        except NotMeasurable as problem:
            raise row.error(combined("{file}: {problem}.", file=source.name, problem=problem)) from None
    rows[:] = readings
    return rows


def _file_of(row: Row) -> str | None:
    return getattr(row, "file", None)


def _place_files(rows: Rows[R], table: Path, part: str, needs_measuring: Callable[[R], bool]) -> None:
    """Renames each row's `file` to its place in the run, and notes where that is to be copied from."""
    places: dict[Path, str] = {}
    digests: set[bytes] = set()
    for index, row in enumerate(rows):
        if (named := _file_of(row)) is None:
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
        if needs_measuring(row):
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
