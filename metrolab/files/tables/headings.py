"""What one column's heading says: its field, its unit, and whether it holds readings at all."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import IntEnum

from metrolab.files.sheets.sheet import column_letter
from metrolab.files.tables.vocabulary import Meaning, Word, has, squeezed
from metrolab.files.tables.wanted import Wanted
from metrolab.units.kinds import OF_AN_ANGLE, PACKED, own_kind
from metrolab.units.numbers import normalise
from metrolab.units.quantities import is_angle, is_unit, normalise_around_units, parse_quantity

# The cells then show degrees, minutes and seconds; a bare number under it could be decimal or packed.
SEXAGESIMAL = "d m s"
_SEXAGESIMAL = re.compile(
    r"°[ /,]*'[ /,]*\"|度[ /,、]*分[ /,、]*秒|d[ :]m[ :]s|(deg|grad)[ /,:]+min[ /,:]+se[ck]"
)
# Each is also a word or a symbol, so it is a unit only in brackets, alone, or after a field of its kind.
_AMBIGUOUS = re.compile(r"[a-zA-Z]|in|min|std|seconds?|days?")
_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_ZONE = re.compile(r"\b(gmt|utc) ?([+-] ?\d\d?(:?\d\d)?)?")
_FACTOR = re.compile(r"[×*] ?\d|10\^|\b0[.,]\d|\d ?[×*]")
_LETTER = re.compile(r"(?:column|spalte) ([a-z]{1,3})|([a-z]{1,3}) ?列")


class Rank(IntEnum):
    """How surely a heading names its field. Of two columns, the surer one is read."""

    SET = 0
    MEAN = 1
    PARTLY = 2
    BY_UNIT = 3
    NAMED = 4
    MEASURED = 5
    BY_THE_JOB = 6


@dataclass(frozen=True)
class Heading:
    column: int
    # From the top of the header down. A merged cell stands in each column that it covers.
    levels: tuple[str, ...] = ()
    field: str | None = None
    rank: Rank = Rank.NAMED
    unit: str | None = None
    # What stands in the place of a unit, and is none.
    odd_unit: str | None = None
    # For a column that holds no readings: what it holds instead.
    holds: Meaning | None = None
    # For one of several columns of a field: the groups that it is of, and its number.
    groups: tuple[tuple[str, str], ...] = ()
    ordinal: str | None = None

    @property
    def is_vague(self) -> bool:
        """Whether it says no more than "Reading" or "Value"."""
        return self.rank is Rank.BY_UNIT and not (self.unit or self.groups or self.ordinal)

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.levels).split())


@dataclass
class Level:
    """One cell of a heading, in words."""

    words: list[Word] = field(default_factory=list)
    unit: str | None = None
    odd_unit: str | None = None

    @property
    def is_known(self) -> bool:
        return bool(self.words or self.unit) and not has(self.words, Meaning.UNKNOWN)


def _as_unit(text: str, wanted: Wanted) -> str | None:
    text = re.sub(r"^(in |(unit|einheit|单位) ?:? ?)", "", text.strip(" /,"))
    if text in ("度.分秒", "grad.mmss", "°.'\""):
        return PACKED[0]
    if _SEXAGESIMAL.fullmatch(text):
        return SEXAGESIMAL
    if own_kind(text) or text in PACKED or text in OF_AN_ANGLE:
        return text
    # A plug-in's unit counts only where it is looked for, so that "N" stays a number in other methods' tables.
    return text if any(is_unit(text, unit) for unit in wanted.units) else None


def unit_for(written: str, unit: str) -> str | None:
    """The written unit as it is to be understood for a field in `unit`; None if it is of another kind."""
    if is_angle(unit) and (written == SEXAGESIMAL or written in PACKED):
        return written
    written = OF_AN_ANGLE.get(written, written) if is_angle(unit) else written
    return written if is_unit(written, unit) else None


def _last_unit(text: str, wanted: Wanted) -> tuple[str, str | None]:
    """Cuts off a unit that ends a text without brackets: x/mm, x in mm, x_mm, Temp°C, 面积cm2."""
    for cut in re.finditer(r" in |[ /,_]+|(?=[°%'\"])|(?<=[\u3400-\u9fff])(?=[a-zA-Zμ])", text):
        name, unit = text[: cut.start()], _as_unit(text[cut.end() :], wanted)
        # 0° is a position, and no number with a unit.
        if not name or unit is None or (name[-1].isdigit() and not cut[0]):
            continue
        units = [wanted.fields[each].unit for each in wanted.vocabulary.fields_in(name)]
        if not _AMBIGUOUS.fullmatch(unit) or any(each and unit_for(unit, each) for each in units):
            return name, unit
    return text, None


def _position(text: str, wanted: Wanted) -> tuple[str, list[Word]]:
    """Cuts out an angle that names a group, as in Ra at 90°."""
    angular = [each for each in wanted.fields.values() if each.groups and each.unit and is_angle(each.unit)]
    if angular and (found := re.search(r"(?<![\d.,])\d{1,3}(?:[.,]\d)? ?(?:°|deg\b|度)(?![cf])", text)):
        with suppress(ValueError):
            value = f"{parse_quantity(found[0], 'deg'):g} deg"  # no message
            return text.replace(found[0], " "), [Word(Meaning.VALUE, angular[0].name, value)]
    return text, []


def level_of(cell: str, wanted: Wanted) -> Level:
    text = _ZONE.sub(" ", normalise_around_units(cell[:200], wanted.units)).strip()
    vocabulary = wanted.vocabulary
    if (unit := _as_unit(text, wanted)) and not any(vocabulary.fields_in(text) if len(text) == 1 else ()):
        return Level(unit=unit)
    text, words = _position(text, wanted)
    level = Level(words)
    for inner in _BRACKETS.findall(text):
        rest, unit = ("", unit) if (unit := _as_unit(inner, wanted)) else _last_unit(inner, wanted)
        if not rest.strip() or (
            vocabulary.is_all_known(rest) and not re.fullmatch(r"[\d ]+", rest if unit else "")
        ):
            level.unit = unit or level.unit
            level.words += vocabulary.words(rest)
        else:
            # Loggers put their serial numbers here; only a word that would bar the column counts.
            level.odd_unit = inner
            level.words += [w for w in vocabulary.words(rest) if w.meaning in (Meaning.NOMINAL, Meaning.MEAN)]
    text = _BRACKETS.sub(" ", text).strip(" /")
    if level.unit is None:
        text, level.unit = _last_unit(text, wanted)
    if _FACTOR.search(normalise(cell[:200])) and level.unit:
        level.unit, level.odd_unit = None, cell
    level.words = [*vocabulary.words(text.removeprefix("#") or text), *level.words]
    if (slash := re.search(r"(?:/| in ) ?([a-zA-Zμ]{1,6}\d?)$", text)) and not vocabulary.is_all_known(
        slash[1]
    ):
        level.odd_unit = slash[1]
    return level


def groups_in(levels: Sequence[Sequence[Word]], wanted: Wanted) -> tuple[dict[str, str], str | None]:
    """The groups that the cells of a heading name, and a number that belongs to none of them."""
    groups: dict[str, str] = {}
    left_over: list[str] = []
    above: list[str] = []
    for words in levels:
        groups |= {word.field: word.value for word in words if word.meaning is Meaning.VALUE}
        ordinals = list(dict.fromkeys(word.value for word in words if word.meaning is Meaning.ORDINAL))
        fields = [wanted.fields[word.field] for word in words if word.meaning is Meaning.FIELD]
        counted = [each.name for each in fields if each.groups and each.is_whole]
        # "Turn" may stand over the cells 1 and 2.
        for name in dict.fromkeys(counted if fields else above):
            if ordinals and name not in groups:
                groups[name] = ordinals.pop(0)
        left_over, above = left_over + ordinals, counted or above
    return groups, ".".join(left_over) or None


def _field_by_unit(unit: str | None, wanted: Wanted) -> str | None:
    """The field that a heading such as "Reading (cm²)" can only mean."""
    names = [name for name in wanted.readings if wanted.fields[name].unit]
    if unit is not None:
        names = [name for name in names if unit_for(unit, wanted.fields[name].unit or "")]
    if wanted.layout.main in names:
        return wanted.layout.main
    return names[0] if len(names) == 1 and (unit is not None or not wanted.layout.main) else None


def _by_the_job(heading: Heading, wanted: Wanted) -> Heading | None:
    """The job may give the whole heading, one of its cells, or the column's letter; and may add a unit."""

    def bare(text: str) -> str:
        plain = normalise_around_units(text, wanted.units)
        plain = _BRACKETS.sub(lambda found: "" if _as_unit(found[1], wanted) else found[0], plain).strip()
        return squeezed(_last_unit(plain, wanted)[0])

    for name, given in wanted.layout.headings.items():
        letter = _LETTER.match(normalise(given))
        is_lettered = letter is not None and (letter[1] or letter[2]).upper() == column_letter(heading.column)
        names = {bare(text) for text in (*heading.levels, " ".join(map(bare, heading.levels)))} - {""}
        if name in wanted.fields and (is_lettered or bare(given) in names):
            stated, unit = level_of(given, wanted).unit, wanted.fields[name].unit
            # A unit tells two columns of one name apart.
            if unit and stated and heading.unit and not is_lettered and not unit_for(heading.unit, unit):
                continue
            # Only a part of the heading is named, and the rest says that these are no readings.
            is_barred = (
                heading.holds and not is_lettered and bare(given) != "".join(map(bare, heading.levels))
            )
            if is_barred and not has(level_of(given, wanted).words, heading.holds or Meaning.UNKNOWN):
                continue
            return replace(
                heading,
                field=name,
                rank=Rank.BY_THE_JOB,
                holds=None,
                unit=heading.unit or stated,
                odd_unit=None,
            )
    return None


