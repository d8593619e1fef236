"""Accounts for every column. One that could change the result is not passed over, but refused."""

import re
from difflib import get_close_matches
from itertools import pairwise

from metrolab.errors import InputError
from metrolab.files.tables import usual_words
from metrolab.files.tables.account import ColumnUse
from metrolab.files.tables.body import Reason
from metrolab.files.tables.cells import whole_number
from metrolab.files.tables.headings import SEXAGESIMAL, Heading, Rank, unit_for
from metrolab.files.tables.likeness import is_like, is_nominal_of, parts_them
from metrolab.files.tables.rows import SIMULATED, SUPERSEDED
from metrolab.files.tables.view import HOW_TO_CHOOSE, REASONS, ROWS_COMPARED, Block, Source, View, sources_of
from metrolab.files.tables.vocabulary import Meaning, mentions, squeezed
from metrolab.messages import Message, code_of, combined, joined

_AS_WRITTEN = {"°c": "°C", "°f": "°F", "c": "°C", "f": "°F", "degc": "°C", "degf": "°F"}
_UNKNOWN = Message("tables.unknown_heading", "its heading is not known")
_MARK = Message("tables.export_mark", "a mark of an export")
# Numbers that are passed over for these reasons need no warning.
_HARMLESS = (REASONS[Meaning.INDEX].id, _MARK.id)
_MINUTES_OR_SECONDS = ("min", "'", "分", "sec", '"', "秒")


def uses_of(view: View, blocks: list[Block], units: dict[int, str | None]) -> list[ColumnUse]:
    """Says what became of each column that holds anything. Numbers that are passed over get a warning."""
    uses: dict[int, ColumnUse] = {}
    sources = sources_of(blocks)
    for source in sources:
        tag = [f"{name} {value}" for name, value in source.heading.groups]
        if source.heading.ordinal:
            tag.append(Message("tables.ordinal", "no. {ordinal}", ordinal=source.heading.ordinal))
        for column, unit in source.parts or [(source.heading.column, units.get(source.heading.column) or "")]:
            name, text = view.table.column_name(column), view.headings[column].text
            uses[column] = ColumnUse(
                name, text, source.field, _AS_WRITTEN.get(unit, unit) or None, joined(", ", tag) or None
            )
        if (at := source.unit_column) is not None:
            uses[at] = ColumnUse(
                view.table.column_name(at),
                view.headings[at].text,
                source.field,
                detail=Message("tables.unit_column", "its unit"),
            )
    told = []
    for heading in view.headings:
        if heading.column in uses or not any(view.filled(heading.column)):
            continue
        reason = _passed_over(view, heading, sources)
        uses[heading.column] = ColumnUse(view.table.column_name(heading.column), heading.text, reason=reason)
        if view.has_figures(heading.column) and code_of(reason) not in _HARMLESS:
            told.append(combined("{column}: {reason}", column=view.table.named(heading), reason=reason))
    if told:
        view.warnings.append(
            Message(
                "tables.numbers_passed_over",
                "In {file}, numbers were passed over in {columns}.",
                file=view.file,
                columns=joined("; ", told),
            )
        )
    return [uses[column] for column in sorted(uses)]


def _passed_over(view: View, heading: Heading, sources: list[Source]) -> str:
    """Gives the reason that a column is not read. One that could hold the true readings is refused instead."""
    if heading.column in view.reasons:
        return view.reasons[heading.column]
    if squeezed(heading.text) in (SIMULATED, SUPERSEDED):
        return _MARK
    if heading.holds in (None, Meaning.INDEX):
        _require_one_thing(view, heading, sources)
    if heading.column == view.body.index or (not heading.holds and view.counts_rows(heading.column)):
        return REASONS[Meaning.INDEX]
    if heading.holds is Meaning.INDEX and len(set(view.filled(heading.column))) < len(view.body.rows) / 2:
        return Message("tables.group_names", "names or numbers of groups of rows")
    if heading.holds is Meaning.DERIVED and mentions(heading.text, usual_words.CORRECTION):
        return _as_correction(view, heading)
    if heading.holds:
        return REASONS[heading.holds]
    if heading.column in view.table.sheet.hidden_columns:
        return Reason.HIDDEN.value
    if view.has_figures(heading.column):
        for source in sources:
            _require_unlike(view, heading, source)
    unused = set(view.wanted.fields) - {source.field for source in sources}
    name = re.split(r" ?[(\[/]", heading.text.lower())[0]
    if near := get_close_matches(name, unused, n=1, cutoff=0.65):
        view.warnings.append(
            Message(
                "tables.misspelt_heading",
                "The column '{heading}' of {file} was passed over. Did you mean '{name}'?",
                heading=heading.text,
                file=view.file,
                name=near[0],
            )
        )
    if any(each.field == heading.field and each.heading.rank > Rank.NAMED for each in sources):
        return Message("tables.measured_elsewhere", "another column has the measured values")
    return _UNKNOWN if heading.text else Message("tables.no_heading", "it has no heading")


