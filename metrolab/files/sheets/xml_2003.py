"""Workbooks in the XML of Excel 2003, which instrument software often saves under the name .xls."""

# no message: its texts are the names of XML elements and of formats.

import re
from collections.abc import Iterator
from datetime import datetime
from html.entities import name2codepoint
from xml.etree.ElementTree import Element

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
from metrolab.files.sheets.markup import is_on, is_zero, root_of
from metrolab.files.sheets.sheet import MOST_COLUMNS, Place, Sheet, column_letter
from metrolab.files.sheets.sheet_builder import SheetBuilder, Stored, Trust

_NAMED_FORMATS = (
    dict.fromkeys(["General Number", "Fixed", "Standard", "Scientific", "Currency", "Euro Currency"], "")
    | dict.fromkeys(["Yes/No", "True/False", "On/Off"], "")
    | dict.fromkeys(["Long Date", "Medium Date", "Short Date"], "yyyy-mm-dd")
    | dict.fromkeys(["Long Time", "Medium Time", "Short Time", "General Date"], "h:mm:ss")
    | {"Percent": "0%"}
)
_REFERENCE = re.compile(r"\"[^\"]*\"|'[^']*'|\bR(\[-?\d+\]|\d*)C(\[-?\d+\]|\d*)(?![\w(])")


def _usual_notation(formula: str, place: Place) -> str:
    """In B12, AVERAGE(R[-10]C:R[-1]C) is known to people as AVERAGE(B2:B11)."""

    def plain(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        row, column = (
            int(part) if part.isdigit() else here + int(part.strip("[]") or 0)
            for part, here in ((match[1], place.row), (match[2], place.column + 1))
        )
        if row < 1 or column < 1:
            return match[0]
        return f"{'$' * match[2].isdigit()}{column_letter(column - 1)}{'$' * match[1].isdigit()}{row}"

    return _REFERENCE.sub(plain, formula)


def _runs(element: Element, font: Run) -> Iterator[Run]:
    font = Run("", True if element.tag == "S" else font.struck, font.raised or element.tag == "Sup")
    yield font._replace(text=element.text or "")
    for child in element:
        yield from _runs(child, font)
        yield font._replace(text=child.tail or "")


def _value(data: Element | None, code: str, day_zero: datetime) -> tuple[Stored, list[Run]]:
    if data is None:
        return None, []
    runs = list(_runs(data, Run("")))
    text, kind = runs_text(runs), data.get("Type", "String")
    if not text:
        return "" if kind == "String" else None, []
    if kind == "Number":
        try:
            value = float(text)
        except ValueError:
            return text, runs
        return value, [Run(number_text(value, code, day_zero))]
    if kind == "DateTime":
        return text, [Run(iso_text(text, code, excel_day_zero(day_zero)))]
    return text, [Run(str(is_on(text)))] if kind == "Boolean" else runs


def _numbered(parent: Element, tag: str, extent: str) -> Iterator[tuple[Element, int, int]]:
    """Each row, column or cell with its first and last number. One that follows a gap states its own."""
    last = 0
    for element in parent.iterfind(tag):
        first = int(element.get("Index") or last + 1)
        last = first + int(element.get(extent) or 0)
        yield element, first, last


class _Reader:
    def __init__(self, root: Element) -> None:
        self.styles = {style.get("ID", ""): style for style in root.iterfind("Styles/Style")}
        self.day_zero = DAY_ZERO if root.find("ExcelWorkbook/Date1904") is None else DAY_ZERO_1904
        is_manual = root.findtext("ExcelWorkbook/Calculation") == "ManualCalculation"
        is_stale = is_manual and root.find("ExcelWorkbook/DoNotCalculateBeforeSave") is not None
        # Excel calculates such a file whenever it opens one, so its writer need not.
        self.trust = Trust.NONE if is_stale else Trust.UNLESS_ALL_ZERO

    def _property(self, name: str, tag: str, attribute: str) -> str:
        seen = set()
        while name not in seen and (style := self.styles.get(name)) is not None:
            seen.add(name)
            if (holder := style.find(tag)) is not None:
                return holder.get(attribute, "")
            name = style.get("Parent", "Default")
        return ""

    def sheet(self, worksheet: Element) -> Sheet:
        is_hidden = "Hidden" in worksheet.findtext("WorksheetOptions/Visible", "")
        builder = SheetBuilder(worksheet.get("Name"), hidden=is_hidden)
        for table in worksheet.iterfind("Table"):
            self._read_table(table, builder)
        return builder.finish(self.trust)

    def _read_table(self, table: Element, builder: SheetBuilder) -> None:
        column_styles: dict[int, str | None] = {}
        for column, first, last in _numbered(table, "Column", "Span"):
            column_styles |= dict.fromkeys(
                range(max(first, 1), min(last, MOST_COLUMNS) + 1), column.get("StyleID")
            )
            if is_on(column.get("Hidden")) or is_zero(column.get("Width")):
                builder.hide_columns(first - 1, last - 1)
        for row, number, last_number in _numbered(table, "Row", "Span"):
            if is_on(row.get("Hidden")) or is_zero(row.get("Height")):
                builder.hide_rows(number, last_number)
            for cell, first, last in _numbered(row, "Cell", "MergeAcross"):
                place = Place(number, first - 1)
                inherited = row.get("StyleID") or column_styles.get(first) or table.get("StyleID", "Default")
                self._read_cell(cell, place, cell.get("StyleID", inherited), builder)
                builder.merge(place, Place(number + int(cell.get("MergeDown") or 0), last - 1))

    def _read_cell(self, cell: Element, place: Place, style: str, builder: SheetBuilder) -> None:
        code = self._property(style, "NumberFormat", "Format")
        stored, runs = _value(cell.find("Data"), _NAMED_FORMATS.get(code, code), self.day_zero)
        is_struck = is_on(self._property(style, "Font", "StrikeThrough"))
        builder.put(place, runs_text(runs), struck=any_struck(runs, is_struck))
        if formula := cell.get("Formula"):
            builder.put_formula(place, _usual_notation(formula, place), stored)


def _by_number(entity: re.Match[str]) -> str:
    return f"&#{name2codepoint[entity[1]]};" if entity[1] in name2codepoint else entity[0]


def read_xml_2003(text: str) -> list[Sheet]:
    # Some programs write HTML's names for characters, such as &deg;.
    root = root_of(re.sub(r"&(\w+);", _by_number, text))
    return list(map(_Reader(root).sheet, root.iterfind("Worksheet")))
