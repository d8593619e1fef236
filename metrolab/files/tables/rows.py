"""A reading as a row of a table, and what a method and a job say about a table's layout."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self, TypeVar

from pydantic import PrivateAttr, ValidationError

from metrolab.errors import InputError
from metrolab.files.places import in_column
from metrolab.files.schema import Model, complaint
from metrolab.files.sheets.sheet import MOST_ROWS
from metrolab.files.tables.account import Account
from metrolab.messages import combined

# Columns of our own exports, which must not be passed over.
SIMULATED, SUPERSEDED = "simulated", "superseded"


class Row(Model):
    """One reading. The fields are the table's columns."""

    _origin: str = PrivateAttr("")
    _line_number: int | None = PrivateAttr(None)

    def standing_at(self, where: str, line_number: int | None = None) -> Self:
        """Notes where the row stood in its file, and returns it."""
        self._origin, self._line_number = where, line_number
        return self

    def error(self, problem: str) -> InputError:
        """Makes an error about this row, which names its file and line if it came from one."""
        return InputError(
            combined("{place}: {problem}", place=self._origin, problem=problem) if self._origin else problem
        )


R = TypeVar("R", bound=Row)


def origin_of(row: Row) -> str:
    """Gives a row's file and line, as a message. It is no method, since a row type may have a field `origin`."""
    return row._origin


def line_number_of(row: Row) -> int | None:
    """Gives the number of the line that a row was read from. In a table that runs across the page, it has none."""
    return row._line_number


@dataclass(frozen=True, eq=False)
class Headed:
    """Says, within a field's `Annotated`, what labs call its column. Each text is a list, parted by commas."""

    names: str = ""
    # It says which group a reading belongs to, as a turn or a direction does. So it may be written
    # once for the group: in a merged cell, over one of several columns, or as a caption.
    groups: bool = False
    # For a field of fixed words: what else each may be called.
    values: Mapping[str, str] = field(default_factory=dict)
    # If a table lacks it, the readings of each group are numbered from 1.
    counts: bool = False
    # An instrument is set to these values, so a column such as "Table, nominal" will do if there is no other.
    is_set: bool = False
    # For a text: it makes a row a reading even if that has no number, as the name of a picture does.
    is_reading: bool = False


@dataclass(frozen=True)
class Layout:
    """What a method and a job add to a row type's own demands."""

    # Columns that must be there: with every cell filled, or perhaps with some empty.
    filled: Collection[str] = ()
    present: Collection[str] = ()
    # The job's own heading for a field, and the worksheet that it names.
    headings: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    # For columns whose header and cells give no unit.
    units: Mapping[str, str] = field(default_factory=dict)
    # The part that is wanted, and what labs call each part, to tell several tables of one file apart.
    part: str | None = None
    titles: Mapping[str, str] = field(default_factory=dict)
    # The field that a heading such as "Reading" means, if its unit does not tell.
    main: str | None = None
    # The readings repeat one measurement. So they may stand side by side, and nothing
    # in the evaluation would notice a row that is no reading.
    repeats: bool = False
    # What numbered columns of one field are, if they are no repeats: further readings, or samples of one.
    passes: bool = False
    samples: bool = False
    # Several tables of one sheet are all of this part, as the two periods of a subdivision are.
    in_pieces: bool = False
    # For a field of free text: the values that it can have in this job, which may then head columns.
    values: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # It is a logger's file, which also has rows for events.
    is_log: bool = False
    most_rows: int = MOST_ROWS


class Rows(list[R]):
    """A file's readings, with what the file shows beyond their values."""

    def __init__(self, rows: Sequence[R] = ()) -> None:
        super().__init__(rows)
        # How each table that they come from was understood.
        self.accounts: list[Account] = []
        self.warnings: list[str] = []
        # For the certificate.
        self.notes: list[str] = []
        self.simulated = False
        # Pictures or maps that the rows name: their places in the run, and where they are now.
        self.files: dict[str, Path] = {}
        # As the header gives them.
        self.units: dict[str, str] = {}
        # For a column written to a fixed number of decimals: what the last is worth, in the field's unit.
        self.last_digits: dict[str, float] = {}


def row_from(
    row_type: type[R], values: Mapping[str, object], where: str, line_number: int | None = None
) -> R:
    """Checks the values and makes a row of them, which knows where it stood."""
    try:
        return row_type.model_validate(values).standing_at(where, line_number)
    except ValidationError as invalid:
        first = invalid.errors()[0]
        place = in_column(where, str(first["loc"][0])) if first["loc"] else where
        raise InputError(combined("{place}: {problem}.", place=place, problem=complaint(first))) from None
