"""Tables of readings: one row a reading, with units in the header or in the cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from pydantic import PrivateAttr, ValidationError

from metrolab.errors import InputError
from metrolab.files.schema import Model, complaint, unit_of
from metrolab.files.sheets.old import Line, Lines, read_sheet
from metrolab.files.tables.headers import Column, Header, Layout, heading_of
from metrolab.units.numbers import shows_decimal_comma
from metrolab.units.quantities import conversion, parse_quantity

# Columns of our own exports, which must not be passed over.
SIMULATED, SUPERSEDED = "simulated", "superseded"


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


def _words(cell: str) -> str:
    if re.fullmatch("[！-～]+", cell):
        # Only if all of it is full-width: a Chinese file's name may really have such brackets.
        return unicodedata.normalize("NFKC", cell)
    return cell[1:] if cell[0] == "'" and _FORMULA.match(cell[1:]) else cell


def _last_digit(column: Column, body: list[Line]) -> float | None:
    """What it is worth, if every cell has the same number of decimals."""
    found = (re.fullmatch(r"[+-]?\d+[.,](\d+)", column.cell(cells)) for _, cells in body)
    decimals = {len(match[1]) if match else 0 for match in found}
    if len(decimals) > 1 or 0 in decimals or not (column.written_unit and column.unit):
        return None
    return float(conversion(column.written_unit, column.unit) / 10 ** decimals.pop())


class _Reader(Generic[R]):
    def __init__(self, path: Path, row_type: type[R], layout: Layout) -> None:
        self.path, self.row_type, self.header = path, row_type, Header(row_type, layout)

    def rows(self, lines: Lines) -> Rows[R]:
        if not lines:
            raise InputError(f"{self.path}: {self.header.lack()}")
        (header_line, header), *body = lines
        if body and (with_units := self.header.with_units(header, body[0][1])):
            header, body = with_units, body[1:]
        columns = self.header.columns(header, f"{self.path}, line {header_line}")
        if not body:
            raise InputError(f"{self.path}: has a header but no readings.")
        measured = [column for column in columns if column.unit]
        self._refuse_surplus(header, columns, body)
        if lines.between_commas:
            self._refuse_split_numbers(header, columns, body)
        if line := _first_marked(SUPERSEDED, header, body):
            raise InputError(
                f"{self.path}, line {line}: this reading is marked as superseded; delete its row."
            )
        comma = any(shows_decimal_comma(column.cell(cells)) for _, cells in body for column in measured)
        rows = Rows([self._row(cells, columns, comma, f"{self.path}, line {line}") for line, cells in body])
        rows.simulated = _first_marked(SIMULATED, header, body) is not None
        rows.warnings = self.header.doubts(header, columns, self.path.name)
        rows.units = {column.name: column.written_unit for column in measured if column.written_unit}
        rows.last_digits = {column.name: worth for column in measured if (worth := _last_digit(column, body))}
        return rows

    def _refuse_surplus(self, header: list[str], columns: list[Column], body: list[Line]) -> None:
        # A split number pushes cells to the right. Surplus empty cells are harmless only if the last
        # column cannot be empty, since otherwise it could have swallowed the push.
        last_is_needed = any(
            column.index == len(header) - 1 and column.name in self.header.needed for column in columns
        )
        for line, cells in body:
            surplus = cells[len(header) :]
            if any(surplus) or (surplus and not last_is_needed):
                raise InputError(
                    f"{self.path}, line {line}: has {len(cells)} cells, but the header has {len(header)}. "
                    "With decimal commas, separate the columns with semicolons."
                )

    def _refuse_split_numbers(self, header: list[str], columns: list[Column], body: list[Line]) -> None:
        """Where commas part the cells, the decimals of 49,4 can land in a spare column, and leave no surplus."""
        names, measured = {column.index: column.name for column in columns}, [c for c in columns if c.unit]
        has_points = any("." in column.cell(cells) for _, cells in body for column in measured)
        for column in measured:
            at = column.index + 1
            if at >= len(header) or names.get(at) in self.header.needed:
                continue
            pairs = {line: (column.cell(cells), "".join(cells[at : at + 1])) for line, cells in body}
            split = [
                line
                for line, (whole, rest) in pairs.items()
                if re.fullmatch(r"[+-]?\d+", whole) and re.fullmatch(r"\d+", rest)
            ]
            is_its_own = at not in names and heading_of(header[at])[1] is not None
            # Among points, a neighbour that holds figures in other rows too is a column in its own right.
            is_its_own |= has_points and sum(rest[:1].isdigit() for _, rest in pairs.values()) > len(split)
            if split and not is_its_own:
                whole, rest = pairs[split[0]]
                raise InputError(
                    f"{self.path}, line {split[0]}, column '{column.name}': '{whole},{rest}' may be one number or two. "
                    f"Write {whole}.{rest} or {whole}.0,{rest}; or separate the columns with semicolons."
                )

    def _row(self, cells: list[str], columns: list[Column], comma: bool, where: str) -> R:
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
                elif column.name in self.header.filled:
                    raise ValueError("the cell is empty")
            except ValueError as error:
                problem = str(error)
                if "has no unit" in problem and column.sexagesimal:
                    problem = f"'{cell}' may be decimal or packed; write it like 30 00 03.0"
                elif "has no unit" in problem:
                    problem += f", or put it in the header: {column.name} ({column.unit})"
                raise InputError(f"{where}, column '{column.name}': {problem}.") from None
        return row_from(self.row_type, values, where)


def _first_marked(mark: str, header: list[str], body: list[Line]) -> int | None:
    places = [at for at, cell in enumerate(header) if heading_of(cell)[0] == mark]
    for line, cells in body if places else ():
        if any("".join(cells[at : at + 1]).lower() not in ("", "no", "false", "0") for at in places):
            return line
    return None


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
    return read_sheet(path, reader.header.fits, reader.rows)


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
