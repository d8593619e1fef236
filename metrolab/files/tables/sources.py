"""Chooses the columns that each field is read from."""

import re
from dataclasses import replace
from itertools import islice

from metrolab.errors import InputError
from metrolab.files.tables.body import Reason
from metrolab.files.tables.cells import size_of, whole_number
from metrolab.files.tables.headings import Heading, Rank, unit_for
from metrolab.files.tables.likeness import is_like
from metrolab.files.tables.view import REASONS, ROWS_COMPARED, Source, View, tag_of
from metrolab.files.tables.vocabulary import Meaning
from metrolab.messages import Message
from metrolab.units.quantities import conversion, is_angle, is_any_unit, is_unit

_PARTS_OF_AN_ANGLE = ("deg", "arcmin", "arcsec")


def _sources(view: View) -> list[Source]:
    """Every column that names a field, with the parts of an angle put together."""
    sources, taken = [], set()
    for heading in view.headings:
        if heading.field is None or heading.holds or heading.column in taken:
            continue
        source = Source(heading, _parts(view, heading))
        taken |= set(source.columns)
        if (unit_column := _unit_column(view, source)) is not None:
            source = replace(source, unit_column=unit_column)
            taken.add(unit_column)
        sources.append(source)
    return sources


def _unit_column(view: View, source: Source) -> int | None:
    """The next column, or the only one that is headed so, if all its cells are units of the right kind."""
    unit, after = view.wanted.fields[source.field].unit, source.columns[-1] + 1
    headed = [each.column for each in view.headings if each.holds is Meaning.UNIT]
    candidates = [each.column for each in view.headings[after : after + 1]]
    for column in candidates + headed if len(headed) == 1 else candidates:
        cells = list(islice(view.filled(column), ROWS_COMPARED))
        if unit and cells and all(is_unit(cell, unit) for cell in cells):
            return column
    return None


def _parts(view: View, first: Heading) -> tuple[tuple[int, str], ...]:
    """The columns of an angle that is written as degrees, minutes and seconds."""
    held_in = view.wanted.fields[first.field or ""].unit
    if held_in is None or not is_angle(held_in):
        return ()

    def part(heading: Heading) -> str | None:
        unit = heading.unit and unit_for(heading.unit, "deg")
        if not unit or not is_any_unit(unit):
            return None
        return next((name for name in _PARTS_OF_AN_ANGLE if conversion(unit, name) == 1), None)

    following = view.headings[first.column + 1 : first.column + 3]
    is_bare = [each.levels in ((), first.levels) and view.has_figures(each.column) for each in following]
    if is_bare == [True, True] and part(first) in (None, "deg") and _look_like_parts(view, first.column):
        return tuple(enumerate(_PARTS_OF_AN_ANGLE, first.column))
    parts = [(first.column, part(first) or "deg")]
    for heading in following:
        is_same = heading.field in (None, first.field) or heading.rank is Rank.BY_UNIT
        is_next = (parts[-1][1], part(heading)) in (("deg", "arcmin"), ("arcmin", "arcsec"))
        if not (is_same and is_next and not heading.holds):
            break
        parts.append((heading.column, part(heading) or ""))
    return tuple(parts) if len(parts) > 1 else ()


def _look_like_parts(view: View, column: int) -> bool:
    degrees, minutes, seconds = (list(view.filled(column + step)) for step in range(3))
    return (
        all(whole_number(cell.lstrip("-−")) is not None for cell in degrees)
        and all(whole_number(cell) in range(60) for cell in minutes)
        and all(abs(size_of(cell, "arcsec") or 0) < 60 for cell in seconds)
    )


def _counts_as_there(view: View, source: Source) -> bool:
    """An empty column gives way to one that is filled, unless it is the one for the measured values."""
    return source.heading.rank >= Rank.MEASURED or any(view.filled(source.columns[0]))


def _require_all_measured(
    view: View, by_field: dict[str, list[Source]], chosen: dict[str, list[Source]]
) -> None:
    """Where "X" beside "X measured" is the nominal value, "Y" by itself is one too."""
    for name, sources in chosen.items():
        twins = [each for each in by_field[name] if each.heading.rank is Rank.NAMED and each not in sources]
        if not (twins and sources and sources[0].heading.rank is Rank.MEASURED):
            continue
        for other, (first, *_) in ((other, found) for other, found in chosen.items() if found):
            is_beside = abs(first.heading.column - twins[0].heading.column) == 1
            is_of_its_kind = view.wanted.fields[other].unit == view.wanted.fields[name].unit != "deg"
            if (
                is_beside
                and is_of_its_kind
                and first.heading.rank is Rank.NAMED
                and other in view.wanted.needed
            ):
                raise InputError(
                    Message(
                        "tables.only_nominal",
                        "{where}: {column} seems to hold nominal values, as {nominal} does, and no column "
                        "has the measured '{name}'. If it is measured, name it under `headings`.",
                        where=view.where,
                        column=view.table.named(first.heading),
                        nominal=view.table.named(twins[0].heading),
                        name=other,
                    )
                )


