"""Collecting a workbook's cells into a Sheet, within the limits, and in the same way for every format."""

from bisect import bisect_left, bisect_right
from enum import Enum, auto
from itertools import islice

from metrolab.files.sheets.false_zeros import cannot_be_zero
from metrolab.files.sheets.sheet import MOST_COLUMNS, MOST_ROWS, Merge, Place, Sheet
from metrolab.messages import Message

# A few bytes can stand for very many cells.
MOST_CELLS = 20_000_000
_ZEROS_TO_CHECK = 200


class Refusal(Exception):
    """A file is sound, but is not read. The text gives the cause and the cure, to follow the file's name."""


class Trust(Enum):
    """Which of the values that are stored for formulas can be believed."""

    ALL = auto()
    # The file asks to be calculated. Any result but zero shows that it has been.
    UNLESS_ALL_ZERO = auto()
    # Its writer calculates nothing, and stores zero wherever it was not told the result.
    ALL_BUT_ZEROS = auto()
    # Calculation was switched off, so any value may be out of date.
    NONE = auto()


# What a formula has stored: None if nothing.
Stored = float | str | None


def _within(spans: list[tuple[int, int]], last: int) -> set[int]:
    found: set[int] = set()
    done = -1
    for start, end in sorted(spans):
        found.update(range(max(start, done + 1), min(end, last) + 1))
        done = max(done, end)
    return found


class SheetBuilder:
    def __init__(self, name: str | None, *, hidden: bool = False) -> None:
        self.sheet = Sheet(name, hidden=hidden)
        self._results: dict[Place, Stored] = {}
        self._hidden_rows: list[tuple[int, int]] = []
        self._hidden_columns: list[tuple[int, int]] = []
        self._cells = 0

    def _refuse_more_than(self, limit: str) -> Refusal:
        if self.sheet.name:
            return Refusal(
                Message(
                    "workbook.sheet_too_large",
                    "the sheet '{name}' has more than the limit of {limit}. Save the readings in a smaller file.",
                    name=self.sheet.name,
                    limit=limit,
                )
            )
        return Refusal(
            Message(
                "workbook.too_large",
                "has more than the limit of {limit}. Save the readings in a smaller file.",
                limit=limit,
            )
        )

    def _row_reaching(self, place: Place) -> list[str]:
        if place.row < 1 or place.column < 0:
            raise ValueError(Message("workbook.cell_outside", "a cell lies outside its sheet"))
        row = self.sheet.rows.setdefault(place.row, [])
        if (missing := place.column + 1 - len(row)) > 0:
            row.extend([""] * missing)
            self._cells += missing
            if len(self.sheet.rows) > MOST_ROWS:
                raise self._refuse_more_than(
                    Message("workbook.rows", "{most_rows} rows", most_rows=MOST_ROWS)
                )
            if self._cells > MOST_CELLS:
                raise self._refuse_more_than(
                    Message("workbook.cells", "{most_cells} cells", most_cells=MOST_CELLS)
                )
        return row

    def put(self, place: Place, text: str, *, struck: bool = False) -> None:
        if not text:
            return
        if place.column >= MOST_COLUMNS:
            # A stray cell far to the right does no harm, but a table must not lose its end.
            if len(self.sheet.rows.get(place.row, ())) == MOST_COLUMNS:
                raise self._refuse_more_than(
                    Message("workbook.columns", "{most_columns} columns", most_columns=MOST_COLUMNS)
                )
            return
        self._row_reaching(place)[place.column] = text
        if struck:
            self.sheet.struck.add(place)

    def put_formula(self, place: Place, formula: str, stored: Stored) -> None:
        """Notes that a cell is calculated. `formula` is empty if its text is not known."""
        if place.column < MOST_COLUMNS:
            self._results[place] = stored
            if formula:
                self.sheet.formulas[place] = formula.removeprefix("=")

    def merge(self, first: Place, last: Place) -> None:
        if last.row >= first.row and last.column >= first.column and first.column < MOST_COLUMNS:
            last = Place(last.row, min(last.column, MOST_COLUMNS - 1))
            if last != first:
                self.sheet.merges.append(Merge(first, last))

    def hide_rows(self, first: int, last: int) -> None:
        self._hidden_rows.append((first, last))

    def hide_columns(self, first: int, last: int) -> None:
        self._hidden_columns.append((first, last))

    def _has_false_zero(self) -> bool:
        """One zero that is plainly wrong shows that the others are placeholders too."""
        zeros = (formula for place, formula in self.sheet.formulas.items() if self._results[place] == 0)
        return any(cannot_be_zero(formula, self.sheet) for formula in islice(zeros, _ZEROS_TO_CHECK))

    def _uncalculated(self, trust: Trust) -> set[Place]:
        if trust is Trust.NONE:
            return set(self._results)
        placeholders: tuple[Stored, ...] = (None, 0, "0")
        all_zero = all(stored in (*placeholders, "") for stored in self._results.values())
        is_suspect = trust is Trust.ALL_BUT_ZEROS or (trust is Trust.UNLESS_ALL_ZERO and all_zero)
        if not is_suspect and not self._has_false_zero():
            placeholders = (None,)
        return {place for place, stored in self._results.items() if stored in placeholders}

    def _empty_covered_cells(self) -> None:
        """A cell can keep its value under a merge, where nobody sees it."""
        sheet = self.sheet
        numbers = sorted(sheet.rows)
        for first, last in sheet.merges:
            for number in numbers[bisect_left(numbers, first.row) : bisect_right(numbers, last.row)]:
                row = sheet.rows[number]
                for column in range(first.column, min(last.column + 1, len(row))):
                    if (place := Place(number, column)) != first:
                        row[column] = ""
                        sheet.struck.discard(place)
                        sheet.uncalculated.discard(place)
                        sheet.formulas.pop(place, None)

    def finish(self, trust: Trust = Trust.ALL) -> Sheet:
        sheet = self.sheet
        sheet.uncalculated = self._uncalculated(trust)
        # Such a formula keeps its place in the row, so that a reading cannot go missing unnoticed.
        for place in sheet.uncalculated:
            self._row_reaching(place)[place.column] = ""
        self._empty_covered_cells()
        for number, row in sheet.rows.items():
            while row and not row[-1] and (number, len(row) - 1) not in sheet.uncalculated:
                row.pop()
        sheet.rows = {number: row for number, row in sorted(sheet.rows.items()) if row}
        last_row = sheet.height
        if last_row > MOST_CELLS:
            raise ValueError(Message("workbook.cell_outside", "a cell lies outside its sheet"))
        sheet.hidden_rows = _within(self._hidden_rows, last_row)
        sheet.hidden_columns = _within(self._hidden_columns, sheet.width - 1)
        return sheet
