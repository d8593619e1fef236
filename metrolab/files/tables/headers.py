"""A table's header: which of its columns are a row type's fields, and in which units."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from metrolab.errors import InputError
from metrolab.files.schema import Model, unit_of
from metrolab.files.sheets.old import HEADER_WITHIN
from metrolab.units.numbers import normalise
from metrolab.units.quantities import conversion, is_unit

_HEADING = re.compile(r"(.*?) ?(?:\((.*)\)|\[(.*)\]|/(.*)| in (.*))?")
_SEXAGESIMAL = ("dms", "d m s", "d.ms", "dd.mmss", "°'\"", "° ' \"")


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
class Column:
    index: int
    name: str
    written_unit: str | None
    unit: str | None
    sexagesimal: bool

    def cell(self, cells: list[str]) -> str:
        return cells[self.index] if self.index < len(cells) else ""


def heading_of(cell: str) -> tuple[str, str | None]:
    """Its name and its unit."""
    match = _HEADING.fullmatch(normalise(cell[:200]).lstrip("# "))
    assert match is not None
    return re.sub(r"[ -]", "_", match[1]), (
        match[2] or match[3] or match[4] or match[5] or ""
    ).strip() or None


class Header:
    """What a row type asks of one."""

    def __init__(self, row_type: type[Model], layout: Layout) -> None:
        self._row_type, self._layout, fields = row_type, layout, row_type.model_fields
        self.filled = [name for name in fields if fields[name].is_required() or name in layout.filled]
        self.needed = [name for name in fields if name in self.filled or name in layout.present]
        self._own = {heading_of(heading)[0]: name for name, heading in layout.headings.items()}
        self._names = {name.lower(): name for name in fields} | self._own
        self._closest: set[str] = set()

    def fits(self, cells: list[str]) -> bool:
        named = {self._names[word] for cell in cells if (word := heading_of(cell)[0]) in self._names}
        self._closest = max(self._closest, named, key=len)
        return bool(named) and named >= set(self.needed)

    def lack(self) -> str:
        """Once no line has fitted."""
        if not self.needed:
            return f"has no header. It can name: {', '.join(self._row_type.model_fields)}."
        absent = ", ".join(repr(name) for name in self.needed if name not in self._closest)
        where = "" if self._closest else f" in its first {HEADER_WITHIN} lines"
        return f"no column named {absent}{where}. The header must name: {', '.join(self.needed)}."

    def with_units(self, header: list[str], cells: list[str]) -> list[str] | None:
        """The header with its units, if these cells are a row of nothing but units."""
        merged, count = list(header), 0
        for index, (heading, cell) in enumerate(zip(header, cells, strict=False)):
            (word, stated), given = heading_of(heading), cell.strip("()[] ")
            if (name := self._names.get(word)) is None or given in ("", "-"):
                continue
            if (unit := unit_of(self._row_type, name)) is None or not is_unit(given, unit):
                return None
            if stated is None:
                merged[index] = f"{heading} ({given})"
            elif not is_unit(stated, unit) or conversion(stated, unit) != conversion(given, unit):
                return None
            count += 1
        return merged if count else None

    def columns(self, header: list[str], where: str) -> list[Column]:
        columns: dict[str, Column] = {}
        headings = [heading_of(cell) for cell in header]
        # Where the job has named a column, one that happens to bear the field's name is another.
        chosen = {self._own[word] for word, _ in headings if word in self._own}
        for index, (word, written) in enumerate(headings):
            if (name := self._names.get(word)) is None or (name in chosen and word not in self._own):
                continue
            if name in columns:
                raise InputError(f"{where}: the column '{name}' is there twice; keep one.")
            unit, sexagesimal = unit_of(self._row_type, name), written in _SEXAGESIMAL
            written = None if sexagesimal else written or self._layout.units.get(name)
            if unit and written:
                try:
                    conversion(written, unit)
                except ValueError as error:
                    raise InputError(f"{where}, column '{name}': {error}.") from None
            columns[name] = Column(index, name, written, unit, sexagesimal)
        if absent := set(self.needed) - set(columns):
            raise InputError(f"{where}: no column named '{min(absent)}'; check its quotes.")
        return list(columns.values())

    def doubts(self, header: list[str], columns: list[Column], file: str) -> list[str]:
        unused = set(self._row_type.model_fields) - {column.name for column in columns}
        return [
            f"The column '{cell}' of {file} was passed over. Did you mean '{near[0]}'?"
            for cell in header
            if (word := heading_of(cell)[0]) not in self._names
            and (near := get_close_matches(word, unused, n=1, cutoff=0.65))
        ] + [
            f"The column '{header[column.index]}' of {file} was taken as the standard uncertainty u."
            for column in columns
            if column.name == "u" and header[column.index].startswith("U")
        ]
