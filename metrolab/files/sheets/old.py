"""The cells of a table, as text, from a delimited file or a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from metrolab.errors import InputError
from metrolab.files.text import LARGEST_FILE, read_bytes, read_text_file

T = TypeVar("T")
# A row's number, and its cells.
Line = tuple[int, list[str]]
# Whether these cells are the header.
IsHeader = Callable[[list[str]], bool]

_DELIMITERS = ";,\t|；，"
HEADER_WITHIN = 50  # lines of title
_MOST_ROWS, _MOST_COLUMNS = 1_000_000, 1000
_LAST_ROW = 2**20  # of any workbook; formatting often reaches down to it
# As spreadsheets write them, in any language: #DIV/0!, #WERT!, #N/A. They are no comments.
_ERROR_CELL = re.compile(r"#[A-ZÄÖÜ/0_]+[!?]|#N/?[AV]")
CUT_SHORT = "the file ends here, in a number with fewer decimals than all the others. It may be cut off."


class Lines(list[Line]):
    """The header, and the rows below it."""

    between_commas = False


def is_cut_short(numbers: list[str]) -> bool:
    """Whether the last has lost decimals that every other one has."""
    decimals = [
        len(match[1]) if (match := re.fullmatch(r"[+-]?\d++[.,]?(\d*)", text)) else -1 for text in numbers
    ]
    return len(decimals) > 4 and len(set(decimals[:-1])) == 1 and 0 <= decimals[-1] < decimals[0]


def _is_reading(cells: list[str]) -> bool:
    return any(cells) and (not cells[0].startswith("#") or _ERROR_CELL.fullmatch(cells[0]) is not None)


def _delimited(text: str, is_header: IsHeader, path: Path) -> Lines:
    if text.count("\n") > _MOST_ROWS:
        raise InputError(f"{path}: has more than the limit of {_MOST_ROWS} rows.")
    lines = list(io.StringIO(text))
    for number, line in enumerate(lines, 1):
        if len(line) > _MOST_COLUMNS and max(map(line.count, _DELIMITERS)) >= _MOST_COLUMNS:
            raise InputError(f"{path}, line {number}: has more than the limit of {_MOST_COLUMNS} columns.")
    # The commonest delimiter first: with one column any fits, and a comma is then a decimal one.
    starts = (
        (index, delimiter)
        for index, line in enumerate(lines[:HEADER_WITHIN])
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True)
        if is_header([cell.strip().strip('"') for cell in line.split(delimiter)])
    )
    if (start := next(starts, None)) is None:
        return Lines()
    first, delimiter = start
    reader = csv.reader(lines[first:], delimiter=delimiter, skipinitialspace=True)
    found = Lines()
    found.between_commas = delimiter in ",，"
    number = first + 1
    try:
        for written in reader:
            if _is_reading(cells := [cell.strip() for cell in written]) or not found:
                found.append((number, cells))
            number = first + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {number}: cannot be read as a table ({error}).") from None
    if found and not text.endswith("\n") and is_cut_short([cells[-1] for _, cells in found[1:]]):
        raise InputError(f"{path}, line {found[-1][0]}: {CUT_SHORT}")
    return found


def _as_text(cell: Any) -> str:
    value = cell.value
    # A spreadsheet takes the angle 30:00:01.5 for a duration, or for a time on one of its first days.
    if isinstance(value, datetime) and value.year == 1900:
        value -= value.replace(1899, 12, 31, 0, 0, 0, 0)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value), timedelta(minutes=1))
        sign = "-" * (value < timedelta(0))
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds.total_seconds():09.6f}"
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        # It shows 45 %, and holds 0.45.
        return f"{Decimal(repr(value)) * 100:e} %"
    if isinstance(value, float):
        # With an exponent, 1.234 cannot be taken for thousands beside cells that have decimal commas.
        return str(int(value)) if value.is_integer() else repr(value) + "e0" * ("e" not in repr(value))
    return (
        value.isoformat()
        if isinstance(value, datetime | time)
        else ""
        if value is None
        else str(value).strip()
    )


def _sheet(sheet: Any, is_header: IsHeader) -> list[Line]:
    sheet.reset_dimensions()  # some programs state a wrong size, and rows would be lost
    rows = enumerate(([_as_text(cell) for cell in row[:_MOST_COLUMNS]] for row in sheet.iter_rows()), 1)
    header = next((line for line in islice(rows, HEADER_WITHIN) if is_header(line[1])), None)
    if header is None:
        return []
    cut = ((number, cells[: len(header[1])]) for number, cells in islice(rows, _LAST_ROW))
    body = list(islice((line for line in cut if _is_reading(line[1])), _MOST_ROWS))
    if next(rows, None) is not None:
        raise ValueError(f"it has more than {_MOST_ROWS} rows")
    return [header, *body]


def _workbook(path: Path, is_header: IsHeader) -> Lines:
    import openpyxl

    content = io.BytesIO(read_bytes(path))
    try:
        if sum(member.file_size for member in zipfile.ZipFile(content).infolist()) > 4 * LARGEST_FILE:
            raise ValueError(f"it unpacks to more than {4 * LARGEST_FILE // 2**20} MiB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            found = {sheet.title: lines for sheet in book.worksheets if (lines := _sheet(sheet, is_header))}
    except Exception as error:  # openpyxl lets every error of its zip and XML readers through
        raise InputError(f"{path}: cannot be read as a workbook ({error}).") from None
    if len(found) > 1:
        raise InputError(
            f"{path}: the sheets {' and '.join(map(repr, found))} each hold such a table; keep one."
        )
    return Lines(next(iter(found.values()), []))


def is_workbook(path: Path) -> bool:
    start = read_bytes(path, 4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: is an old or a protected workbook. Save it as .xlsx or as CSV.")
    return start == b"PK\x03\x04"


def read_sheet(path: Path, is_header: IsHeader, build: Callable[[Lines], T]) -> T:
    """Hands `build` the header and the rows below it, or nothing if there is no header."""
    if is_workbook(path):
        return build(_workbook(path, is_header))
    return read_text_file(path, lambda text: build(_delimited(text, is_header, path)))
