"""Reads a table of readings. Every number in the sheet is used, or is accounted for as passed over."""

from collections import Counter
from pathlib import Path
from typing import Any, Generic

from metrolab.errors import InputError
from metrolab.files.sheets.delimited import SPACES
from metrolab.files.sheets.sheet import Sheet
from metrolab.files.sheets.workbook import is_workbook, read_workbook
from metrolab.files.tables.account import Account, LeftOut, ranges, shown
from metrolab.files.tables.blocks import blocks_of
from metrolab.files.tables.body import HIDDEN, STRUCK, Body, sort_rows
from metrolab.files.tables.cells import is_figure
from metrolab.files.tables.choosing import (
    NoTable,
    chosen_tables,
    groups_of,
    require_few_enough,
    text_as_sheet,
)
from metrolab.files.tables.header import Table
from metrolab.files.tables.headings import Rank
from metrolab.files.tables.passed_over import uses_of
from metrolab.files.tables.remarks import remark_warnings
from metrolab.files.tables.rows import SIMULATED, SUPERSEDED, Layout, R, Rows, row_from
from metrolab.files.tables.sources import chosen_sources
from metrolab.files.tables.text_faults import require_sound_text
from metrolab.files.tables.values import Values
from metrolab.files.tables.view import View
from metrolab.files.tables.vocabulary import squeezed
from metrolab.files.tables.wanted import Wanted
from metrolab.files.text import read_text_file

_DELIMITER_NAMES = {";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas", SPACES: "spaces"}
_DELIMITER_NAMES |= {"；": "semicolons", "，": "commas"}


class _Reader(Generic[R]):
    def __init__(self, path: Path, row_type: type[R], layout: Layout) -> None:
        self.path, self.row_type, self.wanted = path, row_type, Wanted(row_type, layout)

    def read(self, sheets: list[Sheet]) -> Rows[R]:
        tables = chosen_tables(sheets, self.path, self.wanted)
        require_few_enough(sum(table.filled_rows for table in tables), self.path, self.wanted)
        rows: Rows[R] = Rows()
        counts: Counter[str] = Counter()
        for table in tables:
            self._read_table(table, tables, rows, counts, names_sheet=len(sheets) > 1)
        used = {table.sheet.name for table in tables}
        rows.accounts[0].other_sheets = {
            sheet.name or "": self._why_not(sheet)
            for sheet in sheets
            if sheet.name not in used and sheet.rows
        }
        return rows

    def _why_not(self, sheet: Sheet) -> str:
        if self.wanted.layout.sheet is not None:
            return "the job names another sheet"
        return HIDDEN if sheet.hidden else "it has no readings of this part"

    def _read_table(
        self, table: Table, tables: list[Table], rows: Rows[R], counts: Counter[str], names_sheet: bool
    ) -> None:
        wanted = self.wanted
        sheet_name = f", sheet '{table.sheet.name}'" if names_sheet else ""
        file = f"{self.path.name}{sheet_name}"

        def where(row: int) -> str:
            return f"{self.path}{sheet_name}, {table.line(row)}"

        body = sort_rows(table, wanted, where, file)
        if not body.rows:
            reasons = (
                f" Its rows are: {'; '.join(dict.fromkeys(body.left_out.values()))}." if body.left_out else ""
            )
            raise InputError(f"{self.path}: has a header but no readings.{reasons}")
        if caption := groups_of(table, wanted):
            body.groups = {row: caption | body.groups.get(row, {}) for row in body.rows}
        require_sound_text(table, body.rows, wanted, where)
        if row := _first_marked(SUPERSEDED, table, body):
            raise InputError(f"{where(row)}: this reading is marked as superseded; delete its row.")
        view = View(table, body, wanted, where(table.header[0]), file)
        blocks = blocks_of(view, chosen_sources(view))
        values = Values(view, blocks, where)
        uses = uses_of(view, blocks, values.units)
        used = {
            at for source in values.sources for at in (*source.columns, source.unit_column) if at is not None
        }
        view.warnings += remark_warnings(view, used)
        readings = values.readings()
        for row, reading in readings:
            self._complete(reading, counts, where(table.header[0]))
            rows.append(row_from(self.row_type, reading, where(row)))

        rows.simulated |= _first_marked(SIMULATED, table, body) is not None
        rows.warnings += [*body.warnings, *view.warnings, *_left_out_warnings(table, body, file)]
        rows.warnings += self._unmet_headings(values, file)
        for source in values.sources:
            if unit := values.units.get(source.heading.column):
                rows.units[source.field] = unit
            if digit := values.last_digit(source):
                rows.last_digits[source.field] = digit
        account = _account(self.path, table, tables, body)
        account.columns, account.readings = uses, len(readings)
        if values.struck:
            cells = ", ".join(
                f"{table.column_name(at.column)}{table.row_name(at.row)}" for at in values.struck
            )
            account.left_out.append(LeftOut(cells, STRUCK))
            rows.warnings.append(f"In {file}, the struck-through readings in {cells} were left out.")
        rows.accounts.append(account)

    def _complete(self, reading: dict[str, Any], counts: Counter[str], where: str) -> None:
        """Numbers a reading whose table does not, and refuses one that lacks its group."""
        fields = self.wanted.fields
        for name in self.wanted.needed:
            if name in reading or not fields[name].groups or not fields[name].is_filled:
                continue
            if not fields[name].headed.counts:
                raise NoTable(
                    f"{where}: no column named '{name}'. The header must name: {', '.join(self.wanted.needed)}. "
                    f"If a column has another heading, give it in the job's settings: headings: {{{name}: …}}."
                )
            group = repr([reading.get(other) for other in fields if fields[other].groups])
            counts[group] += 1
            reading[name] = str(counts[group])

    def _unmet_headings(self, values: Values, file: str) -> list[str]:
        given = self.wanted.layout.headings
        return [
            f"{file} has no column '{given[source.field]}', which the job names; '{source.heading.text}' was read."
            for source in values.sources
            if source.field in given and source.heading.rank is not Rank.BY_THE_JOB
        ]


