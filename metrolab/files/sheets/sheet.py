"""One sheet of cells, in the same form whichever kind of file it came from."""

from dataclasses import dataclass, field
from typing import NamedTuple

MOST_ROWS, MOST_COLUMNS = 1_000_000, 1000


class Place(NamedTuple):
    """A cell. Rows count from 1, as people see them; columns count from 0, as the index into a row."""

    row: int
    column: int


class Merge(NamedTuple):
    """Cells that are shown as one, with both corners included. Only the first holds the text."""

    first: Place
    last: Place


@dataclass
class Sheet:
    """Every cell as text, with what a person would see of it in a spreadsheet."""

    # None for a file that has only one table, and no name for it.
    name: str | None = None
    # By row number, in order. Rows with nothing in them are left out, and rows need not be equally long.
    rows: dict[int, list[str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    # Hidden by hand, by a filter, or by folding a group.
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # Cells whose text is struck through, wholly or in part.
    struck: set[Place] = field(default_factory=set)
    # The text of each formula, where the file gives it, such as AVERAGE(B2:B11).
    formulas: dict[Place, str] = field(default_factory=dict)
    # Formulas whose stored value is absent, or is only a placeholder. Their text in `rows` is empty.
    uncalculated: set[Place] = field(default_factory=set)
    # What parts the cells of a text file; None for a workbook.
    delimiter: str | None = None
    # Of a text file: rows whose cells could not be matched with the columns, and a last one with no line end.
    ragged: set[int] = field(default_factory=set)
    unfinished: int | None = None

    @property
    def height(self) -> int:
        """The number of its last row."""
        return max(self.rows, default=0)

    @property
    def width(self) -> int:
        """The length of its longest row."""
        return max(map(len, self.rows.values()), default=0)

    def cell(self, row: int, column: int) -> str:
        """The text of a cell, which is empty beyond the end of its row."""
        cells = self.rows.get(row, ())
        return cells[column] if 0 <= column < len(cells) else ""

    def transposed(self) -> "Sheet":
        """The same sheet with its columns as rows."""

        def turned(place: Place) -> Place:
            return Place(place.column + 1, place.row - 1)

        height, width = self.height, self.width
        columns = ([self.cell(row, column) for row in range(1, height + 1)] for column in range(width))
        return Sheet(
            self.name,
            {number: cells for number, cells in enumerate(columns, 1) if any(cells)},
            [Merge(turned(merge.first), turned(merge.last)) for merge in self.merges],
            self.hidden,
            {column + 1 for column in self.hidden_columns},
            {row - 1 for row in self.hidden_rows},
            set(map(turned, self.struck)),
            {turned(place): text for place, text in self.formulas.items()},
            set(map(turned, self.uncalculated)),
        )


def column_letter(column: int) -> str:
    """The name that a spreadsheet gives to a column: A for the first, AA for the 27th."""
    before, letter = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + letter)
