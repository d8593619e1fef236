"""Tables that run across the page, with their headings down the left."""

from dataclasses import replace
from itertools import pairwise

from metrolab.files.sheets.sheet import MOST_COLUMNS, Sheet
from metrolab.files.tables.cells import is_figure
from metrolab.files.tables.header import Search, Table
from metrolab.files.tables.vocabulary import usual
from metrolab.files.tables.wanted import Wanted


def _label(cells: list[str], wanted: Wanted) -> tuple[str, ...] | None:
    """The first cells of a line that has a run of values. A form's pairs of label and value have none."""
    start = next((at for at, pair in enumerate(pairwise(cells)) if all(map(is_figure, pair))), None)
    if start is not None:
        return tuple(cells[:start]) or None
    texts = [cell for cell in cells if cell]
    names = [name for name in wanted.vocabulary.fields_in("".join(texts[:1])) if name not in wanted.readings]
    return (texts[0],) if names and len(texts) > 2 and not texts[0].endswith((":", "：")) else None


def _bands(sheet: Sheet, wanted: Wanted) -> list[list[int]]:
    """Each run of such lines. Where a label comes again, the table goes on in a new band."""
    bands: list[list[int]] = []
    labels: list[tuple[str, ...]] = []
    for row, cells in sheet.rows.items():
        if (label := _label(cells, wanted)) is None:
            continue
        if not bands or bands[-1][-1] != row - 1 or (label == labels[0] and any(label) and labels[1:]):
            bands.append([])
            labels = []
        bands[-1].append(row)
        labels.append(label)
    return bands


def tables_across(sheet: Sheet, wanted: Wanted) -> list[Table]:
    if sheet.height > MOST_COLUMNS:
        return []
    tables, end_of_last = [], 0
    for band in _bands(sheet, wanted):
        # Words over the values say what each column is: a repeat, a mean, or the nominal value.
        start = len(_label(sheet.rows[band[0]], wanted) or ())
        over = [cell for cell in sheet.rows.get(band[0] - 1, [])[start:] if cell]
        if (
            len(over) > 1
            and band[0] - 1 > end_of_last
            and 2 * sum(map(usual().is_all_known, over)) > len(over)
        ):
            band.insert(0, band[0] - 1)
        merges = [merge for merge in sheet.merges if merge.first.row in band]
        own = replace(sheet, rows={row: sheet.rows[row] for row in band}, merges=merges)
        for table in Search(own.transposed(), wanted).tables():
            table.titles = [cells for row, cells in sheet.rows.items() if end_of_last < row < band[0]]
            table.whole_sheet = sheet
            if table.filled_rows > 1:
                tables.append(table)
        end_of_last = band[-1]
    return tables