def _named(levels: list[Level], wanted: Wanted) -> tuple[str | None, Rank]:
    """The lowest cell that names a field decides, and within it the last name."""
    words = [word for level in levels for word in level.words]
    groups, ordinal = groups_in([level.words for level in levels], wanted)
    for depth in reversed(range(len(levels))):
        names = [word.field for word in levels[depth].words if word.meaning is Meaning.FIELD]
        if own := [name for name in names if not wanted.fields[name].groups]:
            is_sure = len(set(own)) == 1 and not any(
                has(each.words, Meaning.UNKNOWN) for each in levels[depth:]
            )
            return own[-1], Rank.NAMED if is_sure else Rank.PARTLY
        # In "clockwise direction" the group's name only goes with its value.
        if names and names[-1] not in groups:
            return names[-1], Rank.PARTLY if has(levels[depth].words, Meaning.UNKNOWN) else Rank.NAMED
        is_label = has(levels[depth].words, Meaning.INDEX, Meaning.REMARK, Meaning.UNIT)
        if depth and is_label and not (ordinal or groups or levels[depth].unit):
            return None, Rank.NAMED
    unit = next((level.unit for level in reversed(levels) if level.unit), None)
    if has(words, Meaning.REMARK, Meaning.UNIT, Meaning.OTHER) or (
        has(words, Meaning.INDEX) and not (ordinal or groups or unit)
    ):
        return None, Rank.NAMED
    if not (words or unit) or (has(words, Meaning.UNKNOWN) and not (unit or groups)):
        return None, Rank.NAMED
    lowest = next((level for level in reversed(levels) if level.words), Level())
    return _field_by_unit(unit, wanted), Rank.PARTLY if has(lowest.words, Meaning.UNKNOWN) else Rank.BY_UNIT


