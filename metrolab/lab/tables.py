"""Tables of readings: one row a reading, with units in the header or in the cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from pydantic import PrivateAttr, ValidationError

from metrolab.errors import InputError
from metrolab.lab.numbers import normalise, shows_decimal_comma
from metrolab.lab.quantities import conversion, is_unit, parse_quantity
from metrolab.lab.schema import Model, complaint, unit_of
from metrolab.lab.sheets import Line, read_sheet

_HEADING = re.compile(r"(.*?) ?(?:\((.*)\)|\[(.*)\]|/(.*)| in (.*))?")
# Columns of our own exports, which must not be passed over.
SIMULATED, SUPERSEDED = "simulated", "superseded"
_SEXAGESIMAL = ("dms", "d m s", "°'\"", "° ' \"")


class Row(Model):
    """One reading. The fields are the table's columns."""

    _origin: str = PrivateAttr("")

    def standing_at(self, where: str) -> Self:
        self._origin = where
        return self

    def error(self, problem: str) -> InputError:
        """A complaint about this row, naming its file and line if it came from one."""
        return InputError(f"{self._origin}: {problem}" if self._origin else problem)


# What a spreadsheet would carry out. An apostrophe before it keeps it text, and is taken off again on reading.
_FORMULA = re.compile(r"'*[\s]*[=+\-@]")

R = TypeVar("R", bound=Row)


class Rows(list[R]):
    """A file's readings, with what the file shows beyond their values."""

    def __init__(self, rows: Sequence[R] = ()) -> None:
        super().__init__(rows)
        self.warnings: list[str] = []
        self.simulated = False
        # Pictures or maps that the rows name: their places in the run, and where they are now.
        self.files: dict[str, Path] = {}
        # As the header gives them.
        self.units: dict[str, str] = {}
        # For a column written to a fixed number of decimals: what the last is worth, in the field's unit.
        self.last_digits: dict[str, float] = {}


@dataclass(frozen=True)
class Layout:
    """What a job adds to a row type's own demands."""

    # Columns that must be there: with every cell filled, or perhaps with some empty.
    filled: Collection[str] = ()
    present: Collection[str] = ()
    # Further headings that a column may have.
    headings: Mapping[str, str] = field(default_factory=dict)
    # For columns whose header and cells give none.
    units: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Column:
    index: int
    name: str
    written_unit: str | None
    unit: str | None

    def cell(self, cells: list[str]) -> str:
        return cells[self.index] if self.index < len(cells) else ""


def _heading(cell: str) -> tuple[str, str | None]:
    match = _HEADING.fullmatch(normalise(cell)[:200].lstrip("# "))
    assert match is not None
    unit = (match[2] or match[3] or match[4] or match[5] or "").strip()
    return re.sub(r"[ -]", "_", match[1]), unit if unit and unit not in _SEXAGESIMAL else None


def _words(cell: str) -> str:
    if re.fullmatch("[！-～]+", cell):
        # Only if all of it is full-width: a Chinese file's name may really have such brackets.
        return unicodedata.normalize("NFKC", cell)
    return cell[1:] if cell[0] == "'" and _FORMULA.match(cell[1:]) else cell