def _as_correction(view: View, heading: Heading) -> str:
    """An item's corrections follow from its errors. Those of the reference would change them."""
    if heading.field and view.wanted.fields[heading.field].headed.is_set and view.has_figures(heading.column):
        raise InputError(
            Message(
                "tables.has_corrections",
                "{where}: {column} has corrections for '{field}', which are not applied from a "
                "sheet. Add them to its readings, if they are not in them yet; then delete this "
                "column.",
                where=view.where,
                column=view.table.named(heading),
                field=heading.field,
            )
        )
    return Message("tables.corrections", "corrections, which are not applied")


def _require_one_thing(view: View, heading: Heading, sources: list[Source]) -> None:
    """A column of names may show that the rows are of two probes, or of two items."""
    layout, labels = view.wanted.layout, view.cells(heading.column)[:ROWS_COMPARED]
    take_turns = 2 * sum(earlier != later for earlier, later in pairwise(labels)) > len(labels)
    has_groups = any(view.wanted.fields[each.field].groups or each.heading.groups for each in sources)
    if not ((layout.repeats and not has_groups) or (layout.is_log and take_turns)):
        return
    names = list(dict.fromkeys(labels))
    # A logger's probes take turns exactly, which no status or weekday does.
    are_probes = (
        layout.is_log and 1 < len(names) <= len(labels) / 3 and labels[len(names) :] == labels[: -len(names)]
    )
    readings = [
        view.sizes(each.columns[0], each.field) for each in sources if each.field in view.wanted.readings
    ]
    if are_probes or any(parts_them(labels, sizes) for sizes in readings):
        raise InputError(
            Message(
                "tables.different_things",
                "{where}: the rows of '{first}' and '{second}' in {column} may be of different "
                "things. Keep the rows of one; or delete that column if they are all of the same.",
                where=view.where,
                first=names[0],
                second=names[1],
                column=view.table.named(heading),
            )
        )


def _require_unlike(view: View, heading: Heading, source: Source) -> None:
    own, used = view.wanted.fields[source.field], source.heading
    if not own.unit or not own.is_reading or used.rank is Rank.BY_THE_JOB:
        return
    is_next = heading.column == source.columns[-1] + 1
    is_unnamed = heading.levels in ((), used.levels) or heading.unit in _MINUTES_OR_SECONDS
    is_whole = all(whole_number(cell) is not None for cell in view.filled(source.columns[-1]))
    is_small = all(0 <= (size or 0) < 60 for size in view.sizes(heading.column, own.name))
    is_last_part = source.parts and source.parts[-1][1] == "arcsec"
    if own.unit == "deg" and is_next and is_unnamed and is_whole and is_small and not is_last_part:
        raise InputError(
            Message(
                "tables.may_be_minutes",
                "{where}: {column} may hold the minutes or seconds of {used}. Head the three columns "
                "of an angle with °, ′ and ″; or delete this one.",
                where=view.where,
                column=view.table.named(heading),
                used=view.table.named(used),
            )
        )
    if heading.unit and heading.unit != SEXAGESIMAL and not unit_for(heading.unit, own.unit):
        return
    theirs, ours = view.sizes(heading.column, own.name), view.sizes(used.column, own.name)
    # A column that never changes, beside one of its kind that does, is rather the certified value.
    is_idle = heading.field == own.name and len(set(ours)) == 1 and len(set(theirs)) > 2
    is_nominal = is_nominal_of(theirs, ours) or (len(theirs) > 4 and len(set(theirs)) == 1 < len(set(ours)))
    if is_idle or (theirs != ours and is_like(ours, theirs) and not is_nominal):
        raise InputError(
            Message(
                "tables.may_be_readings",
                "{where}: {column} may hold further readings of '{name}', or the true ones, beside "
                "{used}. {advice}",
                where=view.where,
                column=view.table.named(heading),
                name=own.name,
                used=view.table.named(used),
                advice=HOW_TO_CHOOSE,
            )
        )
