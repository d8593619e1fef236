"""A table's readings column by column, and what has been decided about its columns so far."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from metrolab.files.tables.body import Body
from metrolab.files.tables.cells import is_blank, is_figure, size_of, whole_number
from metrolab.files.tables.header import Table
from metrolab.files.tables.headings import Heading
from metrolab.files.tables.likeness import Sizes
from metrolab.files.tables.vocabulary import Meaning
from metrolab.files.tables.wanted import Wanted
from metrolab.messages import Message

ROWS_COMPARED = 500
REASONS = {
    Meaning.NOMINAL: Message("tables.nominal_values", "nominal values"),
    Meaning.MEAN: Message("tables.worked_out", "worked out from the readings"),
    Meaning.DERIVED: Message("tables.worked_out_or_limit", "worked out from the readings, or a limit"),
    Meaning.INDEX: Message("tables.row_names", "numbers or names of the rows"),
    Meaning.REMARK: Message("tables.remarks", "remarks"),
    Meaning.UNIT: Message("tables.units", "units"),
    Meaning.OTHER: Message("tables.other_quantity", "another quantity"),
}
HOW_TO_CHOOSE = Message(
    "tables.how_to_choose",
    "Name the one to read under `headings`, by its heading or as 'column B'; or delete the other.",
)


@dataclass(frozen=True)
class Source:
    """Where a field is read from: one column, or the columns of an angle's parts."""

    heading: Heading
    # Each column, with the unit of its part of the angle.
    parts: tuple[tuple[int, str], ...] = ()
    # The column that gives the unit row by row.
    unit_column: int | None = None

    @property
    def field(self) -> str:
        assert self.heading.field is not None
        return self.heading.field

    @property
    def columns(self) -> list[int]:
        return [column for column, _ in self.parts] or [self.heading.column]


@dataclass
class Block:
    """The columns that give one reading in each row. A field with several sources is their mean."""

    sources: dict[str, list[Source]]
    groups: dict[str, str] = field(default_factory=dict)


def sources_of(blocks: list[Block]) -> list[Source]:
    return list(dict.fromkeys(each for block in blocks for found in block.sources.values() for each in found))


Tag = tuple[tuple[tuple[str, str], ...], str | None]


def tag_of(source: Source) -> Tag:
    """What tells one of several columns of a field from the others."""
    return source.heading.groups, source.heading.ordinal


class View:
    """A table's readings by column.

    `where` is the start of a message about the header, and `file` is the name for warnings.
    """

    def __init__(self, table: Table, body: Body, wanted: Wanted, where: str, file: str) -> None:
        self.table, self.body, self.wanted, self.where, self.file = table, body, wanted, where, file
        width = max([len(table.headings), *(len(table.sheet.rows[row]) for row in body.rows)])
        self.headings = [*table.headings, *map(Heading, range(len(table.headings), width))]
        self.cells = cache(self._cells)
        self.reasons: dict[int, str] = {}
        self.warnings: list[str] = []
        self.runs_on = False

    def _cells(self, column: int) -> list[str]:
        return [self.table.cell(row, column) for row in self.body.rows]

    def filled(self, column: int) -> Iterator[str]:
        return (cell for cell in self.cells(column) if not is_blank(cell))

    def has_figures(self, column: int) -> bool:
        return column < len(self.headings) and any(map(is_figure, self.filled(column)))

    def sizes(self, column: int, name: str) -> Sizes:
        unit = self.wanted.fields[name].unit or "mm"
        return [size_of(cell, unit) for cell in self.cells(column)[:ROWS_COMPARED]]

    def keep(self, sources: list[Source], kept: list[Source], reason: str | None) -> list[Source]:
        """Narrows the choice, unless nothing would be left."""
        for source in sources:
            if kept and reason and source not in kept:
                self.reasons |= dict.fromkeys(source.columns, reason)
        return kept or sources

    def counts_rows(self, column: int) -> bool:
        numbers = [whole_number(cell) for cell in self.filled(column)]
        return numbers == list(range(1, len(numbers) + 1))
