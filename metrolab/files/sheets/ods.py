"""OpenDocument spreadsheets: .ods, and the flat .fods."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import product
from xml.etree.ElementTree import Element

from metrolab.files.sheets.cell_text import DAY_ZERO, Run, any_struck, iso_text, number_text, runs_text
from metrolab.files.sheets.markup import elements, is_on
from metrolab.files.sheets.ods_styles import Styles
from metrolab.files.sheets.sheet import MOST_COLUMNS, MOST_ROWS, Place, Sheet
from metrolab.files.sheets.sheet_builder import Refusal, SheetBuilder, Stored, Trust
from metrolab.messages import Message

_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_CALCULATES = re.compile("Office|Gnumeric|Calligra|WPS")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_MOST_REPEATED = 2 * MOST_ROWS


def _usual_notation(formula: str) -> str:
    """of:=SUM([.B2:.B4];[$Other.A1]) is known to people as SUM(B2:B4,Other!A1)."""

    def plain(match: re.Match[str]) -> str:
        if match[0].startswith("["):
            ends = (end.rpartition(".") for end in match[0][1:-1].split(":"))
            return ":".join(f"{sheet.lstrip('$')}!{cell}" if sheet else cell for sheet, _, cell in ends)
        return "," if match[0] == ";" else match[0]

    return re.sub(r'"[^"]*"|\[[^\]]*\]|;', plain, re.sub(r"^\w+:(?==)", "", formula))


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(attribute, 1)), 1)


def _lines(group: Element, tag: str, is_folded: bool = False) -> Iterator[tuple[Element, bool]]:
    """The rows or the columns of a table, out of their groups, and whether each is hidden."""
    for child in group:
        if child.tag == tag:
            yield child, is_folded or child.get("visibility") in ("collapse", "filter")
        elif child.tag.startswith(("table-row", "table-column", "table-header-")):
            yield from _lines(child, tag, is_folded or child.get("display") == "false")


class _Reader:
    def __init__(self) -> None:
        self.styles = Styles()
        self.day_zero = DAY_ZERO
        self.trust = Trust.UNLESS_ALL_ZERO
        self.repeated = 0

    def read(self, xml: bytes | str) -> Iterator[Sheet]:
        for element in elements(xml):
            self.styles.note(element)
            if element.tag == "generator" and _CALCULATES.search(element.text or ""):
                self.trust = Trust.ALL
            elif element.tag == "null-date" and element.get("date-value"):
                self.day_zero = datetime.fromisoformat(element.attrib["date-value"][:10])
            elif element.tag == "spreadsheet":
                # Only these are sheets: a chart or a link can have a table of its own.
                yield from map(self._sheet, element.iterfind("table"))

    def _sheet(self, table: Element) -> Sheet:
        builder = SheetBuilder(table.get("name"), hidden=self.styles.hides_table(table.get("style-name", "")))
        column_styles: list[str] = []
        for column, is_hidden in _lines(table, "table-column"):
            first = len(column_styles)
            count = min(_count(column, "number-columns-repeated"), MOST_COLUMNS - first)
            column_styles += [column.get("default-cell-style-name", "Default")] * count  # no message
            if is_hidden or self.styles.has_no_size(column.tag, column.get("style-name", "")):
                builder.hide_columns(first, first + count - 1)
        column_styles += ["Default"] * (MOST_COLUMNS + 1 - len(column_styles))  # no message
        number = 1
        for row, is_hidden in _lines(table, "table-row"):
            numbers = range(number, number + _count(row, "number-rows-repeated"))
            if is_hidden or self.styles.has_no_size(row.tag, row.get("style-name", "")):
                builder.hide_rows(number, numbers[-1])
            self._read_row(row, numbers, column_styles, builder)
            number = numbers.stop
        return builder.finish(self.trust)

    def _read_row(
        self, row: Element, numbers: range, column_styles: list[str], builder: SheetBuilder
    ) -> None:
        column = 0
        for cell in row:
            if cell.tag not in ("table-cell", "covered-table-cell"):
                continue
            count = _count(cell, "number-columns-repeated")
            columns = range(column, min(column + count, MOST_COLUMNS + 1))
            column += count
            spans = _count(cell, "number-rows-spanned") > 1 or _count(cell, "number-columns-spanned") > 1
            has_content = (
                "value-type" in cell.attrib or "formula" in cell.attrib or cell.find("p") is not None
            )
            if cell.tag == "covered-table-cell" or not (has_content or spans):
                continue
            if not has_content and len(numbers) > MOST_COLUMNS:
                continue  # merged cells that are only formatting, down to the last row
            self.repeated += max(len(numbers) * len(columns) - 1, 0)
            if self.repeated > _MOST_REPEATED:
                raise Refusal(
                    Message(
                        "workbook.too_many_repeats",
                        "repeats more than the limit of {most_repeated} cells. Save a smaller file.",
                        most_repeated=_MOST_REPEATED,
                    )
                )
            for number, index in product(numbers, columns):
                style = cell.get("style-name") or row.get("default-cell-style-name") or column_styles[index]
                self._read_cell(cell, Place(number, index), style, builder)

    def _read_cell(self, cell: Element, place: Place, style: str, builder: SheetBuilder) -> None:
        stored, runs = self._value(cell, self.styles.code(style))
        is_struck = bool(self.styles.is_struck("table-cell", style))
        builder.put(place, runs_text(runs), struck=any_struck(runs, is_struck))
        if formula := cell.get("formula"):
            builder.put_formula(place, _usual_notation(formula), stored)
        down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        builder.merge(place, Place(place.row + down - 1, place.column + across - 1))

    def _value(self, cell: Element, code: str) -> tuple[Stored, list[Run]]:
        # A comment has paragraphs too, but they are not the cell's own children.
        paragraphs = [child for child in cell if child.tag in ("p", "h")]
        runs = [run for paragraph in paragraphs for run in (*self._runs(paragraph, Run("")), Run("\n"))]
        shown, kind = runs_text(runs), cell.get("value-type")
        # Some programs store the number 0 for an error.
        if cell.get("calcext-value-type") == "error" or _ERROR.fullmatch(shown):
            return shown, runs
        if kind in ("float", "percentage", "currency") and cell.get("value"):
            value = float(cell.attrib["value"])
            if kind == "percentage" and "%" not in code:
                code = "0%"
            return value, [Run(number_text(value, code, self.day_zero))]
        if kind in ("date", "time") and cell.get(f"{kind}-value"):
            text = iso_text(cell.attrib[f"{kind}-value"], code, self.day_zero)
        elif kind == "boolean" and cell.get("boolean-value"):
            text = str(is_on(cell.attrib["boolean-value"].lower()))
        elif not paragraphs and "string-value" in cell.attrib:
            text = cell.attrib["string-value"]
        else:
            return shown if paragraphs else None, runs
        return text, [Run(text)]

    def _runs(self, element: Element, font: Run) -> Iterator[Run]:
        if element.tag == "span":
            name = element.get("style-name", "")
            struck = self.styles.is_struck("text", name)
            font = Run(
                "", font.struck if struck is None else struck, font.raised or self.styles.is_raised(name)
            )
        yield font._replace(text=_SPACES.get(element.tag) or element.text or "")
        for child in element:
            if child.tag != "annotation":
                yield from self._runs(child, font)
            yield font._replace(text=child.tail or "")


def read_ods(parts: Iterable[bytes | str]) -> list[Sheet]:
    """Reads the XML of a document, whose content must come after its styles and its description."""
    reader = _Reader()
    return [sheet for part in parts for sheet in reader.read(part)]
