"""Tables of readings: one row a reading, with units in the header or in the cells."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import PrivateAttr, ValidationError

from metrolab.errors import InputError
from metrolab.lab.numbers import normalise, shows_decimal_comma
from metrolab.lab.quantities import conversion, parse_quantity
from metrolab.lab.schema import Model, complaint, unit_of
from metrolab.lab.text import read_text_file

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50  # lines of title
_HEADING = re.compile(r"(.*?) ?(?:\((.*)\)|\[(.*)\]|/(.*))?")
_SEXAGESIMAL = ("dms", "d m s", "°'\"", "° ' \"")


class Row(Model):
    """One reading. The fields are the table's columns."""

    _origin: str = PrivateAttr("")

    def error(self, problem: str) -> InputError:
        """A complaint about this row, naming its file and line if it came from one."""
        return InputError(f"{self._origin}: {problem}" if self._origin else problem)


R = TypeVar("R", bound=Row)


@dataclass(frozen=True)
class _Column:
    index: int
    name: str
    written_unit: str | None
    unit: str | None


def _heading(cell: str) -> tuple[str, str | None]:
    match = _HEADING.fullmatch(normalise(cell)[:200])
    assert match is not None
    unit = (match[2] or match[3] or match[4] or "").strip()
    return re.sub(r"[ -]", "_", match[1]), unit if unit and unit not in _SEXAGESIMAL else None


def _find_header(lines: list[str], row_type: type[Row], required: list[str], path: Path) -> tuple[int, str]:
    """The first line that names every required column, and its delimiter."""
    known = {name.lower() for name in row_type.model_fields}
    closest: set[str] = set()
    for index, line in enumerate(lines[:_HEADER_WITHIN]):
        # The commonest first: with one column, any delimiter fits.
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
            cells = line.split(delimiter)
            named = {_heading(cell.strip().strip('"'))[0] for cell in cells} & known
            if named and named >= {name.lower() for name in required}:
                return index, delimiter
            closest = max(closest, named, key=len)
    absent = [name for name in required if name.lower() not in closest]
    raise InputError(
        f"{path}: no column named {', '.join(repr(name) for name in absent)}. "
        f"The header must name: {', '.join(required)}."
    )


def _columns(header: list[str], row_type: type[Row], where: str) -> list[_Column]:
    fields = {name.lower(): name for name in row_type.model_fields}
    columns: dict[str, _Column] = {}
    for index, cell in enumerate(header):
        heading, written_unit = _heading(cell)
        name = fields.get(heading)
        if name is None:
            continue
        if name in columns:
            raise InputError(f"{where}: the column '{name}' is there twice; keep one.")
        unit = unit_of(row_type, name)
        if unit and written_unit:
            try:
                conversion(written_unit, unit)
            except ValueError as error:
                raise InputError(f"{where}, column '{name}': {error}.") from None
        columns[name] = _Column(index, name, written_unit, unit)
    return list(columns.values())


def _records(lines: list[str], first: int, delimiter: str, path: Path) -> list[tuple[int, list[str]]]:
    """The header and the rows below it, each with its line number."""
    reader = csv.reader(lines[first:], delimiter=delimiter, skipinitialspace=True)
    records: list[tuple[int, list[str]]] = []
    line = first + 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells) and not (records and cells[0].startswith("#")):
                records.append((line, [cell.strip() for cell in cells]))
            line = first + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: cannot be read as a table ({error}).") from None
    return records


def _row(
    cells: list[str], columns: list[_Column], row_type: type[R], required: list[str], comma: bool, where: str
) -> R:
    values: dict[str, Any] = {}
    for column in columns:
        cell = cells[column.index] if column.index < len(cells) else ""
        try:
            if cell and column.unit:
                values[column.name] = parse_quantity(
                    cell, column.unit, implied=column.written_unit, decimal_comma=comma
                )
            elif cell:
                values[column.name] = cell
            elif column.name in required:
                raise ValueError("the cell is empty")
        except ValueError as error:
            in_header = f", or put it in the header: {column.name} ({column.unit})"
            advice = in_header if "has no unit" in str(error) else ""
            raise InputError(f"{where}, column '{column.name}': {error}{advice}.") from None
    try:
        row = row_type.model_validate(values)
    except ValidationError as invalid:
        first = invalid.errors()[0]
        name = f", column '{first['loc'][0]}'" if first["loc"] else ""
        raise InputError(f"{where}{name}: {complaint(first)}.") from None
    row._origin = where
    return row


def _parse(text: str, row_type: type[R], required: list[str], path: Path) -> list[R]:
    lines = list(io.StringIO(text, newline=None))
    first, delimiter = _find_header(lines, row_type, required, path)
    (header_line, header), *body = _records(lines, first, delimiter, path)
    columns = _columns(header, row_type, f"{path}, line {header_line}")
    if absent := set(required) - {column.name for column in columns}:
        raise InputError(f"{path}, line {header_line}: no column named '{min(absent)}'; check its quotes.")
    if not body:
        raise InputError(f"{path}: has a header but no readings.")
    measured = [column.index for column in columns if column.unit]
    comma = any(shows_decimal_comma(cells[i]) for _, cells in body for i in measured if i < len(cells))
    # A split number pushes cells to the right. Surplus empty cells are harmless only if the last
    # column cannot be empty, since otherwise it could have swallowed the push.
    last_is_required = any(column.index == len(header) - 1 and column.name in required for column in columns)
    rows = []
    for line, cells in body:
        surplus = cells[len(header) :]
        if any(surplus) or (surplus and not last_is_required):
            raise InputError(
                f"{path}, line {line}: has {len(cells)} cells, but the header has {len(header)}. "
                "With decimal commas, separate the columns with semicolons."
            )
        rows.append(_row(cells, columns, row_type, required, comma, f"{path}, line {line}"))
    return rows


def read_table(path: Path, row_type: type[R], also_required: Collection[str] = ()) -> list[R]:
    """Reads a delimited text file. Columns that the row type does not know are passed over."""
    fields = row_type.model_fields
    required = [name for name, field in fields.items() if field.is_required() or name in also_required]
    return read_text_file(path, lambda text: _parse(text, row_type, required, path))


def table_text(rows: Sequence[Row], **extra_columns: Sequence[str]) -> str:
    """CSV that reads back to exactly these rows. Columns that no row fills are left out."""
    row_type = type(rows[0])
    names = [name for name in row_type.model_fields if any(getattr(row, name) is not None for row in rows)]
    units = {name: unit_of(row_type, name) for name in names}
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow([*(f"{name} ({unit})" if unit else name for name, unit in units.items()), *extra_columns])
    for index, row in enumerate(rows):
        plain = row.plain()
        cells = [getattr(row, name) if unit else plain.get(name) for name, unit in units.items()]
        writer.writerow([*cells, *(column[index] for column in extra_columns.values())])
    return out.getvalue()
