"""What goes wrong only in text files: a decimal comma that parts cells, a ragged row, a file that is cut off."""

import re
from collections.abc import Callable

from metrolab.errors import InputError
from metrolab.files.sheets.delimited import CUT_SHORT, is_cut_short
from metrolab.files.tables.cells import is_figure
from metrolab.files.tables.header import Table
from metrolab.files.tables.wanted import Wanted
from metrolab.messages import Message, combined


def require_sound_text(table: Table, rows: list[int], wanted: Wanted, where: Callable[[int], str]) -> None:
    sheet = table.sheet
    with_figures = (row for row in table.below if sum(map(is_figure, sheet.rows[row][:2])) == 2)
    for row in sorted(sheet.ragged.intersection([*rows, *with_figures]) if sheet.ragged else ()):
        raise InputError(
            Message(
                "tables.ragged_row",
                "{where}: has another number of cells than the other lines. With only spaces between "
                "the columns, it is not clear which cell is which; part them with semicolons or tabs.",
                where=where(row),
            )
        )
    if sheet.delimiter in (",", "，"):
        _refuse_surplus(table, rows, wanted, where)
        _refuse_split_numbers(table, rows, wanted, where)
    if rows[-1] == sheet.unfinished and is_cut_short([sheet.rows[row][-1] for row in rows]):
        raise InputError(combined("{place}: {problem}", place=where(rows[-1]), problem=CUT_SHORT))


def _refuse_surplus(table: Table, rows: list[int], wanted: Wanted, where: Callable[[int], str]) -> None:
    # A split number pushes cells to the right. Surplus empty cells are harmless only if the last
    # column cannot be empty, since otherwise it could have swallowed the push.
    width = len(table.headings)
    last_is_needed = table.headings[-1].field in wanted.needed
    for row in rows:
        cells = table.sheet.rows[row]
        if any(cells[width:]) or (cells[width:] and not last_is_needed):
            raise InputError(
                Message(
                    "tables.too_many_cells",
                    "{where}: has {count} cells, but the header has {width}. With decimal commas, "
                    "separate the columns with semicolons.",
                    where=where(row),
                    count=len(cells),
                    width=width,
                )
            )


def _refuse_split_numbers(table: Table, rows: list[int], wanted: Wanted, where: Callable[[int], str]) -> None:
    """Where commas part the cells, the decimals of 49,4 can land in a spare column, and leave no surplus."""
    sheet = table.sheet
    measured = [
        each for each in table.headings if each.field and not each.holds and wanted.fields[each.field].unit
    ]
    has_points = any("." in sheet.cell(row, each.column) for row in rows for each in measured)
    for heading in measured:
        if heading.column + 1 == len(table.headings):
            continue
        after = table.headings[heading.column + 1]
        is_optional = (
            after.field is not None and after.field not in wanted.needed and after.field != heading.field
        )
        if (after.field or after.unit) and (not is_optional or wanted.fields[after.field or ""].groups):
            continue
        pairs = {row: (sheet.cell(row, heading.column), sheet.cell(row, after.column)) for row in rows}
        split = [
            row
            for row, (whole, rest) in pairs.items()
            if re.fullmatch(r"[+-]?\d+", whole) and re.fullmatch(r"\d+", rest)
        ]
        # Among points, a neighbour that holds figures in other rows too is a column in its own right.
        is_its_own = has_points and sum(rest[:1].isdigit() for _, rest in pairs.values()) > len(split)
        is_minutes = has_points and wanted.fields[heading.field or ""].unit == "deg" and not after.levels
        if split and not (is_its_own or is_minutes):
            whole, rest = pairs[split[0]]
            raise InputError(
                Message(
                    "tables.split_number",
                    "{where}, column '{field}': '{whole},{rest}' may be one number or two. Write "
                    "{whole}.{rest} or {whole}.0,{rest}; or separate the columns with semicolons.",
                    where=where(split[0]),
                    field=heading.field,
                    whole=whole,
                    rest=rest,
                )
            )
