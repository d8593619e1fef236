"""Finds the tables in a file, and chooses the one that is meant."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from metrolab.errors import InputError, suggest
from metrolab.files.sheets.delimited import DELIMITERS, SPACES, delimited_sheet, lines_of
from metrolab.files.sheets.sheet import Sheet
from metrolab.files.tables.across import tables_across
from metrolab.files.tables.cells import is_figure, is_summary_label, whole_number
from metrolab.files.tables.header import HEADER_WITHIN, Search, Table, caption_groups, closeness
from metrolab.files.tables.headings import Heading, Rank
from metrolab.files.tables.vocabulary import Meaning, Vocabulary, Word, entries, has, squeezed, usual
from metrolab.files.tables.wanted import Wanted
from metrolab.files.tables.wording import AND, how_to_name_a_heading, no_column
from metrolab.messages import Message, combined, joined, verbatim


class NoTable(InputError):
    """Is raised by `read_table` if no header names the columns that are needed. Catch it to try another row type."""


@dataclass
class Found:
    """The tables of a file that have the right columns."""

    tables: list[Table] = field(default_factory=list)
    closest: list[Heading] = field(default_factory=list)

    @property
    def filled(self) -> list[Table]:
        return [table for table in self.tables if table.filled_rows]

    def search(self, sheet: Sheet, wanted: Wanted) -> None:
        search = Search(sheet, wanted)
        tables = search.tables()
        if not any(t.filled_rows > 1 and _names_its_readings(t) and _is_complete(t, wanted) for t in tables):
            tables = [
                table for table in tables_across(sheet, wanted) if _is_complete(table, wanted)
            ] or tables
        self.tables += tables
        self.closest = max(self.closest, search.closest, key=closeness)


def _names_its_readings(table: Table) -> bool:
    """A header of bare numbers may as well be the first line of a table that runs across."""
    headings = [table.headings[column] for column in table.reading_columns]
    return any(heading.rank > Rank.BY_UNIT or heading.unit for heading in headings)


def _names_a_field(table: Table) -> bool:
    return any(table.headings[column].rank > Rank.BY_UNIT for column in table.reading_columns)


def _is_only_a_summary(table: Table) -> bool:
    firsts = (next(filter(None, table.sheet.rows[row]), "") for row in table.below)
    return all(not is_figure(first) and is_summary_label(first) for first in firsts)


def _fields_named(headings: list[Heading]) -> int:
    return len({each.field for each in headings if each.field})


def text_as_sheet(text: str, path: Path, wanted: Wanted) -> Sheet:
    """Tries each delimiter on the start of the file, and takes the one that makes the most of the header."""
    lines = lines_of(text, path)
    start = lines[: HEADER_WITHIN + 50]

    def merit(delimiter: str) -> tuple[bool, int, int]:
        found = Found()
        found.search(delimited_sheet(start, delimiter), wanted)
        headers = [table.headings for table in found.filled or found.tables] or [found.closest]
        return max(
            (
                bool(found.filled),
                _fields_named([each for each in headings if each.rank > Rank.PARTLY]),
                len(headings) if delimiter != SPACES else sum(bool(each.levels) for each in headings),
            )
            for headings in headers
        )

    present = [each for each in DELIMITERS if each == DELIMITERS[0] or any(each in line for line in start)]
    numeric = [line for line in start if re.search(r"\d", line)]
    if 2 * sum(bool(re.search(r"\S[;\t|；]", line)) for line in numeric) > len(numeric):
        present = [each for each in present if each != SPACES]
    delimiter = max(present, key=merit)
    if len(lines) > wanted.layout.most_rows + HEADER_WITHIN:
        require_few_enough(
            sum(bool(line.strip(f" {delimiter}")) for line in lines) - HEADER_WITHIN, path, wanted
        )
    return delimited_sheet(lines, delimiter)


def require_few_enough(rows: int, path: Path, wanted: Wanted) -> None:
    if rows > wanted.layout.most_rows:
        raise InputError(
            Message(
                "tables.too_many_rows",
                "{path}: has more than the limit of {most_rows} rows for this part. Is it the right file?",
                path=path,
                most_rows=wanted.layout.most_rows,
            )
        )


def _captions(table: Table) -> list[str]:
    """What stands above a table, the nearest first; and last the name of its sheet."""
    rows = reversed(table.titles[-3:])
    texts = [" ".join(filter(None, cells)) for cells in rows if not any(map(is_figure, cells[1:]))]
    return [*texts, *filter(None, [table.sheet.name])]


def groups_of(table: Table, wanted: Wanted) -> dict[str, str]:
    """The groups that a table's caption names, and its columns do not."""
    in_header = table.fields | {name for each in table.headings for name, _ in each.groups}
    for text in _captions(table):
        if groups := {k: v for k, v in caption_groups(text, wanted).items() if k not in in_header}:
            return groups
    return {}