def heading_of(column: int, cells: Sequence[str], wanted: Wanted) -> Heading:
    """`cells` are those of this column in each row of the header."""
    texts = tuple(dict.fromkeys(cell for cell in cells if cell))
    levels = [level_of(text, wanted) for text in texts]
    words = [word for level in levels for word in level.words]
    name, rank = _named(levels, wanted)
    groups, ordinal = groups_in([level.words for level in levels], wanted)
    is_reading = name in wanted.readings
    holds = None
    if name is None or is_reading:
        holds = next((each for each in (Meaning.NOMINAL, Meaning.DERIVED) if has(words, each)), None)
        last_words = next((level.words for level in reversed(levels) if level.words), [])
        if has(last_words[-1:], Meaning.REMARK) and holds is None and not wanted.layout.is_log:
            holds = Meaning.REMARK
    elif wanted.fields[name].groups and has(levels[-1].words, Meaning.MEAN):
        name = None  # "Mean of the loop" is no loop
    if name is None and holds is None:
        kinds = (Meaning.MEAN, Meaning.REMARK, Meaning.UNIT, Meaning.OTHER, Meaning.INDEX)
        holds = next((each for each in kinds if has(words, each)), None)
    if is_reading and has(words, Meaning.MEAN):
        rank = Rank.MEAN
    elif holds is Meaning.NOMINAL and rank is Rank.NAMED and name and wanted.fields[name].headed.is_set:
        rank, holds = Rank.SET, None
    elif has(words, Meaning.MEASURED) and (rank is Rank.NAMED or (rank is Rank.BY_UNIT and is_reading)):
        rank = Rank.MEASURED
    heading = Heading(
        column,
        texts,
        name,
        rank,
        next((level.unit for level in reversed(levels) if level.unit), None),
        next((level.odd_unit for level in reversed(levels) if level.odd_unit), None),
        holds,
        tuple(sorted(groups.items())),
        ordinal,
    )
    return _by_the_job(heading, wanted) or heading
