"""Reads the cells of the chosen rows and columns, exactly or not at all."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from statistics import fmean

from metrolab.errors import InputError
from metrolab.files.places import in_column
from metrolab.files.sheets.sheet import Place
from metrolab.files.tables.body import Reason
from metrolab.files.tables.cells import is_blank, is_failure, is_figure
from metrolab.files.tables.headings import SEXAGESIMAL, level_of, unit_for
from metrolab.files.tables.view import Block, Source, View, sources_of
from metrolab.files.tables.wanted import Field
from metrolab.files.tables.wording import AND
from metrolab.files.tables.writing import FORMULA
from metrolab.messages import Message, code_of, combined, joined, plain, verbatim
from metrolab.units.numbers import normalise, parse_number, shows_decimal_comma
from metrolab.units.quantities import conversion, is_any_unit, normalise_around_units, parse_quantity

_STATED_UNIT = re.compile(
    r"(?:\bunits?|einheit|单位|(?:values|werte|maße|angaben|dimensions) in)\W*?([^\s,;:=()|]+)"
)
_UNIT_OF_A_CAPTION = re.compile(r"(?:\bin |[(\[])((?:sq )?[^\s()\[\]]{2,})(?=[)\]]|$)")
_NOT_CALCULATED = Message(
    "tables.not_calculated",
    "the cell holds a formula that was never calculated. Open the workbook, recalculate "
    "it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it",
)
# A long log has the same few values again and again.
_quantity = lru_cache(5000)(parse_quantity)


def _words(cell: str) -> str:
    if re.fullmatch("[！-～]+", cell):
        # Only if all of it is full-width: a Chinese file's name may really have such brackets.
        return unicodedata.normalize("NFKC", cell)
    return cell[1:] if cell[0] == "'" and FORMULA.match(cell[1:]) else cell


def _as_shown(problem: str) -> str:
    """Takes the "e0" off a workbook's number that a message quotes, since nobody sees it in the spreadsheet."""
    text = re.sub(r"(?<=\d)e0'", "'", plain(problem))
    if not isinstance(problem, Message):
        return text
    arguments = {
        name: value if isinstance(value, Message) else re.sub(r"(?<=\d)e0$", "", value)
        for name, value in problem.arguments.items()
    }
    return Message.restored(text, problem.id, arguments)


def _with_advice(problem: str, field: Field) -> str:
    """Adds to a problem with a unit what else can be done about it in a table."""
    code = code_of(problem)
    if code == "units.no_unit":
        advice = Message(
            "tables.unit_in_header",
            "or put it in the header: {name} ({unit})",
            name=field.name,
            unit=field.unit,
        )
        problem = combined("{problem}, {advice}", problem=problem, advice=advice)
    if code in ("units.no_unit", "units.wrong_unit") and field.unit == "deg":
        advice = Message("tables.packed_unit", "For packed angles such as 30.00031, the unit is dms")
        problem = combined("{problem}. {advice}", problem=problem, advice=advice)
    return problem


