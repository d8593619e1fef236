"""Rows that sum up the readings above them, although no label says so."""

import re
from statistics import fmean, median, pstdev, stdev

from metrolab.files.sheets.sheet import Place, column_letter
from metrolab.files.tables.cells import decimals_of, size_of
from metrolab.files.tables.header import Table
from metrolab.files.tables.wanted import Wanted

_STATISTIC = re.compile(r"(?i)\b(AVERAGE\w*|MEDIAN|STDEV[\w.]*|VAR[\w.]*|MAXA?|MINA?|SUM|COUNTA?|SUBTOTAL)\(")
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d+):\.?\$?([A-Z]{1,3})\$?(\d+)")
_MOST_SUMMARIES = 6


def is_summary_formula(table: Table, row: int, column: int) -> bool:
    """Whether a cell takes a mean or the like over other readings of its own column."""
    formula = table.sheet.formulas.get(Place(row, column), "")
    if not _STATISTIC.search(formula) or "!" in formula:
        return False
    for first_letter, first_row, last_letter, last_row in _RANGE.findall(formula):
        if table.is_transposed and first_row == last_row == str(column + 1):
            return True
        is_own = first_letter == column_letter(column) or last_letter == column_letter(column)
        if not table.is_transposed and is_own and first_row != last_row:
            return True
    return False


def _statistic(value: float, above: list[float]) -> str | None:
    """Which figure of the readings above this value is, to the digits that it has."""
    digits = max(decimals_of(value), max(map(decimals_of, above)))
    figures = {  # no message
        "mean": fmean(above),
        "spread": stdev(above),
        "spread of all": pstdev(above),
        "range": max(above) - min(above),
        "sum": sum(above),
        "largest": max(above),
        "smallest": min(above),
        "median": median(above),
    }
    return next((name for name, figure in figures.items() if abs(value - figure) <= 0.51 * 10**-digits), None)


def _columns(table: Table, rows: list[int], wanted: Wanted) -> list[list[float | None]]:
    columns = []
    for column in table.reading_columns:
        unit = wanted.fields[table.headings[column].field or ""].unit
        sizes = [size_of(table.sheet.cell(row, column), unit) for row in rows] if unit else []
        if sizes and None not in sizes[:3]:
            columns.append(sizes)
    return columns


def may_end_in_its_mean(table: Table, rows: list[int], wanted: Wanted) -> bool:
    """Whether the last row hits the mean of the others more closely than a reading is likely to."""
    chance = 1.0
    for sizes in _columns(table, rows, wanted) if len(rows) > 3 else ():
        above = [size for size in sizes[:-1] if size is not None]
        if sizes[-1] is None or _statistic(sizes[-1], above) != "mean":
            return False
        digit = 10 ** -max(map(decimals_of, above))
        chance *= min(1, 0.4 * digit / (stdev(above) or digit / 10))
    return chance < 0.01


def unlabelled_summaries(table: Table, rows: list[int], index: int | None, wanted: Wanted) -> list[int]:
    """The last rows, if each is a figure of those above and something sets them apart.

    A reading often equals the mean of the others by chance, so that alone is not enough.
    """
    columns = _columns(table, rows, wanted)
    for count in range(min(_MOST_SUMMARIES, len(rows) - 3), 0, -1):
        kinds: set[str | None] = set()
        stands_out = False
        for sizes in columns:
            above = [size for size in sizes[:-count] if size is not None]
            last = [size for size in sizes[-count:] if size is not None]
            if not last:
                continue
            found = [_statistic(size, above) for size in last]
            kinds |= set(found) if len(set(found)) == len(found) else {None}
            finest = max(map(decimals_of, above))
            stands_out |= decimals_of(last[0]) > finest > 0 and found[0] == "mean"
            stands_out |= (
                any(not 0.5 * min(above) < size < 2 * max(above) for size in last) and min(above) > 0
            )
        is_unnumbered = index is not None and not any(table.cell(row, index) for row in rows[-count:])
        is_apart = rows[-count] - 1 not in table.sheet.rows
        if kinds and None not in kinds and (stands_out or is_unnumbered or is_apart):
            return rows[-count:]
    return []
