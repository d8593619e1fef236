"""Workbooks in Office Open XML: .xlsx and .xlsm, also in the Strict dialect.

The parts are read directly. openpyxl needs two passes for values and formulas, leaves out what is hidden
unless it loads everything, and gives up over styles that do not matter here.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from metrolab.files.sheets.addresses import corners_of, place_of
from metrolab.files.sheets.cell_text import (
    DAY_ZERO,
    DAY_ZERO_1904,
    Run,
    any_struck,
    excel_day_zero,
    iso_text,
    number_text,
    runs_text,
)
from metrolab.files.sheets.markup import elements, is_on, is_zero, root_of
from metrolab.files.sheets.sheet import MOST_ROWS, Place, Sheet, column_letter
from metrolab.files.sheets.sheet_builder import SheetBuilder, Stored, Trust
from metrolab.files.sheets.xlsx_styles import Style, cell_styles, runs_of, unescaped
from metrolab.messages import Message

# Gives a part of the archive by its name, or raises KeyError.
ReadPart = Callable[[str], bytes]

# XlsxWriter and openpyxl both claim to be this version of Excel.
_NEVER_CALCULATES = "124519"
_WHOLE_LINES = re.compile(r"[A-Z]+:[A-Z]+|\d+:\d+")


@dataclass
class _Book:
    strings: list[list[Run]]
    styles: list[Style]
    day_zero: datetime


def _without_empty_end(xml: bytes) -> bytes:
    """Formatting can reach down to the last row, with an element for each row or cell on the way."""
    last_value, end = xml.rfind(b"</c>"), xml.rfind(b"</sheetData>")
    if 0 < last_value < end and xml.find(b":c>", last_value, end) < 0:
        return xml[:last_value] + b"</c></row>" + xml[end:]
    return xml


class _SheetReader:
    def __init__(self, book: _Book, builder: SheetBuilder) -> None:
        self.book, self.builder = book, builder
        self.row = 0
        self.shared: dict[str, Any] = {}
        # Only the first cell of an array formula says that it is one.
        self.arrays: dict[Place, str] = {}

    def read(self, xml: bytes) -> None:
        for element in elements(_without_empty_end(xml)):
            if element.tag == "row":
                self._read_row(element)
                element.clear()
            elif element.tag == "col" and (is_on(element.get("hidden")) or is_zero(element.get("width"))):
                first = int(element.get("min", 1))
                self.builder.hide_columns(first - 1, int(element.get("max", first)) - 1)
            elif element.tag == "mergeCell" and not _WHOLE_LINES.fullmatch(element.get("ref", "")):
                self.builder.merge(*corners_of(element.get("ref", "")))
        for place, formula in self.arrays.items():
            self.builder.put_formula(place, formula, None)

    def _read_row(self, row: Element) -> None:
        self.row = int(row.get("r") or self.row + 1)
        if is_on(row.get("hidden")) or is_zero(row.get("ht")):
            self.builder.hide_rows(self.row, self.row)
        place = Place(self.row, -1)
        for cell in row.findall("c"):
            address = cell.get("r")
            place = place_of(address) if address else Place(self.row, place.column + 1)
            if len(cell):
                self._read_cell(cell, place)

    def _read_cell(self, cell: Element, place: Place) -> None:
        index = int(cell.get("s") or 0)
        style = self.book.styles[index] if 0 <= index < len(self.book.styles) else Style()
        stored, runs = self._value(cell, style)
        self.builder.put(place, runs_text(runs), struck=any_struck(runs, style.struck))
        if (formula := cell.find("f")) is not None:
            self.builder.put_formula(place, self._formula(formula, place), stored)
            self.arrays.pop(place, None)
        elif place in self.arrays:
            self.builder.put_formula(place, self.arrays.pop(place), stored)

    def _value(self, cell: Element, style: Style) -> tuple[Stored, list[Run]]:
        kind, written = cell.get("t", "n"), cell.findtext("v")
        if (inline := cell.find("is")) is not None:
            runs = runs_of(inline)
            return runs_text(runs), runs
        if written is None or (kind != "str" and not written.strip()):
            return None, []
        if kind == "s":
            if not 0 <= int(written) < len(self.book.strings):
                raise ValueError(Message("workbook.text_missing", "the text of a cell is missing"))
            runs = self.book.strings[int(written)]
            return runs_text(runs), runs
        if kind == "n":
            try:
                value = float(written)
            except ValueError:
                return written, [Run(written)]
            return value, [Run(number_text(value, style.code, self.book.day_zero))]
        if kind == "b":
            text = str(is_on(written.strip()))
        elif kind == "d":
            text = iso_text(written, style.code, excel_day_zero(self.book.day_zero))
        else:
            text = unescaped(written)
        return text, [Run(text)]

    def _formula(self, formula: Element, place: Place) -> str:
        text = formula.text or ""
        if formula.get("t") == "array" and formula.get("ref"):
            first, last = corners_of(formula.attrib["ref"])
            rows, columns = range(first.row, last.row + 1), range(first.column, last.column + 1)
            if len(self.arrays) + len(rows) * len(columns) <= MOST_ROWS:
                self.arrays |= {Place(row, column): text for row in rows for column in columns}
        return self._shared(formula.get("si", ""), text, place) if formula.get("t") == "shared" else text

    def _shared(self, group: str, text: str, place: Place) -> str:
        """A formula that was filled down is written once, for the first of its cells."""
        from openpyxl.formula.translate import Translator

        address = f"{column_letter(place.column)}{place.row}"
        try:
            if text:
                self.shared[group] = Translator(f"={text}", address)
                return text
            return str(self.shared[group].translate_formula(address))
        except Exception:  # the value is sound, even if openpyxl cannot follow the formula
            return text


def _related(read: ReadPart, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by the reference."""
    folder, name = posixpath.split(part)
    found = {}
    for link in root_of(read(posixpath.join(folder, "_rels", f"{name}.rels"))):
        target = posixpath.join("/", folder, unquote(link.get("Target", "")).replace("\\", "/"))  # no message
        kind = link.get("Type", "").rpartition("/")[2]  # no message
        found[link.get("Id", "")] = (kind, posixpath.normpath(target).lstrip("/"))
    return found


