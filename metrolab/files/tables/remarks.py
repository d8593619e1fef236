"""What people write beside and below their readings, where it bears on whether a reading counts."""

import re
from collections import Counter
from collections.abc import Iterator

from metrolab.errors import InputError
from metrolab.files.tables import usual_words
from metrolab.files.tables.account import ranges, shown
from metrolab.files.tables.body import Reason
from metrolab.files.tables.cells import is_blank, is_day, is_figure
from metrolab.files.tables.headings import Heading
from metrolab.files.tables.view import View
from metrolab.files.tables.vocabulary import Meaning, has, is_one_of, mentions, usual
from metrolab.messages import Message
from metrolab.units.dates import day_and_clock

_SIGNS = {"+", "-", "−", "–", "＋", "－", "正", "负"}
_HALVES_OF_A_DAY = "am, pm, 上午, 下午, vormittag, nachmittag, vormittags, nachmittags"  # no message
_MOST_QUOTED = 3


def _require_no_part_of_a_value(view: View, heading: Heading, reading_columns: set[int]) -> None:
    cells, place = {cell for cell in view.cells(heading.column) if cell}, view.table.named(heading)
    # A dash alone may only fill an unused field.
    is_before_a_reading = heading.column + 1 in reading_columns and not all(view.cells(heading.column))
    if cells and cells <= _SIGNS and (is_before_a_reading or not all(map(is_blank, cells))):
        raise InputError(
            Message(
                "tables.signs_apart",
                "{where}: {column} holds signs. Write each sign in the cell of its number.",
                where=view.where,
                column=place,
            )
        )
    if view.wanted.layout.is_log and cells and all(is_one_of(cell, _HALVES_OF_A_DAY) for cell in cells):
        raise InputError(
            Message(
                "tables.half_of_day",
                "{where}: {column} says which half of the day it is. Write the times from 0:00 to 23:59.",
                where=view.where,
                column=place,
            )
        )


def _days_warning(view: View, heading: Heading) -> str | None:
    """Readings of several days may be an old calibration's and a new one's."""
    layout = view.wanted.layout
    days = list(dict.fromkeys(day_and_clock(cell)[0] for cell in view.filled(heading.column) if is_day(cell)))
    if len(days) < 2:
        return None
    found = Message(
        "tables.several_days",
        "{column} has several days, such as {first} and {second}",
        column=view.table.named(heading),
        first=days[0],
        second=days[1],
    )
    if layout.is_log:
        raise InputError(
            Message(
                "tables.log_of_several_days",
                "{where}: {days}. Head it 'date', or delete it if the readings are of one day.",
                where=view.where,
                days=found,
            )
        )
    if layout.repeats:
        raise InputError(
            Message(
                "tables.repeats_of_several_days",
                "{where}: {days}. Keep the readings of one; or delete that column if all count.",
                where=view.where,
                days=found,
            )
        )
    return Message(
        "tables.all_days_read",
        "In {file}, {days}. The readings of all were read.",
        file=view.file,
        days=found,
    )


def _remarks_warning(view: View, heading: Heading) -> str | None:
    """No list has every word for a bad reading. So any text that sets some rows apart is quoted."""
    cells = dict(zip(view.body.rows, view.cells(heading.column), strict=True))
    texts = {row: cell for row, cell in cells.items() if not is_blank(cell) and not is_figure(cell)}
    counts = Counter(texts.values())
    are_names = (
        len(texts) > 0.8 * len(cells)
        and len(counts) > 0.8 * len(texts)
        and heading.holds is not Meaning.REMARK
    )
    if are_names or (len(counts) == 1 and len(texts) == len(cells)) or any(map(is_day, counts)):
        return None
    odd = {
        row: text
        for row, text in texts.items()
        if not is_one_of(text, f"{usual_words.HARMLESS}, {usual_words.START_OR_END}")
        # A label with its own number beside it belongs to a note at the side of the table.
        and (heading.levels or not is_figure(view.table.cell(row, heading.column + 1)))
    }
    if not odd:
        return None
    quoted = ", ".join(f"'{shown([text])}'" for text in list(dict.fromkeys(odd.values()))[:_MOST_QUOTED])
    return Message(
        "tables.remarks_read",
        "In {file}, readings with a remark in {column} were read like the others: {remarks}, at {rows}.",
        file=view.file,
        column=view.table.named(heading),
        remarks=quoted,
        rows=ranges(odd, view.table.row_name),
    )


def _footnote_warnings(view: View) -> Iterator[str]:
    table = view.table
    lines = [
        *table.titles[-3:],
        *(table.sheet.rows[row] for row, why in view.body.left_out.items() if why is Reason.TEXT),
    ]
    if table.whole_sheet is not None:
        last = max(heading.column + 1 for heading in table.headings)
        lines += [cells for row, cells in table.whole_sheet.rows.items() if last < row <= last + 5]
    for text in (cell for cells in lines for cell in cells if cell):
        if mentions(text, usual_words.BOILERPLATE):
            continue
        if mentions(text, usual_words.VOID) and has(
            usual().words(re.sub(r"^\W*\d+[.)]", "", text)), Meaning.ORDINAL
        ):
            raise InputError(
                Message(
                    "tables.note_about_void",
                    "{where}: the note '{note}' says that a reading is void. Delete that reading, or "
                    "write 'void' beside it; then delete the note.",
                    where=view.where,
                    note=shown([text]),
                )
            )
        if mentions(text, f"{usual_words.VOID}, {usual_words.DOUBTFUL}"):
            yield Message(
                "tables.note_ignored",
                "In {file}, the note '{note}' was not acted on.",
                file=view.file,
                note=shown([text]),
            )


def remark_warnings(view: View, used: set[int]) -> list[str]:
    """Raises InputError where a column that is not read could change what the readings mean."""
    warnings = [] if view.wanted.layout.is_log else list(_footnote_warnings(view))
    for heading in view.headings:
        if heading.column in used or heading.column in (view.body.index, *view.body.marks):
            continue
        _require_no_part_of_a_value(view, heading, used.intersection(view.table.reading_columns))
        is_worked_out = heading.holds in (Meaning.NOMINAL, Meaning.MEAN, Meaning.DERIVED)
        remarks = None if view.wanted.layout.is_log or is_worked_out else _remarks_warning(view, heading)
        warnings += filter(None, [_days_warning(view, heading), remarks])
    return warnings
