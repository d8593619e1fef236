"""Reads a table of readings. Every number in the sheet is used, or is accounted for as passed over."""

from collections import Counter
from pathlib import Path
from typing import Generic

from metrolab.errors import InputError
from metrolab.files.places import in_file
from metrolab.files.sheets.delimited import SPACES
from metrolab.files.sheets.sheet import Sheet
from metrolab.files.sheets.workbook import is_workbook, read_workbook
from metrolab.files.tables.account import Account, LeftOut, ranges, shown
from metrolab.files.tables.blocks import blocks_of
from metrolab.files.tables.body import Body, Reason, sort_rows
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
from metrolab.files.tables.wording import how_to_name_a_heading, no_column
from metrolab.files.text import read_text_file
from metrolab.messages import Message, combined, joined

_WITH_SEMICOLONS = Message("tables.form_semicolons", "text, parted by semicolons")
_WITH_COMMAS = Message("tables.form_commas", "text, parted by commas")
# What the account calls a text file, by its delimiter.
_FORMS: dict[str | None, str] = {
    ";": _WITH_SEMICOLONS,
    "；": _WITH_SEMICOLONS,
    ",": _WITH_COMMAS,
    "，": _WITH_COMMAS,
    "\t": Message("tables.form_tabs", "text, parted by tabs"),
    "|": Message("tables.form_bars", "text, parted by bars"),
    SPACES: Message("tables.form_spaces", "text, parted by spaces"),
}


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
            return Message("tables.other_sheet_named", "the job names another sheet")
        return (
            Reason.HIDDEN.value
            if sheet.hidden
            else Message("tables.sheet_without_readings", "it has no readings of this part")
        )

    def _read_table(
        self, table: Table, tables: list[Table], rows: Rows[R], counts: Counter[str], names_sheet: bool
    ) -> None:
        wanted = self.wanted
        sheet = [Message("tables.sheet", "sheet '{name}'", name=table.sheet.name)] if names_sheet else []
        file, whole_path = joined(", ", [self.path.name, *sheet]), joined(", ", [in_file(self.path), *sheet])

        def where(row: int) -> str:
            return combined("{file}, {line}", file=whole_path, line=table.line(row))

        body = sort_rows(table, wanted, where, file)
        if not body.rows:
            reasons = joined("; ", (reason.value for reason in dict.fromkeys(body.left_out.values())))
            if reasons:
                reasons = Message("tables.rows_are", " Its rows are: {reasons}.", reasons=reasons)
            raise InputError(
                Message(
                    "tables.no_readings",
                    "{path}: has a header but no readings.{reasons}",
                    path=self.path,
                    reasons=reasons,
                )
            )
        if caption := groups_of(table, wanted):
            body.groups = {row: caption | body.groups.get(row, {}) for row in body.rows}
        require_sound_text(table, body.rows, wanted, where)
        if row := _first_marked(SUPERSEDED, table, body):
            raise InputError(
                Message(
                    "tables.superseded",
                    "{where}: this reading is marked as superseded; delete its row.",
                    where=where(row),
                )
            )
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
            rows.append(row_from(self.row_type, reading, where(row), None if table.is_transposed else row))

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
            account.left_out.append(LeftOut(cells, Reason.STRUCK.value))
            rows.warnings.append(
                Message(
                    "tables.struck_left_out",
                    "In {file}, the struck-through readings in {cells} were left out.",
                    file=file,
                    cells=cells,
                )
            )
        rows.accounts.append(account)

    def _complete(self, reading: dict[str, float | str], counts: Counter[str], where: str) -> None:
        """Numbers a reading whose table does not, and refuses one that lacks its group."""
        fields = self.wanted.fields
        for name in self.wanted.needed:
            if name in reading or not fields[name].groups or not fields[name].is_filled:
                continue
            if not fields[name].headed.counts:
                problem = joined(" ", [no_column([name], self.wanted.needed), how_to_name_a_heading(name)])
                raise NoTable(combined("{place}: {problem}", place=where, problem=problem))
            group = repr([reading.get(other) for other in fields if fields[other].groups])
            counts[group] += 1
            reading[name] = str(counts[group])

    def _unmet_headings(self, values: Values, file: str) -> list[str]:
        given = self.wanted.layout.headings
        return [
            Message(
                "tables.heading_not_found",
                "{file} has no column '{given}', which the job names; '{heading}' was read.",
                file=file,
                given=given[source.field],
                heading=source.heading.text,
            )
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


def _by_reason(reasons: dict[int, Reason]) -> dict[Reason, list[int]]:
    rows: dict[Reason, list[int]] = {}
    for row, reason in sorted(reasons.items()):
        rows.setdefault(reason, []).append(row)
    return rows


def _left_out_warnings(table: Table, body: Body, file: str) -> list[str]:
    warnings: list[str] = []
    for reason, rows in _by_reason({row: body.left_out[row] for row in body.notable}).items():
        details = {"file": file, "reason": reason.value, "text": shown(table.sheet.rows[rows[0]])}
        names = ranges(rows, table.row_name)
        if len(rows) == 1:
            warning = Message(
                "tables.row_left_out",
                "In {file}, {line} was left out ({reason}): '{text}'.",
                line=table.line(rows[0]),
                **details,
            )
        elif table.is_transposed:
            warning = Message(
                "tables.columns_left_out",
                "In {file}, columns {columns} were left out ({reason}): '{text}'.",
                columns=names,
                **details,
            )
        else:
            warning = Message(
                "tables.lines_left_out",
                "In {file}, lines {lines} were left out ({reason}): '{text}'.",
                lines=names,
                **details,
            )
        warnings.append(warning)
    # Readings above their header would otherwise pass for a title.
    above = table.above[-1:]
    if above and all(is_figure(cell) for cell in table.sheet.rows[above[0]] if cell):
        warnings.append(
            Message(
                "tables.numbers_above_header",
                "In {file}, the numbers above the header, up to {line}, were left out.",
                file=file,
                line=table.line(above[0]),
            )
        )
    return warnings


def _form(table: Table) -> str:
    """Says which kind of file the table is from."""
    if form := _FORMS.get((table.whole_sheet or table.sheet).delimiter):
        return form
    return (
        Message("tables.form_workbook", "workbook")
        if table.sheet.name
        else Message("tables.form_text", "text")
    )


def _account(path: Path, table: Table, tables: list[Table], body: Body) -> Account:
    sheet = table.sheet
    reasons = dict(body.left_out)
    if table is next(each for each in tables if each.sheet is sheet):
        own = {row for each in tables if each.sheet is sheet for row in (*each.header, *each.below)}
        for row in sheet.rows.keys() - own:
            reasons[row] = Reason.ABOVE_THE_HEADER if row < table.header[0] else Reason.BELOW_THE_TABLE
    left_out = [
        LeftOut(ranges(rows, table.row_name), reason.value, shown(sheet.rows[rows[0]]))
        for reason, rows in _by_reason(reasons).items()
    ]
    if table.whole_sheet is not None and table is tables[0]:
        used = {heading.column + 1 for each in tables for heading in each.headings if heading.levels}
        if rest := sorted(table.whole_sheet.rows.keys() - used):
            left_out.append(
                LeftOut(
                    ranges(rest),
                    Message("tables.outside_table", "lines outside the table"),
                    shown(table.whole_sheet.rows[rest[0]]),
                )
            )
    return Account(
        path.name,
        sheet.name,
        _form(table),
        table.is_transposed,
        ranges(table.header, table.row_name),
        rows_used=ranges(body.rows, table.row_name),
        left_out=left_out,
    )


def read_table(path: Path, row_type: type[R], layout: Layout | None = None) -> Rows[R]:
    """Reads the table in a delimited text file or a workbook at `path`, as rows of `row_type`.

    The columns are found by their headings, and the numbers are converted to the units of the fields. `layout` says
    what the row type does not. It raises NoTable if the file has no such columns, and InputError wherever the meaning
    of a number is in doubt.
    """
    reader = _Reader(path, row_type, layout or Layout())
    if is_workbook(path):
        return reader.read(read_workbook(path))
    return read_text_file(path, lambda text: reader.read([text_as_sheet(text, path, reader.wanted)]))