class Values:
    """The readings of one table, as the values of its row type's fields."""

    def __init__(self, view: View, blocks: list[Block], where: Callable[[int], str]) -> None:
        table, body, wanted = view.table, view.body, view.wanted
        self._table, self._body, self._wanted, self._where = table, body, wanted, where
        self._blocks, self._runs_on, self.sources = blocks, view.runs_on, sources_of(blocks)
        measured = [source for source in self.sources if wanted.fields[source.field].unit]
        self.units = {source.heading.column: self._unit(source) for source in measured}
        cells = [table.cell(row, at) for row in body.rows for source in measured for at in source.columns]
        if not any("." in cell for cell in cells):
            # Readings such as 124,754 leave the comma open, and a mean below them may settle it.
            cells += [cell for row in body.left_out for cell in table.sheet.rows[row] if is_figure(cell)]
        self._has_comma = any("," in cell and shows_decimal_comma(cell) for cell in cells)
        self._carried = {s.heading.column: self._carried_down(s) for s in self.sources}
        # Single readings that were left out of rows that have others.
        self.struck: list[Place] = []

    def _refusal(self, row: int, name: str, problem: str) -> InputError:
        return InputError(
            combined("{place}: {problem}.", place=in_column(self._where(row), name), problem=problem)
        )

    def _unit(self, source: Source) -> str | None:
        """The unit of a column's bare numbers: from its heading, else from above the table, else from the job."""
        heading, table = source.heading, self._table
        held_in = self._wanted.fields[source.field].unit or ""
        if source.parts:
            return None
        written = [level.unit for text in heading.levels if (level := level_of(text, self._wanted)).unit]
        units = [unit_for(unit, held_in) or unit for unit in written or filter(None, [heading.unit])]
        try:
            sizes = {conversion(unit, held_in) for unit in units if is_any_unit(unit)}
        except ValueError as error:
            raise self._refusal(table.header[0], source.field, str(error)) from None
        if len(sizes) > 1:
            problem = Message(
                "tables.two_units", "has two units, {units}", units=joined(AND, map(verbatim, units))
            )
            raise self._refusal(table.header[-1], source.field, problem)
        if units or heading.odd_unit:
            return units[-1] if units else heading.odd_unit
        return self._stated_above(held_in) or self._wanted.layout.units.get(source.field)

    def _stated_above(self, held_in: str) -> str | None:
        """Finds a unit that stands above the table, as in "Unit: mm"."""
        text = normalise_around_units(
            " | ".join(" ".join(cells[:30]) for cells in self._table.titles[-6:]), [held_in]
        )
        stated = {unit for written in _STATED_UNIT.findall(text) if (unit := unit_for(written, held_in))}
        # A caption such as "Area in cm²" or "Centres (mm)" says it too. Two that disagree give no unit.
        caption = normalise_around_units(
            " ".join(cell for cells in self._table.titles[-1:] for cell in cells[:30]), [held_in]
        )
        if not re.search(r"\d ?(in\b|[(\[])", caption):
            stated |= {
                unit
                for written in _UNIT_OF_A_CAPTION.findall(caption)
                if (unit := unit_for(written, held_in))
            }
        # A table may have whole angles and small ones, so the size of the unit shows which it is meant for.
        if held_in == "deg":
            stated = {unit for unit in stated if not is_any_unit(unit) or conversion(unit, "deg") > 0.1}
        elif held_in == "arcsec":
            stated = {unit for unit in stated if is_any_unit(unit) and conversion(unit, "deg") < 0.1}
        return stated.pop() if len(stated) == 1 else None

    def _carried_down(self, source: Source) -> dict[int, str]:
        """A group's name is often written only in its first row, and merged cells are saved so as text."""
        rows, column = self._body.rows, source.heading.column
        cells = [self._table.cell(row, column) for row in rows[:2]]
        if not self._wanted.fields[source.field].groups or len(cells) < 2 or not cells[0] or cells[1]:
            return {}
        carried, last = {}, ""
        for row in self._table.below:
            if self._body.left_out.get(row) is not Reason.COMMENT:
                carried[row] = last = self._table.cell(row, column) or last
        return carried

    def readings(self) -> list[tuple[int, dict[str, float | str]]]:
        """Gives each reading, with the number of its row."""
        blocks, rows = self._blocks, self._body.rows
        if self._runs_on:
            places = [(row, block) for block in blocks for row in rows]
        else:
            places = [(row, block) for row in rows for block in blocks]
        own = {id(block): self._own_columns(block) for block in blocks}
        return [
            (row, self._reading(row, block)) for row, block in places if self._is_there(row, own[id(block)])
        ]

    def _own_columns(self, block: Block) -> list[int]:
        """The columns of readings that this block does not share with all the others."""
        uses = Counter(s for each in self._blocks for found in each.sources.values() for s in found)
        readings = [
            s for name, found in block.sources.items() if name in self._wanted.readings for s in found
        ]
        own = [s for s in readings if uses[s] < len(self._blocks)] or readings
        return [column for source in own for column in source.columns]

    def _is_there(self, row: int, columns: list[int]) -> bool:
        sheet = self._table.sheet
        if sheet.struck:
            struck = [
                Place(row, at) for at in columns if Place(row, at) in sheet.struck and sheet.cell(row, at)
            ]
            if struck:
                self.struck += struck
                return False
        return len(self._blocks) == 1 or any(
            not is_blank(sheet.cell(row, at)) or Place(row, at) in sheet.uncalculated for at in columns
        )

    def _reading(self, row: int, block: Block) -> dict[str, float | str]:
        values: dict[str, float | str] = {**self._body.groups.get(row, {}), **block.groups}
        for name, sources in block.sources.items():
            own = self._wanted.fields[name]
            try:
                found = [value for source in sources if (value := self._value(row, source)) is not None]
                if not found and own.is_filled:
                    raise ValueError(Message("tables.empty_cell", "the cell is empty"))
                if found:
                    values[name] = found[0] if len(found) == 1 else _mean(found, own.unit)
            except ValueError as error:
                raise self._refusal(row, name, _with_advice(_as_shown(str(error)), own)) from None
        return values

    def _value(self, row: int, source: Source) -> float | str | None:
        table, own, column = self._table, self._wanted.fields[source.field], source.heading.column
        if table.sheet.uncalculated and any(
            Place(row, at) in table.sheet.uncalculated for at in source.columns
        ):
            raise ValueError(_NOT_CALCULATED)
        if source.parts:
            return self._angle(row, source)
        cell = table.cell(row, column) or self._carried[column].get(row, "")
        if own.headed.values and (choice := self._wanted.choice(own.name, cell)) != cell:
            return choice
        if not cell or (is_blank(cell) and (own.unit or own.is_whole)):
            return None
        if own.unit and self._wanted.layout.is_log and is_failure(cell):
            return None  # the logger says itself that it had no value
        if own.unit is None:
            return self._whole(cell, own.name) if own.is_whole else _words(cell)
        implied = table.cell(row, source.unit_column) if source.unit_column is not None else None
        if (implied := implied or self.units[column]) == SEXAGESIMAL:
            if re.fullmatch(r"[+-]?\d+[.,]\d*[1-9]\d*(e0)?|\d{4,}", cell):
                raise ValueError(
                    Message(
                        "tables.decimal_or_packed",
                        "'{text}' may be decimal or packed; write it like 30 00 03.0, or head it (dms)",
                        text=cell,
                    )
                )
            implied = "deg"
        return _quantity(cell, own.unit, implied=implied, decimal_comma=self._has_comma)

    def _whole(self, cell: str, name: str) -> str:
        if cell.isdecimal() or not re.search(r"[^\W\de]|#", cell):
            return _words(cell).removesuffix(".")
        return self._wanted.number_in(name, cell) or _words(cell)

    def _angle(self, row: int, source: Source) -> float | None:
        cells = [normalise(self._table.cell(row, column)).rstrip("°'\"度分秒 ") for column in source.columns]
        if all(map(is_blank, cells)):
            return None
        if not all(cells):
            raise ValueError(
                Message(
                    "tables.empty_part_of_angle",
                    "one of the cells of its degrees, minutes and seconds is empty",
                )
            )
        numbers = [parse_number(cell, decimal_comma=self._has_comma) for cell in cells]
        if any(number.denominator != 1 for number in numbers[:-1]) or any(abs(n) >= 60 for n in numbers[1:]):
            raise ValueError(
                Message(
                    "tables.not_an_angle",
                    "'{text}' is no angle in degrees, minutes and seconds",
                    text=" ".join(cells),
                )
            )
        held_in = self._wanted.fields[source.field].unit or ""
        parts = [
            number * conversion(unit, held_in)
            for number, (_, unit) in zip(numbers, source.parts, strict=True)
        ]
        if not cells[0].startswith("-"):
            # 30 00 −1.2 is the lab's short way of writing 29 59 58.8.
            if any(number < 0 for number in numbers[1:-1]) and numbers[-1] > 0:
                return float(parts[0] + parts[1] - parts[2])
            return float(sum(parts, Fraction(0)))
        return -float(sum(map(abs, parts), Fraction(0)))

    def last_digit(self, source: Source) -> float | None:
        """What the last decimal is worth, if every cell of a column has the same number of them."""
        column, held_in = source.heading.column, self._wanted.fields[source.field].unit
        unit = self.units.get(column)
        if not (unit and held_in and is_any_unit(unit)):
            return None
        found = (re.fullmatch(r"[+-]?\d+[.,](\d+)", self._table.cell(row, column)) for row in self._body.rows)
        decimals = {len(match[1]) if match else 0 for match in found}
        if len(decimals) > 1 or 0 in decimals:
            return None
        return float(conversion(unit, held_in) / 10 ** decimals.pop())


def _mean(found: list[float | str], unit: str | None) -> float:
    if unit is None:
        raise ValueError(Message("tables.in_several_columns", "stands in several columns"))
    values = [float(value) for value in found]
    if unit != "deg":
        return fmean(values)
    # 359°59′59″ and 0°00′01″ are two seconds apart.
    return float(values[0] + fmean((value - values[0] + 180) % 360 - 180 for value in values))
