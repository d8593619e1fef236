"""Readings that stand side by side: which columns belong together, and what sets them apart."""

from dataclasses import replace
from itertools import pairwise

from metrolab.errors import InputError
from metrolab.files.tables.likeness import are_repeats, is_nominal_of
from metrolab.files.tables.view import HOW_TO_CHOOSE, Block, Source, Tag, View, tag_of
from metrolab.files.tables.vocabulary import Meaning, squeezed
from metrolab.files.tables.wording import AND
from metrolab.messages import Message, joined


def _covers(wider: Tag, narrower: Tag) -> bool:
    return set(wider[0]) <= set(narrower[0]) and wider[1] in (None, narrower[1])


def blocks_of(view: View, chosen: dict[str, list[Source]]) -> list[Block]:
    """Gives one block for each reading that a row holds."""
    for name, sources in chosen.items():
        if len(sources) == 2 and tag_of(sources[0]) == tag_of(sources[1]):
            chosen[name] = _without_nominal(view, sources)
    if any(len({tag_of(each) for each in sources}) < len(sources) for sources in chosen.values()):
        chosen = _numbered(view, chosen)
    tags = dict.fromkeys(tag_of(each) for sources in chosen.values() if len(sources) > 1 for each in sources)
    if not tags:
        groups = {name: value for (each, *_) in chosen.values() for name, value in each.heading.groups}
        return [Block(chosen, groups)]
    # The finest division counts: "forward" over an instrument's column goes with "forward 1" and "forward 2".
    finest = [tag for tag in tags if not any(tag != other and _covers(tag, other) for other in tags)]
    blocks = []
    for tag in finest:
        own = {
            name: [each for each in found if len(found) == 1 or _covers(tag_of(each), tag)]
            for name, found in chosen.items()
        }
        blocks.append(Block({name: found for name, found in own.items() if found}, dict(tag[0])))
    return _by_ordinal(view, blocks, [ordinal for _, ordinal in finest], chosen)


def _without_nominal(view: View, pair: list[Source]) -> list[Source]:
    """Of two columns under one heading, one of round numbers beside one that is near them is the nominal."""
    sizes = [view.sizes(each.heading.column, each.field) for each in pair]
    for nominal, measured in ((0, 1), (1, 0)):
        if not pair[nominal].parts and is_nominal_of(sizes[nominal], sizes[measured]):
            return view.keep(
                pair,
                [pair[measured]],
                Message("tables.round_numbers", "round numbers, taken as the nominal values"),
            )
    return pair


def _have_own_captions(view: View, sets: list[tuple[Source, ...]]) -> bool:
    """Whether the line above names each set of columns, as "before" and "after" would."""
    above = view.table.sheet.rows.get(view.table.header[0] - 1, [])
    ends = [0, *(max(source.columns[-1] for source in each) + 1 for each in sets)]
    captions = [[cell for cell in above[start:end] if cell] for start, end in pairwise(ends)]
    return all(len(each) == 1 for each in captions) and len({each[0] for each in captions}) > 1


def _numbered(view: View, chosen: dict[str, list[Source]]) -> dict[str, list[Source]]:
    """Columns that are headed alike are repeats, or the table itself again beside its first half."""
    several = {name: sources for name, sources in chosen.items() if len(sources) > 1}
    first = next(iter(several.values()))
    sets = list(zip(*several.values(), strict=False))
    is_regular = all(
        len(sources) == len(first) and len({squeezed(each.heading.text) for each in sources}) == 1
        for sources in several.values()
    )
    are_apart = all(
        max(each.columns[-1] for each in left) < min(each.columns[0] for each in right)
        for left, right in pairwise(sets)
    )
    has_indexes = sum(each.holds is Meaning.INDEX for each in view.headings) >= len(first)
    is_whole = len(several) == len(chosen) and are_apart and (len(several) > 1 or has_indexes)
    are_alike = view.wanted.layout.repeats and all(
        name in view.wanted.readings and are_repeats([view.sizes(s.heading.column, name) for s in sources])
        for name, sources in several.items()
    )
    if not (is_regular and not _have_own_captions(view, sets) and (are_alike or is_whole)):
        raise _twice(view, next(iter(several)), first)
    view.runs_on = is_whole
    view.warnings.append(_same_headings_warning(view, len(first), is_whole))
    return chosen | {
        name: [replace(s, heading=replace(s.heading, ordinal=str(n))) for n, s in enumerate(sources, 1)]
        for name, sources in several.items()
    }


def _same_headings_warning(view: View, count: int, is_whole: bool) -> str:
    if view.table.is_transposed:
        found = Message(
            "tables.same_line_headings",
            "In {file}, {count} sets of lines have the same headings.",
            file=view.file,
            count=count,
        )
    else:
        found = Message(
            "tables.same_column_headings",
            "In {file}, {count} sets of columns have the same headings.",
            file=view.file,
            count=count,
        )
    if is_whole:
        taken = Message("tables.read_as_one_table", "They were read as one table, from left to right.")
    else:
        taken = Message("tables.read_as_repeats", "They were read as repeats.")
    return joined(" ", [found, taken])


def _twice(view: View, name: str, sources: list[Source]) -> InputError:
    both = joined(AND, (view.table.named(each.heading) for each in sources[:2]))
    return InputError(
        Message(
            "tables.column_twice",
            "{where}: the column '{name}' is there twice, as {both}. {advice}",
            where=view.where,
            name=name,
            both=both,
            advice=HOW_TO_CHOOSE,
        )
    )


def _by_ordinal(
    view: View, blocks: list[Block], ordinals: list[str | None], chosen: dict[str, list[Source]]
) -> list[Block]:
    """Gives numbered columns their meaning: turns or loops, repeats, or the samples of one reading."""
    layout = view.wanted.layout
    if not any(ordinals) or view.runs_on:
        return blocks
    for name, own in view.wanted.fields.items():
        is_open = name not in chosen and name not in blocks[0].groups and not view.body.groups
        if own.groups and own.is_whole and own.is_needed and is_open:
            return [
                replace(b, groups=b.groups | {name: n or ""}) for b, n in zip(blocks, ordinals, strict=True)
            ]
    if layout.repeats or layout.passes:
        return blocks
    name, sources = next((name, sources) for name, sources in chosen.items() if len(sources) > 1)
    if not layout.samples:
        raise _twice(view, name, sources)
    together: dict[tuple[tuple[str, str], ...], Block] = {}
    for block in blocks:
        mean = together.setdefault(tuple(block.groups.items()), Block({}, block.groups))
        for each, found in block.sources.items():
            mean.sources[each] = list(dict.fromkeys([*mean.sources.get(each, ()), *found]))
    view.warnings.append(
        Message(
            "tables.mean_of_columns",
            "In {file}, each '{name}' is the mean of the numbered columns of its row.",
            file=view.file,
            name=name,
        )
    )
    return list(together.values())
