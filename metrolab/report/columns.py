"""A table of the result, as a table of the certificate."""

from collections.abc import Mapping, Sequence
from typing import Any

from metrolab.analysis.rounding import fixed
from metrolab.report.model import Table


def columns_table(
    rows: Sequence[Mapping[str, Any]], columns: Mapping[str, tuple[str, int]], caption: str = ""
) -> Table:
    """Makes a certificate's table from the `rows` of one of the result's tables.

        columns_table(result["tables"]["errors"], {"error_um": ("Error (µm)", 2)}, "The error at each position.")

    `columns` gives the heading and the number of decimals for each key that is shown. A column that no row fills is
    left out.
    """
    shown = {key: column for key, column in columns.items() if any(row[key] is not None for row in rows)}

    def cell(value: str | float | None, decimals: int) -> str:
        return "–" if value is None else value if isinstance(value, str) else fixed(value, decimals)

    cells = [[cell(row[key], decimals) for key, (_, decimals) in shown.items()] for row in rows]
    words = sum(any(isinstance(row[key], str) for row in rows) for key in shown)
    abreast = 1 if len(shown) > 3 or len(rows) < 5 else 2 if len(shown) == 3 else 3
    return Table([heading for heading, _ in shown.values()], cells, words, caption, abreast)