def _trust(settings: Element | None) -> Trust:
    if settings is None:
        # Every spreadsheet program writes these settings, so this file is from another kind of program.
        return Trust.UNLESS_ALL_ZERO
    if settings.get("calcMode") == "manual" and not is_on(settings.get("calcOnSave", "1")):
        return Trust.NONE
    if not is_on(settings.get("fullCalcOnLoad")):
        return Trust.ALL
    return Trust.ALL_BUT_ZEROS if settings.get("calcId") == _NEVER_CALCULATES else Trust.UNLESS_ALL_ZERO


def _strings(xml: bytes) -> list[list[Run]]:
    strings = []
    for element in elements(xml):
        if element.tag == "si":
            strings.append(runs_of(element))
            element.clear()
    return strings


def read_xlsx(read: ReadPart) -> list[Sheet]:
    main = dict(_related(read, "").values()).get("officeDocument", "xl/workbook.xml")
    workbook, related = root_of(read(main)), _related(read, main)
    parts = dict(related.values())
    try:
        strings = _strings(read(parts.get("sharedStrings", "xl/sharedStrings.xml")))
    except KeyError:
        strings = []  # no cell may then refer to one
    styles = cell_styles(root_of(read(parts["styles"]))) if "styles" in parts else []
    from_1904 = any(is_on(settings.get("date1904")) for settings in workbook.iterfind("workbookPr"))
    book = _Book(strings, styles, DAY_ZERO_1904 if from_1904 else DAY_ZERO)
    sheets = []
    for entry in workbook.iterfind("sheets/sheet"):
        # A module of macros is listed among the sheets, without a part of its own.
        kind, part = related[entry.attrib["id"]] if entry.get("id") else ("", "")
        if kind == "worksheet":
            builder = SheetBuilder(entry.get("name"), hidden=entry.get("state") in ("hidden", "veryHidden"))
            _SheetReader(book, builder).read(read(part))
            sheets.append(builder.finish(_trust(workbook.find("calcPr"))))
    return sheets
