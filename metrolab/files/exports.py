"""Readings from a text file in an instrument maker's own format, which is no table."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from metrolab.errors import InputError
from metrolab.files.sheets.delimited import CUT_SHORT, is_cut_short
from metrolab.files.sheets.workbook import is_workbook
from metrolab.files.tables.account import Account
from metrolab.files.tables.rows import R, Rows, row_from
from metrolab.files.text import read_text_file
from metrolab.messages import Message, combined

# Each reading's place in the file, and its values by field.
_Readings = Sequence[tuple[str, Mapping[str, object]]]


def read_export(
    path: Path,
    row_type: type[R],
    formats: Mapping[str, Callable[[str], _Readings | None]],
    remarks: Sequence[str] = (),
) -> Rows[R] | None:
    """Reads a text file that an instrument's own software wrote, or gives None if it has none of these `formats`.

    `formats` has a parser for each name, such as "DMIS". A parser is given the file's text. It returns None if that is
    not its format, and otherwise a pair for each reading: its place, as the start of an error message, and its values
    by the fields of `row_type`. It may be called twice, if the file's encoding is in doubt.

    The `remarks` are shown by `metrolab preview` and kept in the record. They should say what was passed over.
    """

    def parse(text: str) -> tuple[str, _Readings] | None:
        for name, parser in formats.items():
            if (readings := parser(text)) is not None:
                return name, readings
        return None

    if is_workbook(path) or (found := read_text_file(path, parse)) is None:
        return None
    name, readings = found
    rows = Rows([row_from(row_type, values, place) for place, values in readings])
    form = Message("files.export_form", "{name} export", name=name)
    rows.accounts = [Account(path.name, form=form, readings=len(rows), remarks=list(remarks))]
    return rows


def refuse_if_cut_short(numbers: Sequence[str], place: str) -> None:
    """Raises InputError if the last of these `numbers` has fewer decimals than all the others.

    Call it for a file that ends in the middle of a line, with its numbers as they are written. `place` names that line.
    """
    if is_cut_short(list(numbers)):
        raise InputError(combined("{place}: {problem}", place=place, problem=CUT_SHORT))
