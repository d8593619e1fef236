"""What is looked for in a sheet: a row type's fields, by all their names."""

from dataclasses import dataclass
from typing import Literal, get_args, get_origin

from metrolab.files.schema import nested_types, unit_of
from metrolab.files.tables.rows import Headed, Layout, Row
from metrolab.files.tables.vocabulary import Meaning, Vocabulary, Word, entries, squeezed, usual


@dataclass(frozen=True)
class Field:
    name: str
    unit: str | None
    headed: Headed
    is_whole: bool
    # Its cell is what makes a row a reading; a face or a direction alone does not.
    is_reading: bool
    # Whether its column must be there, and whether each of its cells must be filled.
    is_needed: bool
    is_filled: bool
    choices: tuple[str, ...]

    @property
    def groups(self) -> bool:
        return self.headed.groups


def _marks(row_type: type[Row], name: str) -> list[object]:
    declared = row_type.model_fields[name]
    return [*declared.metadata, *nested_types(declared.annotation)]


def is_headed(row_type: type[Row], name: str) -> bool:
    return any(isinstance(mark, Headed) for mark in _marks(row_type, name))


def _field(row_type: type[Row], name: str, layout: Layout) -> Field:
    declared, marks = row_type.model_fields[name], _marks(row_type, name)
    headed = next((mark for mark in marks if isinstance(mark, Headed)), Headed())
    is_filled = declared.is_required() or name in layout.filled
    return Field(
        name,
        unit_of(row_type, name),
        headed,
        is_whole=any(mark is int for mark in marks),
        is_reading=headed.is_reading or (any(mark is float for mark in marks) and not headed.groups),
        is_needed=is_filled or name in layout.present,
        is_filled=is_filled,
        choices=tuple(str(word) for mark in marks if get_origin(mark) is Literal for word in get_args(mark)),
    )


class Wanted:
    """A row type and a layout, as the search for a table needs them."""

    def __init__(self, row_type: type[Row], layout: Layout) -> None:
        self.layout = layout
        self.fields = {name: _field(row_type, name, layout) for name in row_type.model_fields}
        self.units = {field.unit for field in self.fields.values() if field.unit}
        self.needed = [name for name, field in self.fields.items() if field.is_needed]
        self.readings = [name for name, field in self.fields.items() if field.is_reading] or list(self.fields)
        known = dict(usual().known)
        for name, field in self.fields.items():
            known |= entries(field.headed.names, Word(Meaning.FIELD, name))
            for value, names in field.headed.values.items():
                known |= entries(f"{value}, {names}", Word(Meaning.VALUE, name, value))
        for name, values in layout.values.items():
            known |= {squeezed(value): Word(Meaning.VALUE, name, value) for value in values}
        for name in self.fields:
            known |= entries(name, Word(Meaning.FIELD, name))
        self.vocabulary = Vocabulary(known)

    def choice(self, name: str, cell: str) -> str:
        """The fixed word that a cell stands for; or the cell itself, if it is no other name for one."""
        words = self.vocabulary.words(cell)
        values = {word.value for word in words if word.meaning is Meaning.VALUE and word.field == name}
        return values.pop() if len(values) == 1 and self.vocabulary.is_all_known(cell) else cell

    def number_in(self, name: str, cell: str) -> str | None:
        """The number in the likes of "第二测回", "Face 7" or "#3", for this field."""
        words = self.vocabulary.words(cell)
        numbers = [word.value for word in words if word.meaning is Meaning.ORDINAL]
        fits = all(
            word.meaning in (Meaning.ORDINAL, Meaning.PLAIN, Meaning.INDEX) or word.field == name
            for word in words
        )
        return numbers[0] if len(numbers) == 1 and fits else None
