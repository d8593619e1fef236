"""The tables of a web page, which instrument software often saves under the name .xls."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from html.parser import HTMLParser
from typing import NamedTuple

from metrolab.files.sheets.cell_text import Run, any_struck, number_text, runs_text
from metrolab.files.sheets.sheet import MOST_COLUMNS, Place, Sheet
from metrolab.files.sheets.sheet_builder import Refusal, SheetBuilder
from metrolab.messages import Message

_WITHOUT_END = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
_BREAKS = {"br", "p", "div", "li", "hr"}
_ROW_GROUPS = {"thead", "tbody", "tfoot"}
_HIDES = re.compile(r"display:none|visibility:(hidden|collapse)")
_DEEPEST = 200

Attributes = dict[str, str]


class _Open(NamedTuple):
    """An element that has not ended, with what it takes over from those around it."""

    tag: str
    hidden: bool = False
    struck: bool = False
    raised: bool = False


@dataclass
class _Cell:
    place: Place
    attributes: Attributes
    hidden: bool
    runs: list[Run] = field(default_factory=list)


@dataclass
class _Table:
    builder: SheetBuilder
    # Where it is among the open elements.
    depth: int
    row: int = 0
    column: int = 0
    declared_columns: int = 0
    # The last row that is covered from above, by column.
    covered_to: dict[int, int] = field(default_factory=dict)
    cell: _Cell | None = None


def _count(attributes: Attributes, name: str) -> int:
    digits = re.match(r"\s*(\d{1,6})", attributes.get(name, ""))
    return max(int(digits[1]), 1) if digits else 1


def _unrounded(shown: str, attributes: Attributes) -> str:
    """Excel and LibreOffice write the number that a cell holds beside the rounded one that it shows."""
    held = attributes.get("x:num") or attributes.get("sdval") or ""
    if re.fullmatch(r"-?\d{1,30}([.,]\d{1,30})?", shown) and re.fullmatch(
        r"-?\d+\.?\d*([eE][+-]?\d\d?)?", held
    ):
        decimals = len(shown.replace(",", ".").partition(".")[2])
        if abs(Decimal(shown.replace(",", ".")) - Decimal(held)).scaleb(decimals) <= Decimal("0.5"):
            return number_text(float(held))
    return shown


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.builders: list[SheetBuilder] = []
        self.tables: list[_Table] = []
        self.open = [_Open("")]
        # The declarations of the style sheet, by selector.
        self.rules: dict[str, str] = {}
        self.is_from_excel = False

    def _style(self, tag: str, attributes: Attributes) -> str:
        selectors = [f"#{attributes.get('id', '')}"]
        for name in attributes.get("class", "").split():
            selectors += [f".{name}", f"{tag}.{name}"]
        declarations = [self.rules.get(selector, "") for selector in selectors] + [
            attributes.get("style", "")
        ]
        return "".join(";".join(declarations).lower().split())

    def _end_down_to(self, depth: int) -> None:
        while len(self.open) > depth:
            tag = self.open.pop().tag
            if tag == "table":
                self.tables.pop()
            elif tag in ("td", "th") and self.tables:
                self._end_cell(self.tables[-1])

    def _depth_of(self, tags: set[str]) -> int | None:
        """Where the innermost such element is. No tag reaches out of its own table."""
        floor = self.tables[-1].depth if self.tables else 1
        return next((i for i in reversed(range(floor, len(self.open))) if self.open[i].tag in tags), None)

    def _end(self, tags: set[str]) -> None:
        if (depth := self._depth_of(tags)) is not None:
            self._end_down_to(depth)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag == "meta" and attributes.get("content", "").startswith("Microsoft Excel"):  # no message
            self.is_from_excel = True
        if self.tables:
            # Cells, rows and their groups need no end tags.
            if tag in ("td", "th", "tr", *_ROW_GROUPS):
                self._end({"td", "th", "caption", "colgroup"})
            if tag in ("tr", *_ROW_GROUPS):
                self._end({"tr"})
            if tag in _ROW_GROUPS:
                self._end(_ROW_GROUPS)
            if tag in ("td", "th") and self._depth_of({"tr"}) is None:
                self.handle_starttag("tr", [])
        style, around = self._style(tag, attributes), self.open[-1]
        hides = "hidden" in attributes or _HIDES.search(style) is not None
        # Excel hides the end of a text that is too long for its cell.
        hides = hides and not (tag == "span" and self.is_from_excel)
        if tag == "table":
            builder = SheetBuilder(None, hidden=hides or around.hidden)
            self.builders.append(builder)
            self.tables.append(_Table(builder, len(self.open)))
        elif self.tables:
            self._start_in_table(self.tables[-1], tag, attributes, hides, style)
        if tag in _BREAKS:
            self._add_text(" ")
        if tag in ("table", "tr", "td", "th") or (tag not in _WITHOUT_END and len(self.open) < _DEEPEST):
            # What is hidden as a whole is still read, and is marked as hidden.
            hidden = tag not in ("table", "tr", "td", "th") and (hides or around.hidden)
            struck = around.struck or tag in ("s", "del", "strike") or "line-through" in style
            self.open.append(_Open(tag, hidden, struck, around.raised or tag == "sup"))

    def _start_in_table(
        self, table: _Table, tag: str, attributes: Attributes, hides: bool, style: str
    ) -> None:
        if tag == "col":
            first = table.declared_columns
            table.declared_columns += _count(attributes, "span")
            if hides or attributes.get("width") == "0":
                table.builder.hide_columns(first, table.declared_columns - 1)
        elif tag == "tr":
            table.row, table.column = table.row + 1, 0
            if hides or self.open[-1].hidden:
                table.builder.hide_rows(table.row, table.row)
        elif tag in _ROW_GROUPS:
            table.covered_to.clear()
        elif tag in ("td", "th"):
            self._start_cell(table, attributes, hides, style)

    def _start_cell(self, table: _Table, attributes: Attributes, hides: bool, style: str) -> None:
        if hides and table.covered_to.get(table.column, 0) >= table.row:
            # It only stands in for the cell that covers it.
            table.column += 1
            return
        while table.covered_to.get(table.column, 0) >= table.row:
            table.column += 1
        first = Place(table.row, table.column)
        last = Place(
            table.row + _count(attributes, "rowspan") - 1, table.column + _count(attributes, "colspan") - 1
        )
        table.covered_to |= dict.fromkeys(range(first.column, min(last.column + 1, MOST_COLUMNS)), last.row)
        table.column += 1
        table.cell = _Cell(first, attributes, hides)
        # So Excel marks a text that only runs on over its empty neighbours.
        if "mso-ignore:colspan" not in style:
            table.builder.merge(first, last)

    def _end_cell(self, table: _Table) -> None:
        if (cell := table.cell) is None:
            return
        table.cell = None
        text = _unrounded(" ".join(runs_text(cell.runs).split()), cell.attributes)
        table.builder.put(cell.place, text, struck=any_struck(cell.runs, False))
        if cell.hidden and text:
            table.builder.hide_columns(cell.place.column, cell.place.column)
        if formula := cell.attributes.get("x:fmla"):
            table.builder.put_formula(cell.place, formula, text or None)

    def _add_text(self, text: str) -> None:
        font = self.open[-1]
        if self.tables and (cell := self.tables[-1].cell) is not None and not font.hidden:
            cell.runs.append(Run(text, font.struck, font.raised))

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        self._end({tag} - _WITHOUT_END)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("body", "html"):
            self._end_down_to(1)
        elif tag in ("td", "th"):
            self._end({"td", "th"})
        else:
            self._end({tag})
        if tag in _BREAKS:
            self._add_text(" ")

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            for rule in re.sub(r"<!--|-->|/\*[^*]*\*/", "", data).split("}"):
                selectors, _, declarations = rule.partition("{")
                for selector in map(str.strip, selectors.split(",")):
                    self.rules[selector] = f"{self.rules.get(selector, '')};{declarations}"
        # LibreOffice writes a cell's comment into the cell.
        elif self.cdata_elem != "script" and self.open[-1].tag != "comment":
            self._add_text(data)


def read_html(text: str) -> list[Sheet]:
    parser = _Parser()
    parser.feed(text)
    parser.close()
    if any(table.cell is not None for table in parser.tables):
        raise Refusal(
            Message(
                "workbook.page_cut_off",
                "ends in the middle of a cell, so it may be cut off. Export it again.",
            )
        )
    sheets = [builder.finish() for builder in parser.builders]
    if not any(sheet.rows for sheet in sheets):
        raise Refusal(
            Message(
                "workbook.page_without_table",
                "is a web page without a table. Open it in a spreadsheet, and save it as .xlsx or as CSV.",
            )
        )
    if len(sheets) > 1:
        for number, sheet in enumerate(sheets, 1):
            sheet.name = f"Table {number}"  # no message: a job names the sheet by it
    return sheets
