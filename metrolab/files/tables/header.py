"""Finds the headers in a sheet, each with the rows that follow it."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from metrolab.files import places
from metrolab.files.sheets.sheet import Place, Sheet, column_letter
from metrolab.files.tables.cells import is_comment, is_failure, is_figure, may_name_a_group, whole_number
from metrolab.files.tables.headings import Heading, Rank, groups_in, heading_of, level_of
from metrolab.files.tables.vocabulary import Meaning, has
from metrolab.files.tables.wanted import Wanted
from metrolab.messages import Message

HEADER_WITHIN = 500  # rows with anything in them
_DEEPEST = 4
_MOST_MERGED_CELLS = 100_000


@dataclass
class Table:
    """A header that fits, and the rows from there to the next one."""

    sheet: Sheet
    merged: dict[Place, Place]
    header: list[int]
    headings: list[Heading]
    # The rows from the last reading above it, or from the top of the sheet, down to the header.
    above: list[int]
    below: list[int] = field(default_factory=list)
    # How many of the rows below have a figure, or the like, in a column of readings.
    filled_rows: int = 0
    reading_columns: list[int] = field(default_factory=list)
    # The cells of the lines above it.
    titles: list[list[str]] = field(default_factory=list)
    # For a table that runs across the page, `sheet` is its own lines transposed, and this is where they are from.
    whole_sheet: Sheet | None = None

    @property
    def is_transposed(self) -> bool:
        return self.whole_sheet is not None

    def row_name(self, row: int) -> str:
        return column_letter(row - 1) if self.is_transposed else str(row)

    def column_name(self, column: int) -> str:
        return str(column + 1) if self.is_transposed else column_letter(column)

    @property
    def start(self) -> str:
        """Names the line of the sheet at which the table begins."""
        first = next(each.column + 1 for each in self.headings if each.levels)
        return places.line_name(first if self.is_transposed else self.header[0])

    def line(self, row: int) -> str:
        """Names a row, for a message."""
        name = self.row_name(row)
        return places.column_name(name) if self.is_transposed else places.line_name(name)

    def named(self, heading: Heading) -> str:
        """Names a column, with its heading, for a message."""
        name = self.column_name(heading.column)
        place = places.line_name(name) if self.is_transposed else places.column_name(name)
        if not heading.text:
            return place
        return Message("tables.headed_column", "{place} ('{heading}')", place=place, heading=heading.text)

    def cell(self, row: int, column: int) -> str:
        """A cell that is merged downward shows in each of its rows."""
        first = self.merged.get(Place(row, column)) if self.merged else None
        return self.sheet.cell(first.row if first and first.column == column else row, column)

    @cached_property
    def fields(self) -> set[str]:
        return {each.field for each in self.headings if each.field and not each.holds}


def closeness(headings: list[Heading]) -> tuple[int, int]:
    """How much a row looks like the header that is wanted."""
    named = {each.field for each in headings if each.field and not each.holds and each.rank > Rank.BY_UNIT}
    return len(named), len({each.text for each in headings if each.holds or each.unit}) if named else 0


def _merged_cells(sheet: Sheet) -> dict[Place, Place]:
    """For each cell that a merge covers, the cell that has the text."""
    height, width = sheet.height, sheet.width
    covered: dict[Place, Place] = {}
    for first, last in sheet.merges:
        rows = range(first.row, min(last.row, height) + 1)
        columns = range(first.column, min(last.column, width - 1) + 1)
        if len(rows) * len(columns) <= _MOST_MERGED_CELLS:
            covered |= {Place(row, column): first for row in rows for column in columns}
    return covered


def _are_ordinals(cells: list[str]) -> bool:
    """Whether these cells count columns: 1, 2, 3, and perhaps from 1 again."""
    numbers = [whole_number(cell) or 0 for cell in cells]
    return numbers[:2] == [1, 2] and all(later in (1, earlier + 1) for earlier, later in pairwise(numbers))


class Search:
    """Goes through one sheet from the top."""

    def __init__(self, sheet: Sheet, wanted: Wanted) -> None:
        self._sheet, self._wanted = sheet, wanted
        self._merged, self._numbers = _merged_cells(sheet), list(sheet.rows)
        self._has_readings_above = False
        # Of the headers that did not fit, the one that came closest.
        self.closest: list[Heading] = []

    def tables(self) -> list[Table]:
        tables: list[Table] = []
        since_a_reading: list[int] = []
        at = 0
        while at < len(self._numbers):
            row = self._numbers[at]
            if tables and self._has_reading(tables[-1], row):
                tables[-1].filled_rows += 1
                since_a_reading = []
                self._has_readings_above |= tables[-1].filled_rows > 2
            elif len(since_a_reading) >= HEADER_WITHIN and not tables:
                break
            elif self._may_be_a_header(row, tables, since_a_reading) and (
                table := self._table_at(at, since_a_reading)
            ):
                if tables and not tables[-1].filled_rows:
                    # It was a title, or an empty form.
                    tables[-1].below = []
                tables.append(table)
                since_a_reading = [*since_a_reading, *table.header]
                at += len(table.header)
                continue
            else:
                since_a_reading.append(row)
            if tables:
                tables[-1].below.append(row)
            at += 1
        return tables

    def _may_be_a_header(self, row: int, tables: list[Table], since_a_reading: list[int]) -> bool:
        """Within a table of several columns, a lone "Clockwise" is a caption."""
        is_within = bool(tables) and sum(bool(each.levels) for each in tables[-1].headings) > 1
        texts = [cell for cell in self._sheet.rows[row] if cell]
        is_caption = is_within and len(texts) == 1 and bool(caption_groups(texts[0], self._wanted))
        return len(since_a_reading) < HEADER_WITHIN and not is_caption

    def _has_reading(self, table: Table, row: int) -> bool:
        sheet, fields = self._sheet, self._wanted.fields
        for column in table.reading_columns:
            cell, name = sheet.cell(row, column), table.headings[column].field or ""
            if is_figure(cell) or Place(row, column) in sheet.uncalculated:
                return True
            if cell and not fields[name].unit and not self._wanted.vocabulary.is_all_known(cell):
                return True
        return False

    def _shown(self, row: int, width: int) -> list[str]:
        cells = (Place(row, column) for column in range(width))
        return [self._sheet.cell(*self._merged.get(place, place)) for place in cells]

    def _figures(self, row: int) -> list[str]:
        """Its numbers. The likes of "1st turn" or "0°" are none, since they name a group."""

        def names_a_group(cell: str) -> bool:
            level = level_of(cell, self._wanted) if may_name_a_group(cell) else None
            return (
                level is not None
                and level.is_known
                and (level.unit is None or cell.endswith((")", "]", "）")))
            )

        return [cell for cell in self._sheet.rows[row] if is_figure(cell) and not names_a_group(cell)]

    def _is_wordy(self, row: int) -> bool:
        """Whether a row can be the first of a header. A label with its value beside it cannot."""
        cells, figures = self._sheet.rows[row], self._figures(row)
        if any(cell.startswith("#") and is_failure(cell) for cell in cells):
            return False
        if not figures or _are_ordinals(figures):
            return len(figures) < sum(map(bool, cells))
        # Notes may stand beside a table, beyond an empty column.
        first_figure, first_word = cells.index(figures[0]), next(at for at, cell in enumerate(cells) if cell)
        before = cells[first_word:first_figure]
        return "" in before[1:-1] or len(before) > 3

    def _continues(self, rows: list[int], row: int) -> bool:
        """Whether this row is a further one of the header."""
        cells = self._sheet.rows[row]
        if is_comment(cells) and cells[0] != "#":
            return False
        above = self._shown(rows[-1], len(cells))
        filled = [at for at, cell in enumerate(cells) if cell]
        # Some heading above stands for several of these cells.
        spans = any(at and (not above[at] or above[at] == above[at - 1]) for at in filled)
        if figures := self._figures(row):
            return (
                _are_ordinals(figures)
                and (spans or row > rows[-1] == rows[0])
                and len(figures) > 1 + (not spans)
            )
        levels = [level_of(cells[at], self._wanted) for at in filled]
        if len(filled) == 1:
            # Alone in its row, "Turn 1" is a caption for the rows below.
            return levels[0].unit is not None and levels[0].is_known and not levels[0].words
        return 2 * sum(level.is_known for level in levels) >= len(levels) or (spans and row == rows[-1] + 1)

    def _headings(self, rows: list[int]) -> list[Heading]:
        width = max(len(self._sheet.rows[row]) for row in rows)
        last_merged = [place.column for place in self._merged if place.row in rows]
        width = max(width, max(last_merged, default=0) + 1)
        stack = [self._shown(row, width) for row in rows]
        for depth, cells in enumerate(stack[:-1]):
            if any(Place(rows[depth], column) in self._merged for column in range(width)):
                continue
            # Saved as text, a merged heading stands only over the first of its columns.
            for column in range(1, width):
                is_new_above = any(upper[column] != upper[column - 1] for upper in stack[:depth])
                lower = [below[column - 1 : column + 1] for below in stack[depth + 1 :]]
                if not cells[column] and not is_new_above and all(map(any, zip(*lower, strict=True))):
                    cells[column] = cells[column - 1]
        return [heading_of(at, cells, self._wanted) for at, cells in enumerate(zip(*stack, strict=True))]

    def _stack(self, at: int) -> list[int]:
        """The rows that make up a header, if one starts here."""
        rows = [self._numbers[at]]
        for row in self._numbers[at + 1 : at + _DEEPEST]:
            if not self._continues(rows, row):
                break
            rows.append(row)
        return rows

    def _is_title(self, at: int) -> bool:
        """Whether a row with a header below it says something of the whole table, and not of its columns."""
        row = self._numbers[at]
        cells = [cell for cell in self._sheet.rows[row] if cell]
        if at + 1 == len(self._numbers) or not self._is_wordy(self._numbers[at + 1]):
            return False
        below = self._sheet.rows[self._numbers[at + 1]]
        first = next(column for column, cell in enumerate(below) if cell)
        telling = (Meaning.FIELD, Meaning.VALUE, Meaning.NOMINAL, Meaning.MEASURED, Meaning.ORDINAL)
        others = [level_of(cell, self._wanted) for cell in cells[1:]]
        starts_the_line = next(column for column, cell in enumerate(self._sheet.rows[row]) if cell) == first
        is_alone = starts_the_line and not any(
            level.is_known or has(level.words[:1], *telling) for level in others
        )
        is_apart = self._numbers[at + 1] > row + 1 or any(re.search(r"[:：]( |$|\D)", cell) for cell in cells)
        is_alone |= len(cells) == 1 and any(self._sheet.rows[row][:first])
        if not (is_alone or is_apart):
            return False
        headings = self._headings(self._stack(at + 1))
        # A row of units is no header by itself.
        has_words = any(level_of(cell, self._wanted).words for cell in below if not is_figure(cell))
        return has_words and self._fits(headings)

    def _fits(self, headings: list[Heading]) -> bool:
        wanted = self._wanted
        usable = [each for each in headings if each.field and not each.holds]
        found = {each.field for each in usable}
        self.closest = max(self.closest, headings, key=closeness)
        # A group may be named elsewhere than in a column of its own.
        needed = {name for name in wanted.needed if not wanted.fields[name].groups}
        # Any word or unit could be taken for a heading by its unit, so that needs support.
        is_sure = any(each.rank > Rank.BY_UNIT or each.groups for each in usable) or (
            not self._has_readings_above and any(each.rank is Rank.BY_UNIT or each.unit for each in usable)
        )
        return is_sure and found >= needed and not found.isdisjoint(wanted.readings)

    def _by_its_cells(self, heading: Heading, at: int) -> Heading:
        """A column with no heading may name itself in each cell: Row 1, Row 2."""
        if heading.levels:
            return heading
        cells = [self._sheet.cell(row, heading.column) for row in self._numbers[at : at + 2]]
        names = [list(caption_groups(cell, self._wanted)) for cell in cells]
        is_one_field = len(names) == 2 and names[0] == names[1] and len(names[0]) == 1
        return replace(heading, field=names[0][0]) if is_one_field else heading

    def _table_at(self, at: int, above: list[int]) -> Table | None:
        if self._numbers[at] in self._sheet.hidden_rows or not self._is_wordy(self._numbers[at]):
            return None
        rows = self._stack(at)
        if not self._fits(headings := self._headings(rows)) or self._is_title(at):
            return None
        headings = [self._by_its_cells(each, at + len(rows)) for each in headings]
        table = Table(self._sheet, self._merged, rows, headings, list(above))
        table.titles = [self._sheet.rows[row] for row in above]
        readings = [each for each in headings if each.field in self._wanted.readings and not each.holds]
        # "Reading" beside "Area (cm²)" may only count the rows.
        sure = [each for each in readings if each.rank > Rank.PARTLY and not each.is_vague]
        sure_fields = {each.field for each in sure}
        table.reading_columns = [
            each.column for each in readings if each in sure or each.field not in sure_fields
        ]
        return table


def caption_groups(text: str, wanted: Wanted) -> dict[str, str]:
    """The groups that a caption names, as "Turn 2" or "正转" does."""
    words = level_of(text, wanted).words
    groups, _ = groups_in([words], wanted)
    values = {(word.field, word.value) for word in words if word.meaning is Meaning.VALUE}
    is_clear = len(values) <= len(groups) and not has(words, Meaning.MEAN, Meaning.NOMINAL)
    return groups if is_clear else {}
