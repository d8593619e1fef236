"""Workbooks in the binary format of Excel 2003 and before, read with xlrd."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from metrolab.files.sheets.cell_text import DAY_ZERO, DAY_ZERO_1904, Run, any_struck, number_text, runs_text
from metrolab.files.sheets.number_format import BUILT_IN
from metrolab.files.sheets.sheet import Place, Sheet
from metrolab.files.sheets.sheet_builder import SheetBuilder, Trust
from metrolab.messages import Message

_BEGIN, _END, _FORMULA, _SHARED_FORMULA = 0x809, 0x0A, 0x06, 0x4BC
_CALCULATION_MODE, _CALCULATE_ON_SAVE, _NOT_CALCULATED = 0x0D, 0x5F, 0x5E
_CALCULATE_ON_LOAD = 0b10
_EXCEL_5 = 50
_SUPERSCRIPT = 1


def stream_names(raw: bytes) -> set[str]:
    """The names of the parts of a compound file, which tell what kind of document it is."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(raw, logfile=io.StringIO())
    streams = [document.dirlist[index] for index in document.dirlist[0].children]
    for stream in streams:
        # xlrd would follow a small stream that runs in a circle until the memory is full.
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < document.min_size_std_stream:
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError(Message("workbook.circular_parts", "its parts run in a circle"))
                seen.add(sector)
                sector = document.SSAT[sector]
    return {stream.name.lower() for stream in streams}


def _records(book: Any, index: int) -> Iterator[tuple[int, bytes]]:
    """The records of a sheet, without those of its charts. xlrd keeps nothing about formulas."""
    position, depth = book._sh_abs_posn[index], 0
    while True:
        kind, length = struct.unpack_from("<HH", book.mem, position)
        position += 4 + length
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, book.mem[position - length : position]


def _formula_text(book: Any, place: Place, tokens: bytes, shared: dict[bytes, bytes]) -> str:
    from xlrd.formula import FMLA_TYPE_CELL, FMLA_TYPE_SHARED, decompile_formula

    kind = FMLA_TYPE_CELL
    if tokens[2:3] == b"\x01":  # it only names the first cell of a formula that was filled down
        kind, tokens = FMLA_TYPE_SHARED, shared.get(tokens[3:7], b"")
    try:
        (length,) = struct.unpack_from("<H", tokens)
        return str(decompile_formula(book, tokens[2:], length, kind, place.row - 1, place.column) or "")
    except Exception:  # the value is sound, even if xlrd cannot follow the formula
        return ""


def _read_formulas(book: Any, index: int, sheet: Any, builder: SheetBuilder) -> Trust:
    formulas: list[bytes] = []
    shared: dict[bytes, bytes] = {}
    settings: dict[int, bytes] = {}
    for kind, data in _records(book, index):
        if kind == _FORMULA:
            formulas.append(data)
        elif kind == _SHARED_FORMULA and formulas:
            shared[formulas[-1][23:27]] = data[8:]
        elif kind in (_CALCULATION_MODE, _CALCULATE_ON_SAVE, _NOT_CALCULATED):
            settings[kind] = data
    found = []
    for data in formulas:
        row, column = struct.unpack_from("<HH", data)
        place = Place(row + 1, column)
        found.append((place, _formula_text(book, place, data[20:], shared), sheet.cell_value(row, column)))
    # xlwt stores empty text for every formula, even where none of them could give that.
    are_placeholders = all(value == "" and '""' not in text for _, text, value in found)
    for place, text, value in found:
        builder.put_formula(place, text, None if are_placeholders else value)
    if settings.get(_CALCULATION_MODE) == settings.get(_CALCULATE_ON_SAVE) == b"\0\0":
        return Trust.NONE
    if _NOT_CALCULATED in settings or all(data[14] & _CALCULATE_ON_LOAD for data in formulas):
        return Trust.UNLESS_ALL_ZERO
    return Trust.ALL


def _runs(book: Any, text: str, changes: list[tuple[int, int]]) -> list[Run]:
    """`changes` has the place at which each font begins."""
    ends = [start for start, _ in changes] + [len(text)]
    runs = [Run(text[: ends[0]])]
    for (start, index), end in zip(changes, ends[1:], strict=True):
        if index < len(book.font_list):
            font = book.font_list[index]
            runs.append(Run(text[start:end], bool(font.struck_out), font.escapement == _SUPERSCRIPT))
        else:
            runs.append(Run(text[start:end]))
    return runs


def _styles(book: Any) -> dict[int, tuple[str, bool]]:
    """The number format of each style, and whether its font is struck through."""
    struck = {index for index, font in enumerate(book.font_list) if font.struck_out}
    codes = BUILT_IN | {key: entry.format_str for key, entry in book.format_map.items() if entry.format_str}
    return {
        index: (codes.get(style.format_key, ""), style.font_index in struck)
        for index, style in enumerate(book.xf_list)
    }


def _read_cells(book: Any, sheet: Any, builder: SheetBuilder) -> None:
    import xlrd

    styles = _styles(book)
    day_zero = DAY_ZERO_1904 if book.datemode else DAY_ZERO
    for row in range(sheet.nrows):
        for column, value in enumerate(sheet.row_values(row)):
            if value == "":
                continue
            kind = sheet.cell_type(row, column)
            code, struck = styles.get(sheet.cell_xf_index(row, column), ("", False))
            if kind == xlrd.XL_CELL_BOOLEAN:
                runs = [Run(str(bool(value)))]
            elif kind == xlrd.XL_CELL_ERROR:
                runs = [Run(xlrd.error_text_from_code.get(value, "#N/A"))]
            elif isinstance(value, str):
                runs = _runs(book, value, sheet.rich_text_runlist_map.get((row, column), []))
            else:
                runs = [Run(number_text(float(value), code, day_zero))]
            builder.put(Place(row + 1, column), runs_text(runs), struck=any_struck(runs, struck))


def _read_sheet(book: Any, index: int) -> Sheet:
    sheet = book.sheet_by_index(index)
    builder = SheetBuilder(sheet.name, hidden=bool(sheet.visibility))
    _read_cells(book, sheet, builder)
    for top, below, left, beyond in sheet.merged_cells:
        builder.merge(Place(top + 1, left), Place(below, beyond - 1))
    for row, layout in sheet.rowinfo_map.items():
        if layout.hidden or (layout.height == 0 and layout.height_mismatch):
            builder.hide_rows(row + 1, row + 1)
    for column, layout in sheet.colinfo_map.items():
        if layout.hidden or layout.width == 0:
            builder.hide_columns(column, column)
    if book.biff_version < _EXCEL_5:
        return builder.finish()
    return builder.finish(_read_formulas(book, index, sheet, builder))


def _open(raw: bytes, *, overlapping: bool = False) -> Any:
    import xlrd

    # On demand, because only then does xlrd keep the records in which the formulas are.
    return xlrd.open_workbook(
        file_contents=raw,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=overlapping,
    )


def read_xls(raw: bytes) -> list[Sheet]:
    from xlrd.compdoc import CompDocError

    try:
        book = _open(raw)
    except CompDocError as error:
        # PHPExcel lets its store of small parts, which xlrd calls 4, run on into the sound workbook.
        if not str(error).endswith("] == 4"):
            raise
        book = _open(raw, overlapping=True)
    return [_read_sheet(book, index) for index in range(book.nsheets)]