def _surest(view: View, sources: list[Source]) -> list[Source]:
    table, own = view.table, view.wanted.fields[sources[0].field]
    sources = view.keep(sources, [each for each in sources if _counts_as_there(view, each)], None)
    named = [each for each in sources if each.heading.rank is Rank.BY_THE_JOB]
    sources = view.keep(sources, named, Message("tables.other_column_named", "the job names another column"))
    visible = [each for each in sources if each.heading.column not in table.sheet.hidden_columns]
    sources = view.keep(sources, visible, Reason.HIDDEN.value)
    single = [each for each in sources if each.heading.rank is not Rank.MEAN]
    sources = view.keep(sources, single, REASONS[Meaning.MEAN])
    measured = [each for each in sources if each.heading.rank is not Rank.SET]
    sources = view.keep(sources, measured, REASONS[Meaning.NOMINAL])
    sources = view.keep(sources, [each for each in sources if not each.heading.is_vague], None)
    if own.unit:
        fitting = [each for each in sources if unit_for(each.heading.unit or own.unit, own.unit)]
        sources = view.keep(
            sources, fitting, Message("tables.other_kind_of_unit", "its unit is of another kind")
        )
    tagged = [each for each in sources if tag_of(each) != ((), None)]
    if len({tag_of(each) for each in tagged}) > 1:
        sources = view.keep(sources, tagged, None)
    else:
        sources = [replace(each, heading=replace(each.heading, ordinal=None)) for each in sources]
    best = {
        tag_of(each): max(s.heading.rank for s in sources if tag_of(s) == tag_of(each)) for each in sources
    }
    surest = [each for each in sources if each.heading.rank == best[tag_of(each)]]
    sources = view.keep(sources, surest, None)
    return [each for each in sources if _is_usable(view, each)]


def _is_usable(view: View, source: Source) -> bool:
    """A field that may be missing is not forced on a column that only resembles it."""
    heading, own, layout = source.heading, view.wanted.fields[source.field], view.wanted.layout
    is_alone = not any(
        each.field in view.wanted.readings and each.field != own.name and each.rank > Rank.PARTLY
        for each in view.headings
        if not each.holds
    )
    if not (own.is_needed or own.name == layout.main or heading.rank is Rank.BY_THE_JOB or is_alone):
        is_bare = all(re.fullmatch(r"[-+.,\de]+", cell) for cell in islice(view.filled(heading.column), 5))
        lacks_unit = own.unit and is_bare and not (heading.unit or source.parts or own.name in layout.units)
        if (heading.rank <= Rank.PARTLY and not (own.groups and heading.unit)) or (
            lacks_unit and own.groups and view.counts_rows(heading.column)
        ):
            return False
    if heading.rank <= Rank.PARTLY:
        view.warnings.append(
            Message(
                "tables.column_guessed",
                "In {file}, {column} was taken as '{name}'.",
                file=view.file,
                column=view.table.named(heading),
                name=own.name,
            )
        )
    elif heading.column in view.table.sheet.hidden_columns:
        view.warnings.append(
            Message(
                "tables.hidden_column_read",
                "In {file}, {column} was read, although it is hidden.",
                file=view.file,
                column=view.table.named(heading),
            )
        )
    elif own.name == "u" and heading.text.startswith("U"):
        view.warnings.append(
            Message(
                "tables.taken_as_u",
                "The column '{heading}' of {file} was taken as the standard uncertainty u.",
                heading=heading.text,
                file=view.file,
            )
        )
    return True


def _with_neighbours(view: View, sources: list[Source]) -> list[Source]:
    """Saved as text, a heading over several columns of repeats stands over the first alone."""
    last, found = sources[-1], list(sources)
    if len(sources) > 1 or last.parts or last.field not in view.wanted.readings:
        return sources
    for heading in view.headings[last.heading.column + 1 :]:
        if heading.levels or last.heading.rank is Rank.BY_THE_JOB or not view.has_figures(heading.column):
            break
        if not is_like(view.sizes(last.heading.column, last.field), view.sizes(heading.column, last.field)):
            break
        found.append(Source(replace(last.heading, column=heading.column)))
    return found


def chosen_sources(view: View) -> dict[str, list[Source]]:
    """By field. A field has several if it has several columns that are equally sure."""
    by_field: dict[str, list[Source]] = {}
    for source in _sources(view):
        by_field.setdefault(source.field, []).append(source)
    surest = {name: _surest(view, sources) for name, sources in by_field.items()}
    _require_all_measured(view, by_field, surest)
    return {name: _with_neighbours(view, sources) for name, sources in surest.items() if sources}
