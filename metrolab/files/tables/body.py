"""Sorts the rows below a header into readings and the rest, each of the rest with its reason."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from itertools import pairwise

from metrolab.errors import InputError
from metrolab.files.sheets.sheet import Place
from metrolab.files.tables import usual_words
from metrolab.files.tables.account import shown
from metrolab.files.tables.cells import (
    is_blank,
    is_comment,
    is_day,
    is_failure,
    is_figure,
    is_summary_label,
    may_name_a_group,
    whole_number,
)
from metrolab.files.tables.header import Table, caption_groups
from metrolab.files.tables.rows import SIMULATED, SUPERSEDED
from metrolab.files.tables.summaries import is_summary_formula, may_end_in_its_mean, unlabelled_summaries
from metrolab.files.tables.vocabulary import Meaning, Word, has, is_one_of, mentions, usual
from metrolab.files.tables.wanted import Wanted
from metrolab.messages import Message


class Reason(Enum):
    """Why a row was left out. Each value says it to people."""

    HIDDEN = Message("tables.hidden", "hidden")
    STRUCK = Message("tables.struck_through", "struck through")
    VOID = Message("tables.marked_void", "marked as void")
    SUMMARY = Message("tables.summary", "a summary, or no measured value")
    COMMENT = Message("tables.comment", "a comment")
    TEXT = Message("tables.text_row", "text")
    EMPTY = Message("tables.empty_row", "no reading in it")
    ANOTHER_TABLE = Message("tables.under_other_headings", "under other headings")
    ABOVE_THE_HEADER = Message("tables.above_header", "above the header")
    BELOW_THE_TABLE = Message("tables.in_another_table", "part of another table")


@dataclass
class Body:
    """The rows below a header, sorted. `groups` has, for a row under a caption, what that caption says."""

    rows: list[int] = field(default_factory=list)
    groups: dict[int, dict[str, str]] = field(default_factory=dict)
    left_out: dict[int, Reason] = field(default_factory=dict)
    # Those of the rows left out that someone could have taken for readings.
    notable: set[int] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    # The column that numbers the rows.
    index: int | None = None
    # The columns `simulated` and `superseded` of a table that metrolab exported.
    marks: list[int] = field(default_factory=list)


def _index_column(table: Table, wanted: Wanted) -> int | None:
    """Finds the column that numbers the rows: one that says so, or one without a known heading that counts up."""
    first = min(table.reading_columns)
    for heading in table.headings[:first]:
        if heading.holds is Meaning.INDEX or (heading.field is None and heading.holds is None):
            numbers = [whole_number(table.sheet.cell(row, heading.column)) for row in table.below[:30]]
            counted = [number for number in numbers if number is not None]
            steps = sum(later == earlier + 1 for earlier, later in pairwise(counted))
            if 2 * steps >= len(counted) > 1 and 2 * len(counted) > min(table.filled_rows, 30):
                return heading.column
    return None


def _is_form_label(text: str) -> bool:
    """Whether it is a label of a form, such as "Operator:", "Datum" or "END"."""
    return text.endswith((":", "：")) or has(usual().words(text)[:4], Meaning.REMARK, Meaning.UNIT)


def _void_answers(heading: str) -> str | None:
    """Under "Valid?" a no marks a reading as void, and under "Void?" a yes or a cross does."""
    name = re.sub(r"是否|[(（\[].*", "", heading)
    if is_one_of(name, usual_words.VOID) and name.lower() != SUPERSEDED:
        return f"{usual_words.YES}, x"
    return usual_words.NO if is_one_of(name, usual_words.VALID) else None


class _Sorter:
    def __init__(self, table: Table, wanted: Wanted, where: Callable[[int], str], file: str) -> None:
        self.table, self.wanted, self.sheet, self.where, self.file = table, wanted, table.sheet, where, file
        self.body = Body(index=_index_column(table, wanted))
        used = [each for each in table.headings if each.field and not each.holds]
        self.fields = {each.column: wanted.fields[each.field or ""] for each in used}
        self.readings = table.reading_columns
        self.first_reading, self.last_reading = min(self.readings), max(self.readings)
        self.others = [column for column, each in self.fields.items() if each.name not in wanted.readings]
        # By column: the answers that mean that a reading does not count.
        self.void_answers = {
            each.column: answers
            for each in table.headings
            if not each.field and (answers := _void_answers(each.text))
        }
        self.body.marks = [
            each.column for each in table.headings if each.text.lower() in (SIMULATED, SUPERSEDED)
        ]
        # #3 is a row's number if no row has a plain one. Otherwise someone has put that row out of use.
        self.counts_with_signs = 0 not in self.readings and not any(
            is_figure(table.sheet.cell(row, 0)) for row in table.below[:50]
        )
        self.groups: dict[str, str] = {}
        # Since the last reading: a row of text, and whether that was another table's header.
        self.text_between: int | None = None
        self.has_ended = False

    def sort(self) -> Body:
        body = self.body
        for row in self.table.below:
            if (reason := self._reason(row)) is None:
                self._take(row)
            else:
                body.left_out[row] = reason
        if self.wanted.layout.repeats:
            for row in unlabelled_summaries(self.table, body.rows, body.index, self.wanted):
                body.rows.remove(row)
                body.left_out[row] = self._notably(row, Reason.SUMMARY)
            if may_end_in_its_mean(self.table, body.rows, self.wanted):
                body.warnings.append(
                    Message(
                        "tables.may_be_the_mean",
                        "In {file}, {line} was read, although it equals the mean of the readings before it. "
                        "Delete it if it is that mean.",
                        file=self.file,
                        line=self.table.line(body.rows[-1]),
                    )
                )
        self._require_numbers()
        return body

    def _notably(self, row: int, reason: Reason) -> Reason:
        """Notes the row for a warning if it has a number where readings stand, and returns the reason."""
        if any(is_figure(self.sheet.cell(row, column)) for column in self.readings):
            self.body.notable.add(row)
        return reason

    def _reason(self, row: int) -> Reason | None:
        """Gives the reason that this row is no reading, or None if it is one."""
        sheet, cells = self.sheet, self.sheet.rows[row]
        if is_comment(cells) and not (self.counts_with_signs and re.fullmatch(r"#\d+", cells[0])):
            return Reason.COMMENT
        if row in sheet.hidden_rows:
            return self._notably(row, Reason.HIDDEN)
        filled = [
            column
            for column in self.readings
            if not is_blank(sheet.cell(row, column)) or Place(row, column) in sheet.uncalculated
        ]
        if sheet.struck and self._is_struck(row, filled):
            return self._notably(row, Reason.STRUCK)
        words = {
            at: cell
            for at, cell in enumerate(cells)
            if not is_blank(cell) and not self._is_a_number(at, cell)
        }
        if self._is_caption(cells):
            return Reason.TEXT
        if self._is_summary(row, words) or (
            sheet.formulas
            and filled
            and all(is_summary_formula(self.table, row, column) for column in filled)
        ):
            return self._notably(row, Reason.SUMMARY)
        is_marked = any(is_one_of(sheet.cell(row, at), answers) for at, answers in self.void_answers.items())
        if is_marked or (words and self._is_void(row, words)):
            return self._notably(row, Reason.VOID)
        if not filled:
            return self._without_readings(row, words)
        if self.has_ended:
            return self._notably(row, Reason.ANOTHER_TABLE)
        return self._as_text(row, words, filled) if words else None

    def _is_a_number(self, column: int, cell: str) -> bool:
        own = self.fields.get(column)
        return is_figure(cell) or bool(own and own.is_whole and self.wanted.number_in(own.name, cell))

    def _is_struck(self, row: int, filled: list[int]) -> bool:
        """Whether all of it is. One struck reading among several is left out when the cells are read."""
        marks = [column for column in (self.body.index, *self.others) if column is not None]
        if any(Place(row, column) in self.sheet.struck for column in marks if self.sheet.cell(row, column)):
            return any(Place(row, column) in self.sheet.struck for column in filled) or len(marks) == 1
        return bool(filled) and all(Place(row, column) in self.sheet.struck for column in filled)

    def _is_caption(self, cells: list[str]) -> bool:
        texts = [(at, cell) for at, cell in enumerate(cells) if cell]
        if len(texts) != 1 or not may_name_a_group(texts[0][1]):
            return False
        groups = caption_groups(texts[0][1], self.wanted)
        if not groups or not self.table.fields.isdisjoint(groups):
            return False
        self.groups, self.text_between = self.groups | groups, None
        return True

    def _is_numbered(self, row: int) -> bool:
        columns = [self.body.index] if self.body.index is not None else self.others
        return any(whole_number(self.sheet.cell(row, column)) is not None for column in columns)

    def _is_summary(self, row: int, words: dict[int, str]) -> bool:
        for column, text in words.items():
            own = self.fields.get(column)
            if is_failure(text) and column in self.readings:
                continue
            if own and not own.unit and not own.is_whole and not own.choices:
                # Free text, such as the name of a file, may have any word in it.
                if own.groups and usual().is_all_known(text) and is_summary_label(text):
                    return True
            elif not is_summary_label(text) or (
                own and self.wanted.choice(own.name, text).lower() in map(str.lower, own.choices)
            ):
                continue
            elif own or column == self.body.index:
                return not (column in self.readings and self._is_numbered(row))
            elif (not self._is_numbered(row) or self._is_a_mean(row, column)) and self._labels_the_readings(
                row, column, text
            ):
                return True
        return False

    def _is_a_mean(self, row: int, column: int) -> bool:
        """On a printed form, the mean may stand in a row that has a number already."""
        is_last = not any(map(is_figure, self.sheet.rows[row][column:]))
        return is_last and usual().words(self.sheet.cell(row, column)) == (Word(Meaning.MEAN),)

    def _labels_the_readings(self, row: int, column: int, text: str) -> bool:
        """A label belongs to the next number on its right. With none there, it is a remark on the row."""
        cells = self.sheet.rows[row]
        following = next((at for at in range(column + 1, len(cells)) if is_figure(cells[at])), None)
        if self.table.merged.get(Place(row + 1, column)) == Place(row, column):
            return False
        if following is not None:
            return column < self.last_reading and (
                following >= self.first_reading or following in self.fields
            )
        # "max" beside a reading may only point it out.
        return self.body.index is not None or has(usual().words(text), Meaning.MEAN, Meaning.NOMINAL)

    def _is_void(self, row: int, words: dict[int, str]) -> bool:
        has_figure = any(is_figure(self.sheet.cell(row, column)) for column in self.readings)
        for column, text in words.items():
            if (
                column in self.fields
                or column in self.body.marks
                or not has_figure
                or self.wanted.layout.is_log
            ):
                continue
            if any(
                is_one_of(clause, usual_words.VOID)
                for clause in re.split(r"[,;:()，；：（）、!]| [-–—] ", text)
            ):
                return True
            if mentions(text, usual_words.VOID):
                raise InputError(
                    Message(
                        "tables.remark_about_void",
                        "{where}: the remark '{remark}' speaks of a void reading. If it is this one, delete "
                        "the row or write just 'void'. If it is not, reword the remark.",
                        where=self.where(row),
                        remark=shown([text]),
                    )
                )
        return False

    def _without_readings(self, row: int, words: dict[int, str]) -> Reason:
        if self.wanted.layout.is_log:
            return Reason.EMPTY
        if any(self.sheet.cell(row, column) for column in self.others) and self._is_numbered(row):
            self.body.notable.add(row)
        if self._is_numbered(row) or not words:
            return Reason.EMPTY
        self.text_between = self.text_between or row
        return Reason.TEXT

    def _as_text(self, row: int, words: dict[int, str], filled: list[int]) -> Reason | None:
        """None if the row is a reading, even a mistyped one: that must be refused, and not passed over."""
        sheet = self.sheet
        first = next(at for at, cell in enumerate(sheet.rows[row]) if not is_blank(cell))
        misplaced = [
            at for at in words if at in self.fields and (self.fields[at].unit or self.fields[at].is_whole)
        ]
        figures = [at for at in filled if at not in words]
        if self.wanted.layout.is_log:
            has_time = any(re.search(r"\d[:/.-]\d", sheet.cell(row, at)) for at in self.others)
            return (
                None
                if figures and has_time
                else self._notably(row, Reason.EMPTY if has_time else Reason.TEXT)
            )
        if first not in words or self._is_numbered(row) or any(is_failure(words[at]) for at in misplaced):
            return None
        label = words[first]
        if is_one_of(label, usual_words.START_OR_END) and figures and not misplaced:
            return None
        is_form = _is_form_label(label) or (is_day(label) and not figures)
        if not misplaced and not (is_form and first not in self.fields and first < self.first_reading):
            return None
        if figures and not is_form and (first not in misplaced or re.search(r"\d", label)):
            return None
        if not figures and len(words) > 1 and (row - 1 not in self.body.rows[-1:] or is_form):
            self.has_ended = bool(self.body.rows)
        self.text_between = self.text_between or row
        if figures or (not is_form and any(re.match(r"\W*\d", words[at]) for at in filled)):
            self.body.notable.add(row)
        return Reason.TEXT

    def _take(self, row: int) -> None:
        body = self.body
        if self.text_between and body.rows and not self.wanted.layout.is_log:
            self._account_for_text(self.text_between, row)
        self.text_between = None
        body.rows.append(row)
        if self.groups:
            body.groups[row] = self.groups

    def _account_for_text(self, between: int, row: int) -> None:
        """Below a row of text, only its number or its group shows that a reading is one more of the same."""
        before, now = self._number(self.body.rows[-1]), self._number(row)
        counts_on = before is not None and now is not None and now > before
        text = shown(self.sheet.rows[between])
        if not counts_on and not any(self.fields[at].groups for at in self.others):
            raise InputError(
                Message(
                    "tables.text_between",
                    "{where}: '{text}' stands between readings, so those below it may be of something "
                    "else. Delete them if they are; if they are not, delete this text.",
                    where=self.where(between),
                    text=text,
                )
            )
        if not caption_groups(text, self.wanted):
            self.body.warnings.append(
                Message(
                    "tables.read_below_text",
                    "In {file}, {line} ('{text}') stands between readings. Those below it were read too. "
                    "Delete them if they are of something else.",
                    file=self.file,
                    line=self.table.line(between),
                    text=text,
                )
            )

    def _number(self, row: int) -> int | None:
        return None if self.body.index is None else whole_number(self.table.cell(row, self.body.index))

    def _require_numbers(self) -> None:
        """Among numbered readings, one without a number may be anything: a limit, a sum, the certified value."""
        body, index = self.body, self.body.index
        odd = [row for row in body.rows if self._number(row) is None] if index is not None else []
        if index is None or 3 * len(odd) > len(body.rows):
            return
        for row in odd:
            label = self.table.cell(row, index)
            if is_one_of(label, usual_words.START_OR_END) and not self.wanted.layout.repeats:
                continue
            if label:
                lack = Message(
                    "tables.text_for_number", "has '{text}' in place of a number", text=shown([label])
                )
            else:
                lack = Message("tables.no_number", "has no number")
            if self.wanted.layout.repeats and not any(self.table.cell(row, at) for at in self.others):
                raise InputError(
                    Message(
                        "tables.unnumbered_row",
                        "{where}: {lack}, unlike the other readings. "
                        "Give it a number if it is a reading, and delete it if it is not.",
                        where=self.where(row),
                        lack=lack,
                    )
                )
            body.warnings.append(
                Message(
                    "tables.unnumbered_row_read",
                    "In {file}, {line} was read, although it {lack}.",
                    file=self.file,
                    line=self.table.line(row),
                    lack=lack,
                )
            )


def sort_rows(table: Table, wanted: Wanted, where: Callable[[int], str], file: str) -> Body:
    """`where` gives the start of a message about a row, and `file` is the name for warnings."""
    return _Sorter(table, wanted, where, file).sort()
