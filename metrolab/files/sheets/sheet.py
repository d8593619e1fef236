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


def column_letter(column: int) -> str:
    """The name that a spreadsheet gives to a column: A for the first, AA for the 27th."""
    before, letter = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + letter)