def _part_of(table: Table, wanted: Wanted) -> str | None:
    """The part that a table's sheet or caption names, if it names just one."""
    known: dict[str, Word] = {}
    for part, names in wanted.layout.titles.items():
        known |= entries(f"{part}, {names}", Word(Meaning.FIELD, part))
    titles, captions = Vocabulary(known), _captions(table)
    is_alone_on_its_sheet = table.sheet.name is not None and not table.titles[:-3]
    for text in [captions[-1], *captions] if is_alone_on_its_sheet else captions:
        if len(parts := set(titles.fields_in(text))) == 1:
            return parts.pop()
    return None


def _is_complete(table: Table, wanted: Wanted) -> bool:
    named = (
        table.fields | set(groups_of(table, wanted)) | {k for each in table.headings for k, _ in each.groups}
    )
    is_numbered = any(each.ordinal for each in table.headings if each.field)
    return all(
        name in named or wanted.fields[name].headed.counts or (is_numbered and wanted.fields[name].is_whole)
        for name in wanted.needed
    )


def _texts(table: Table) -> list[str]:
    return [squeezed(each.text) for each in table.headings if each.levels]


def _goes_on(earlier: Table, later: Table) -> bool:
    """Whether the header only stands again, as at the top of the next page."""
    if _texts(earlier) != _texts(later):
        return False
    firsts = [next(each.column for each in table.headings if each.levels) for table in (earlier, later)]
    numbers = [
        [number for row in table.below if (number := whole_number(table.sheet.cell(row, first))) is not None]
        for table, first in zip((earlier, later), firsts, strict=True)
    ]
    if all(numbers) and firsts[1] not in later.reading_columns:
        return numbers[1][0] in (numbers[0][-1], numbers[0][-1] + 1) and numbers[1][0] > numbers[0][0]
    return earlier.sheet is later.sheet and not later.above and later.header[0] == earlier.below[-1] + 1


def _lack(found: Found, wanted: Wanted) -> str:
    """Says what the likeliest header lacks."""
    if not wanted.needed:
        return Message(
            "tables.no_header", "has no header. It can name: {names}.", names=", ".join(wanted.fields)
        )
    usable = {each.field for each in found.closest if not each.holds}
    usable |= {name for each in found.closest for name, _ in each.groups}
    absent = [name for name in wanted.needed if name not in usable] or wanted.needed
    if not _fields_named(found.closest):
        return Message(
            "tables.header_not_found",
            "no column named {absent} in its first {count} lines. The header must name: {needed}.",
            absent=", ".join(map(repr, absent)),
            count=HEADER_WITHIN,
            needed=", ".join(wanted.needed),
        )

    def holding(meaning: Meaning) -> str:
        return ", ".join([repr(each.levels[-1]) for each in found.closest if each.holds is meaning][:3])

    sentences = [no_column(absent, wanted.needed)]
    if nominal := holding(Meaning.NOMINAL):
        sentences.append(
            Message(
                "tables.nominal_not_taken",
                "Not taken as readings are the nominal values under {headings}.",
                headings=nominal,
            )
        )
    if derived := holding(Meaning.DERIVED):
        sentences.append(
            Message(
                "tables.worked_out_not_taken",
                "Not taken as readings are the worked-out values under {headings}.",
                headings=derived,
            )
        )
    return joined(" ", [*sentences, how_to_name_a_heading(absent[0])])