def _first_marked(mark: str, table: Table, body: Body) -> int | None:
    for heading in table.headings:
        if squeezed(heading.text) == mark:
            for row in body.rows:
                if table.cell(row, heading.column).lower() not in ("", "no", "false", "0"):
                    return row
    return None


def _by_reason(reasons: dict[int, str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, reason in sorted(reasons.items()):
        rows.setdefault(reason, []).append(row)
    return rows


def _left_out_warnings(table: Table, body: Body, file: str) -> list[str]:
    warnings = []
    for reason, rows in _by_reason({row: body.left_out[row] for row in body.notable}).items():
        place = table.line(rows[0]).split()[0]
        which = f"{place}s {ranges(rows, table.row_name)} were" if rows[1:] else f"{table.line(rows[0])} was"
        warnings.append(f"In {file}, {which} left out ({reason}): '{shown(table.sheet.rows[rows[0]])}'.")
    # Readings above their header would otherwise pass for a title.
    above = table.above[-1:]
    if above and all(is_figure(cell) for cell in table.sheet.rows[above[0]] if cell):
        warnings.append(
            f"In {file}, the numbers above the header, up to {table.line(above[0])}, were left out."
        )
    return warnings


def _account(path: Path, table: Table, tables: list[Table], body: Body) -> Account:
    sheet = table.sheet
    reasons = dict(body.left_out)
    if table is next(each for each in tables if each.sheet is sheet):
        own = {row for each in tables if each.sheet is sheet for row in (*each.header, *each.below)}
        for row in sheet.rows.keys() - own:
            reasons[row] = "above the header" if row < table.header[0] else "part of another table"
    left_out = [
        LeftOut(ranges(rows, table.row_name), reason, shown(sheet.rows[rows[0]]))
        for reason, rows in _by_reason(reasons).items()
    ]
    if table.whole_sheet is not None and table is tables[0]:
        used = {heading.column + 1 for each in tables for heading in each.headings if heading.levels}
        if rest := sorted(table.whole_sheet.rows.keys() - used):
            left_out.append(
                LeftOut(ranges(rest), "lines outside the table", shown(table.whole_sheet.rows[rest[0]]))
            )
    parted_by = _DELIMITER_NAMES.get((table.whole_sheet or sheet).delimiter or "")
    return Account(
        path.name,
        sheet.name,
        f"text, parted by {parted_by}" if parted_by else "workbook" if sheet.name else "text",
        table.is_transposed,
        ranges(table.header, table.row_name),
        rows_used=ranges(body.rows, table.row_name),
        left_out=left_out,
    )


def read_table(path: Path, row_type: type[R], layout: Layout | None = None) -> Rows[R]:
    """Reads a delimited text file or a workbook. Raises InputError where the meaning of a number is in doubt."""
    reader = _Reader(path, row_type, layout or Layout())
    if is_workbook(path):
        return reader.read(read_workbook(path))
    return read_text_file(path, lambda text: reader.read([text_as_sheet(text, path, reader.wanted)]))
