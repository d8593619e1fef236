"""The cells of a text file whose columns are parted by a sign, or by spaces."""

import csv
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from metrolab.errors import InputError
from metrolab.files.sheets.sheet import MOST_COLUMNS, MOST_ROWS, Sheet
from metrolab.messages import Message
from metrolab.units.quantities import is_meant_as_unit

SPACES = " "
# The first of these wins a tie. With one column any of them fits, and a comma is then a decimal one.
DELIMITERS = (";", "\t", "|", "；", ",", "，", SPACES)
CUT_SHORT = Message(
    "tables.cut_short",
    "the file ends here, in a number with fewer decimals than all the others. It may be cut off.",
)

_MOST_LINES_IN_A_CELL = 5
_WORD, _PHRASE = re.compile(r"\S+"), re.compile(r"\S+(?: \S+)*")
_BELONGS_TO_THE_LAST = re.compile(r"[(\[/（].*|[AaPp][Mm]")
_NUMBER_FIRST = re.compile(r"\s*[-+]?\d")
_DAY, _TIME = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"), re.compile(r"\d\d?:\d\d.*")

Span = tuple[int, int]


def is_cut_short(numbers: list[str]) -> bool:
    """Whether the last number has lost decimals that every other one has."""
    decimals = [
        len(match[1]) if (match := re.fullmatch(r"[+-]?\d++[.,]?(\d*)", text)) else -1 for text in numbers
    ]
    return len(decimals) > 4 and len(set(decimals[:-1])) == 1 and 0 <= decimals[-1] < decimals[0]


def lines_of(text: str, path: Path) -> list[str]:
    """The lines of a file that is within the limits. The last is empty if the file has its line end."""
    if text.count("\n") > MOST_ROWS:
        raise InputError(
            Message(
                "tables.too_many_lines",
                "{path}: has more than the limit of {most_rows} rows.",
                path=path,
                most_rows=MOST_ROWS,
            )
        )
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) <= MOST_COLUMNS:
            continue
        if max(len(line.split()) - 1, *map(line.count, DELIMITERS[:-1])) >= MOST_COLUMNS:
            raise InputError(
                Message(
                    "tables.too_many_columns",
                    "{path}, line {line}: has more than the limit of {most_columns} columns.",
                    path=path,
                    line=number,
                    most_columns=MOST_COLUMNS,
                )
            )
        if len(line) > 200 * MOST_COLUMNS:
            raise InputError(
                Message(
                    "tables.line_too_long",
                    "{path}, line {line}: has {count} characters, too many for a table.",
                    path=path,
                    line=number,
                    count=len(line),
                )
            )
    return lines


def _quoted_cells(lines: list[str], at: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of a row with quotes in it, and the number of lines that it takes."""
    plain = lines[at].split(delimiter)
    # Typed by hand, the sign for arcseconds stands alone, and opens no quotation.
    if '"' in plain and "'" in plain:
        return plain, 1
    for count in range(1, _MOST_LINES_IN_A_CELL + 1):
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', "\n".join(lines[at : at + count]))
        try:
            return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True)), count
        except csv.Error as error:
            if "unexpected end" not in str(error):  # no message
                break
    return plain, 1


def _by_sign(lines: list[str], delimiter: str) -> Sheet:
    sheet, at = Sheet(delimiter=delimiter), 0
    while at < len(lines):
        if '"' in lines[at]:
            cells, count = _quoted_cells(lines, at, delimiter)
        else:
            cells, count = lines[at].split(delimiter), 1
        if any(cells := [cell.strip() for cell in cells]):
            sheet.rows[at + 1] = cells
        at += count
    return sheet


def _words(line: str) -> list[Span]:
    """Where the words stand. A unit stays with its number or its heading, and a time with its day."""
    spans: list[Span] = []
    last = ""
    for match in _WORD.finditer(line):
        word = match[0]
        is_unit = is_meant_as_unit(word) and (last[-1:].isdigit() or last in ("/", "in"))
        is_open = len(re.findall(r"[(\[]", last)) > len(re.findall(r"[)\]]", last))
        is_time = _DAY.fullmatch(last) and _TIME.fullmatch(word)
        if spans and (is_unit or is_open or is_time or word == "in" or _BELONGS_TO_THE_LAST.fullmatch(word)):
            spans[-1] = spans[-1][0], match.end()
        else:
            spans.append(match.span())
        last = word if word in ("/", "in") else line[spans[-1][0] : match.end()]
    return spans


def _by_position(line: str, spans: list[Span], extents: list[Span]) -> list[str] | None:
    """The cells of a line that has gaps, if each of its pieces stands in just one column."""
    cells = [""] * len(extents)
    for start, end in spans:
        under = [index for index, (left, right) in enumerate(extents) if start < right and end > left]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = line[start:end]
    return cells


def _by_spaces(lines: list[str]) -> Sheet:
    """Two spaces always part cells. One does so where that gives the usual number of columns."""
    texts = {number: line.expandtabs() for number, line in enumerate(lines, 1) if line.strip()}
    wide = {number: [match.span() for match in _PHRASE.finditer(line)] for number, line in texts.items()}
    narrow = {number: _words(line) for number, line in texts.items()}
    numeric = [number for number, line in texts.items() if re.search(r"(^|\s)[-+]?\d", line)]
    usual = 1
    for pieces in (wide, narrow):
        if usual == 1 and numeric:
            usual = Counter(len(pieces[number]) for number in numeric).most_common(1)[0][0]
    whole = {
        number: spans for pieces in (narrow, wide) for number, spans in pieces.items() if len(spans) == usual
    }
    extents = [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*(whole[number] for number in numeric if number in whole), strict=True)
    ]
    by_single_spaces = any(len(wide[number]) < usual for number in numeric if number in whole)
    is_aligned = not by_single_spaces and all(left[1] <= right[0] for left, right in pairwise(extents))
    sheet = Sheet(delimiter=SPACES)
    for number, line in texts.items():
        spans = (
            whole.get(number) or (narrow if by_single_spaces and _NUMBER_FIRST.match(line) else wide)[number]
        )
        cells = _by_position(line, spans, extents) if is_aligned and number not in whole else None
        if cells is None:
            cells = [line[start:end] for start, end in spans]
            if number not in whole:
                sheet.ragged.add(number)
        sheet.rows[number] = cells
    return sheet


def delimited_sheet(lines: list[str], delimiter: str) -> Sheet:
    """These lines, cut into cells at this delimiter."""
    sheet = _by_spaces(lines) if delimiter == SPACES else _by_sign(lines, delimiter)
    sheet.unfinished = len(lines) if lines[-1] else None
    return sheet
