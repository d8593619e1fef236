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
    """The base class for one reading, whether it is measured on a rig or read from a file.

        class Stop(Row):
            nominal: Degrees
            error: Annotated[Arcsec, Headed("deviation, 误差")]

    Each field is a column of the table, and is found by its name or by those in its `Headed`. A field with a default
    may be missing from a file. To refuse a reading, `raise row.error("is too large.")`, which names its file and line.
    """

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
    """Says how to find the column of a `Row`'s field: `Annotated[Whole, Headed("round, 测回", groups=True)]`.

    Args:
        names: What labs call the column besides the field's own name, parted by commas. Case does not matter.
        groups: The field says which group a reading belongs to, as a turn or a direction does. So it may be written
            once for the group: in a merged cell, over one of several columns, or as a caption.
        values: For a field of fixed words, what else each may be called: `{"forward": "cw, 正向"}`.
        counts: If a table lacks the column, the readings of each group are numbered from 1.
        is_set: An instrument is set to these values, so a column such as "Table, nominal" will do if there is no other.
        is_reading: For a text: it makes a row a reading even if that has no number, as the name of a picture does.
    """

    names: str = ""
    groups: bool = False
    values: Mapping[str, str] = field(default_factory=dict)
    counts: bool = False
    is_set: bool = False
    is_reading: bool = False


@dataclass(frozen=True)
class Layout:
    """What a method and a job know of a table, beyond the fields of its `Row`.

    `Procedure.table_layout` gives one. To add to it, override that and use `dataclasses.replace`.

    Args:
        filled: The optional fields whose columns must be there, with every cell filled.
        present: The optional fields whose columns must be there, though cells may be empty.
        headings: The job's own heading for a field, by the field's name.
        sheet: The worksheet that the job names.
        units: The unit of a field, by its name, for a column whose heading and cells give none.
        part: The part that is wanted, if the file has several tables.
        titles: What labs call each part, parted by commas. It tells those tables apart.
        main: The field that a heading such as "Reading" means, if its unit does not tell.
        repeats: The readings repeat one measurement. So they may stand side by side, and nothing in the evaluation
            would notice a row that is no reading.
        passes: Numbered columns of one field are further readings.
        samples: Numbered columns of one field are samples of one reading, which is their mean.
        in_pieces: Several tables of one sheet all belong to this part.
        values: For a field of free text, the values that it can have in this job. They may then head columns.
        is_log: It is a logger's file, which also has rows for events.
        most_rows: The most rows that the file may have.
    """

    filled: Collection[str] = ()
    present: Collection[str] = ()
    headings: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    part: str | None = None
    titles: Mapping[str, str] = field(default_factory=dict)
    main: str | None = None
    repeats: bool = False
    passes: bool = False
    samples: bool = False
    in_pieces: bool = False
    values: Mapping[str, Sequence[str]] = field(default_factory=dict)
    is_log: bool = False
    most_rows: int = MOST_ROWS


class Rows(list[R]):
    """The list of a file's `rows`, with what the file shows beyond their values. `Procedure.read_part` returns one.

    Attributes:
        accounts: How each table that they come from was understood, for `metrolab preview`.
        warnings: Sentences for the operator about the file.
        notes: Sentences for the certificate.
        simulated: Whether the file is marked as coming from a simulated run.
        files: The pictures or maps that the rows name: each one's place in the run, and where it is now.
        units: The unit of each field as the header gives it.
        last_digits: For a column with a fixed number of decimals, what the last is worth, in the field's unit.
    """

    def __init__(self, rows: Sequence[R] = ()) -> None:
        super().__init__(rows)
        self.accounts: list[Account] = []
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.simulated = False
        self.files: dict[str, Path] = {}
        self.units: dict[str, str] = {}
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