def chosen_tables(sheets: list[Sheet], path: Path, wanted: Wanted) -> list[Table]:
    """Chooses one table, or several that are the pages of one, or are each of one group."""
    if (name := wanted.layout.sheet) is not None and any(sheet.name for sheet in sheets):
        searched = [sheet for sheet in sheets if (sheet.name or "").strip().casefold() == name.casefold()]
        if not searched:
            raise InputError(
                Message(
                    "tables.no_such_sheet",
                    "{path}: has no sheet '{name}'. {advice}",
                    path=path,
                    name=name,
                    advice=suggest(name, (s.name or "" for s in sheets)),
                )
            )
    else:
        searched = [sheet for sheet in sheets if not sheet.hidden]
    found = Found()
    for sheet in searched:
        found.search(sheet, wanted)
    if not (
        found.filled or any(closeness(table.headings) >= closeness(found.closest) for table in found.tables)
    ):
        hidden = [repr(sheet.name) for sheet in sheets if sheet.hidden and name is None]
        advice = (
            Message(
                "tables.hidden_sheets",
                " A hidden sheet ({hidden}) is read only if `sheet` names it.",
                hidden=", ".join(hidden),
            )
            if hidden
            else ""
        )
        raise NoTable(combined("{path}: {problem}", path=path, problem=_lack(found, wanted) + advice))
    tables = found.filled or [max(found.tables, key=lambda table: len(table.below))]
    tables = [table for table in tables if _is_complete(table, wanted)] or tables
    if len(tables) > 1:
        tables = [table for table in tables if not _is_only_a_summary(table)] or tables
        parts = [_part_of(table, wanted) for table in tables]
        for at in range(1, len(tables)):
            # A table without a caption of its own is still under the last one.
            earlier, later = tables[at - 1 : at + 1]
            is_its_next_piece = earlier.sheet.name == later.sheet.name and _texts(earlier) == _texts(later)
            parts[at] = parts[at] or (parts[at - 1] if is_its_next_piece else None)
        ours = [t for t, part in zip(tables, parts, strict=True) if part and part == wanted.layout.part]
        untitled = [t for t, part in zip(tables, parts, strict=True) if part is None]
        tables = ours or untitled or tables
        if not all(groups_of(table, wanted) for table in tables):
            tables = [table for table in tables if _names_a_field(table)] or tables
        tables = [t for t in tables if not _is_captioned_as_no_reading(t)] or tables
        if not all(map(_goes_on, tables, tables[1:])):
            tables = [table for table in tables if table.filled_rows > 1] or tables
    groups = [tuple(groups_of(table, wanted).items()) for table in tables]
    if all(map(_goes_on, tables, tables[1:])) or (all(groups) and len(set(groups)) == len(groups)):
        return tables
    names = list(dict.fromkeys(table.sheet.name for table in tables))
    if (
        wanted.layout.in_pieces
        and len(names) == 1
        and all(_texts(each) == _texts(tables[0]) for each in tables)
    ):
        return tables
    if len(names) > 1:
        raise InputError(
            Message(
                "tables.several_sheets",
                "{path}: the sheets {sheets} each hold such a table. "
                "Name the one to read in the job's settings: sheet: {{{part}: {sheet}}}.",
                path=path,
                sheets=joined(AND, (verbatim(repr(name)) for name in names)),
                part=wanted.layout.part or "part",
                sheet=names[0],
            )
        )
    raise InputError(
        Message(
            "tables.several_tables",
            "{path}: has {count} such tables, at {places}, and no caption says which is the {part}. "
            "Keep one, or put each on a sheet of its own.",
            path=path,
            count=len(tables),
            places=joined(AND, (table.start for table in tables[:3])),
            part=wanted.layout.part or Message("tables.right_one", "right one"),
        )
    )


def _is_captioned_as_no_reading(table: Table) -> bool:
    text = "".join(_captions(table)[:1])
    return usual().is_all_known(text) and has(usual().words(text), Meaning.NOMINAL, Meaning.MEAN)
