"""Readings as a table that reads back to exactly the same readings."""

import csv
import io
import re
from collections.abc import Sequence

from metrolab.files.schema import unit_of
from metrolab.files.tables.rows import SIMULATED, Row

# What a spreadsheet would carry out. An apostrophe before it keeps it text, and is taken off again on reading.
FORMULA = re.compile(r"'*[\s]*[=+\-@]")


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
            [f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell for cell in cells]
        )
    return out.getvalue()