class _Reader(Generic[R]):
    def __init__(self, path: Path, row_type: type[R], layout: Layout) -> None:
        self.path, self.row_type, self.layout = path, row_type, layout
        fields = row_type.model_fields
        self.filled = [name for name in fields if fields[name].is_required() or name in layout.filled]
        self.needed = [name for name in fields if name in self.filled or name in layout.present]
        self.names = {name.lower(): name for name in fields}
        self.names |= {_heading(heading)[0]: name for name, heading in layout.headings.items()}
        self.closest: set[str] = set()

    def is_header(self, cells: list[str]) -> bool:
        named = {self.names[heading] for cell in cells if (heading := _heading(cell)[0]) in self.names}
        self.closest = max(self.closest, named, key=len)
        return bool(named) and named >= set(self.needed)

    def rows(self, lines: list[Line]) -> Rows[R]:
        if not lines:
            if not self.needed:
                raise InputError(
                    f"{self.path}: has no header. It can name: {', '.join(self.row_type.model_fields)}."
                )
            absent = ", ".join(repr(name) for name in self.needed if name not in self.closest)
            raise InputError(
                f"{self.path}: no column named {absent}. The header must name: {', '.join(self.needed)}."
            )
        (header_line, header), *body = lines
        if body and (with_units := self._with_units(header, body[0][1])):
            header, body = with_units, body[1:]
        columns = self._columns(header, f"{self.path}, line {header_line}")
        if not body:
            raise InputError(f"{self.path}: has a header but no readings.")
        measured = [column for column in columns if column.unit]
        comma = any(shows_decimal_comma(column.cell(cells)) for _, cells in body for column in measured)
        # A split number pushes cells to the right. Surplus empty cells are harmless only if the last
        # column cannot be empty, since otherwise it could have swallowed the push.
        last_is_needed = any(
            column.index == len(header) - 1 and column.name in self.needed for column in columns
        )
        rows = Rows[R]()
        marks = {
            name: index
            for index, cell in enumerate(header)
            if (name := _heading(cell)[0]) in (SIMULATED, SUPERSEDED)
        }
        for line, cells in body:
            marked = [
                name
                for name, at in marks.items()
                if "".join(cells[at : at + 1]).lower() not in ("", "no", "false", "0")
            ]
            rows.simulated |= SIMULATED in marked
            if SUPERSEDED in marked:
                raise InputError(
                    f"{self.path}, line {line}: this reading is marked as superseded; delete its row."
                )
            surplus = cells[len(header) :]
            if any(surplus) or (surplus and not last_is_needed):
                raise InputError(
                    f"{self.path}, line {line}: has {len(cells)} cells, but the header has {len(header)}. "
                    "With decimal commas, separate the columns with semicolons."
                )
            rows.append(self._row(cells, columns, comma, f"{self.path}, line {line}"))
        rows.warnings = self._near_misses(header, columns)
        for column in measured:
            if column.written_unit and column.unit:
                rows.units[column.name] = column.written_unit
                forms = {
                    re.sub(r"^[+-]?\d+[.,](\d+)$", lambda m: "." * len(m[1]), column.cell(c)) for _, c in body
                }
                if len(forms) == 1 and set(decimals := forms.pop()) == {"."}:
                    rows.last_digits[column.name] = float(
                        conversion(column.written_unit, column.unit) / 10 ** len(decimals)
                    )
        return rows

    def _with_units(self, header: list[str], cells: list[str]) -> list[str] | None:
        """The header with its units, if these cells are a row of nothing but units."""
        merged = list(header)
        for index, (heading, cell) in enumerate(zip(header, cells, strict=False)):
            (word, stated), given = _heading(heading), cell.strip("()[] ")
            if (name := self.names.get(word)) is None or given in ("", "-"):
                continue
            if (unit := unit_of(self.row_type, name)) is None or not is_unit(given, unit):
                return None
            if stated is None:
                merged[index] = f"{heading} ({given})"
            elif not is_unit(stated, unit) or conversion(stated, unit) != conversion(given, unit):
                return None
        has_a_unit = any(
            self.names.get(_heading(h)[0]) and c.strip("()[] -") for h, c in zip(header, cells, strict=False)
        )
        return merged if has_a_unit else None

    def _columns(self, header: list[str], where: str) -> list[_Column]:
        columns: dict[str, _Column] = {}
        for index, cell in enumerate(header):
            heading, written_unit = _heading(cell)
            if (name := self.names.get(heading)) is None:
                continue
            if name in columns:
                raise InputError(f"{where}: the column '{name}' is there twice; keep one.")
            unit, written_unit = unit_of(self.row_type, name), written_unit or self.layout.units.get(name)
            if unit and written_unit:
                try:
                    conversion(written_unit, unit)
                except ValueError as error:
                    raise InputError(f"{where}, column '{name}': {error}.") from None
            columns[name] = _Column(index, name, written_unit, unit)
        if absent := set(self.needed) - set(columns):
            raise InputError(f"{where}: no column named '{min(absent)}'; check its quotes.")
        return list(columns.values())

    def _near_misses(self, header: list[str], columns: list[_Column]) -> list[str]:
        unused = set(self.row_type.model_fields) - {column.name for column in columns}
        return [
            f"The column '{cell}' of {self.path.name} was passed over. Did you mean '{near[0]}'?"
            for cell in header
            if (near := get_close_matches(_heading(cell)[0], unused, n=1, cutoff=0.65))
            and _heading(cell)[0] not in self.names
        ]

    def _row(self, cells: list[str], columns: list[_Column], comma: bool, where: str) -> R:
        values: dict[str, Any] = {}
        for column in columns:
            cell = column.cell(cells)
            try:
                if cell and column.unit:
                    values[column.name] = parse_quantity(
                        cell, column.unit, implied=column.written_unit, decimal_comma=comma
                    )
                elif cell:
                    values[column.name] = _words(cell)
                elif column.name in self.filled:
                    raise ValueError("the cell is empty")
            except ValueError as error:
                in_header = f", or put it in the header: {column.name} ({column.unit})"
                advice = in_header if "has no unit" in str(error) else ""
                raise InputError(f"{where}, column '{column.name}': {error}{advice}.") from None
        return row_from(self.row_type, values, where)


def row_from(row_type: type[R], values: Mapping[str, Any], where: str) -> R:
    try:
        return row_type.model_validate(values).standing_at(where)
    except ValidationError as invalid:
        first = invalid.errors()[0]
        name = f", column '{first['loc'][0]}'" if first["loc"] else ""
        raise InputError(f"{where}{name}: {complaint(first)}.") from None


def read_table(path: Path, row_type: type[R], layout: Layout | None = None) -> Rows[R]:
    """Reads a delimited text file or a workbook. Columns that the row type does not know are passed over."""
    reader = _Reader(path, row_type, layout or Layout())
    return read_sheet(path, reader.is_header, reader.rows)


def table_text(rows: Sequence[Row], simulated: bool = False, **extra_columns: Sequence[str]) -> str:
    """CSV that reads back to exactly these rows. Columns that no row fills are left out."""
    row_type = type(rows[0])
    if simulated:
        extra_columns[SIMULATED] = ["yes"] * len(rows)
    names = [name for name in row_type.model_fields if any(getattr(row, name) is not None for row in rows)]
    units = {name: unit_of(row_type, name) for name in names}
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow([*(f"{name} ({unit})" if unit else name for name, unit in units.items()), *extra_columns])
    for index, row in enumerate(rows):
        plain = row.plain()
        cells = [getattr(row, name) if unit else plain.get(name) for name, unit in units.items()]
        cells += [column[index] for column in extra_columns.values()]
        writer.writerow(
            [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in cells]
        )
    return out.getvalue()
