"""The units that plug-ins add. Unlike metrolab's own, they are read only in the letter case that is declared."""

import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from functools import cache
from importlib.metadata import EntryPoint
from typing import cast

from metrolab.errors import InputError
from metrolab.messages import Message
from metrolab.plugins import installed
from metrolab.units.kinds import OF_AN_ANGLE, PACKED, Kind, own_kind, own_spelling
from metrolab.units.numbers import plain_characters

# What can follow a number, and stand within the brackets of a heading.
_SPELLING = re.compile(r"[^\s\d()\[\]【】,;:+\-±./*×][^\s()\[\]【】,;:*×]*(?<!/)")
_DEFINITION = re.compile(r"(\d+(?:\.\d+)?(?:e[+-]?\d\d?)?)(?: ?/ ?([1-9]\d*))? (\S+)")
_D_SI = re.compile(r"(\\[a-z]+(\{-?\d+(\.5)?\})?)+")
# Chinese has no spaces, so a unit may follow one of its characters directly.
_LETTER = r"[^\W\d_\u3400-\u9fff]"


@dataclass(frozen=True)
class Unit:
    r"""A unit that a plug-in adds. An entry point in the group `metrolab.units` names one, or a list of them.

        UNITS = [
            Unit("mil", equals="25.4 um", spellings=["thou"]),
            Unit("N", kind="a force", spellings=["newton", "牛"], d_si=r"\newton"),
            Unit("kN", equals="1000 N", d_si=r"\kilo\newton"),
        ]

    It then works wherever one of metrolab's own does. It is read only in the letter case that is declared, so that
    MN is never taken for mN. metrolab's own units are read in any case, so no spelling may look like one of them:
    "Nm" would be nm, and must be written "N·m". No spelling may have a space or a bracket, or begin with a digit.

    Args:
        name: The usual spelling, for `In(name)` and for a result's unit. Runs store it, so never change it.
        equals: Its exact size in another unit, such as "1000 N" or "1/60 Hz". That unit may be any plug-in's.
        kind: Give this instead of `equals` for the first unit of a new kind of quantity. It names the kind in
            messages, with its article: "a force". A `Message` is translated.
        spellings: The other ways in which people write it.
        symbol: What follows a number on the certificate, if that is not `name`. It is read as a spelling too.
        d_si: Its name in the D-SI. Without one, the DCC gives a value in this unit as text.
    """

    name: str
    _: KW_ONLY
    equals: str | None = None
    kind: str | None = None
    spellings: Sequence[str] = ()
    symbol: str | None = None
    d_si: str | None = None


@dataclass(frozen=True)
class AddedUnit:
    """A plug-in's unit, with its size worked out in the common unit of its kind."""

    unit: Unit
    kind: Kind
    size: Fraction


def _spelling(unit: str) -> str:
    return plain_characters(unit).replace("μ", "u")


def _spellings_of(unit: Unit) -> list[str]:
    return [unit.name, *unit.spellings, *filter(None, [unit.symbol])]


def _refusal(entry_point: str, unit: Unit, problem: str) -> InputError:
    return InputError(
        Message(
            "units.cannot_be_added",
            "the unit '{unit}' of the plug-in '{plug_in}' cannot be added: {problem}.",
            unit=unit.name,
            plug_in=entry_point,
            problem=problem,
        )
    )


def _problem_with(unit: Unit) -> str | None:
    """Says what is wrong with a declaration by itself."""
    if (unit.equals is None) == (unit.kind is None):
        return Message("units.equals_or_kind", "give either `equals` or `kind`")
    if isinstance(unit.spellings, str):
        return Message("units.spellings_not_a_list", "`spellings` must be a list")
    if unit.d_si is not None and not _D_SI.fullmatch(unit.d_si):
        return Message("units.not_d_si", "{given!r} is no name of the D-SI", given=unit.d_si)
    for spelling in _spellings_of(unit):
        if own_kind(spelling) or own_spelling(spelling) in (*PACKED, *OF_AN_ANGLE):
            return Message(
                "units.spelling_is_ours",
                "'{spelling}' is read as metrolab's own unit '{own}'; choose another spelling",
                spelling=spelling,
                own=own_spelling(spelling),
            )
        if not _SPELLING.fullmatch(_spelling(spelling)):
            return Message(
                "units.unreadable_spelling",
                "'{spelling}' could not be read after a number or in a heading; begin it with a letter, and "
                "use no spaces, brackets, commas or stars",
                spelling=spelling,
            )
    return None


class AddedUnits:
    """All the plug-ins' units. `declared` has each with the name of its entry point, in any order."""

    def __init__(self, declared: Iterable[tuple[str, Unit]]) -> None:
        self._by_spelling: dict[str, AddedUnit] = {}
        self._patterns: dict[frozenset[Kind], re.Pattern[str] | None] = {}
        waiting = list(declared)
        for entry_point, unit in waiting:
            if problem := _problem_with(unit):
                raise _refusal(entry_point, unit, problem)
        while waiting:
            # One that rests on a unit that has not been added yet has its turn later.
            later = [(entry_point, unit) for entry_point, unit in waiting if not self._add(entry_point, unit)]
            if len(later) == len(waiting):
                entry_point, unit = later[0]
                problem = Message(
                    "units.bad_definition",
                    "`equals` must be a number above 0, a space and a known unit that is no temperature, such "
                    "as '25.4 um', not '{given}'",
                    given=unit.equals,
                )
                raise _refusal(entry_point, unit, problem)
            waiting = later

    def _worked_out(self, unit: Unit) -> AddedUnit | None:
        if unit.kind is not None:
            # Two plug-ins may both need the newton.
            same = self.get(unit.name)
            is_same = same is not None and same.unit.kind == unit.kind
            return AddedUnit(unit, same.kind if same and is_same else Kind(unit.kind, {}, ""), Fraction(1))
        match = _DEFINITION.fullmatch(str(unit.equals))
        if match is None or not (factor := Fraction(match[1]) / int(match[2] or 1)):
            return None
        if other := self.get(match[3]):
            return AddedUnit(unit, other.kind, factor * other.size)
        kind = own_kind(match[3])
        # A scale of temperature has a zero too, which a factor cannot give.
        if kind is None or kind is own_kind("degC"):
            return None
        return AddedUnit(unit, kind, factor * kind.sizes[own_spelling(match[3])])

    def _add(self, entry_point: str, unit: Unit) -> bool:
        if (added := self._worked_out(unit)) is None:
            return False
        for spelling in _spellings_of(unit):
            first = self._by_spelling.setdefault(_spelling(spelling), added)
            if (first.kind, first.size) != (added.kind, added.size):
                problem = Message(
                    "units.spelling_is_taken",
                    "'{spelling}' is already declared, with another size or kind",
                    spelling=spelling,
                )
                raise _refusal(entry_point, unit, problem)
        return True

    def get(self, spelling: str) -> AddedUnit | None:
        return self._by_spelling.get(_spelling(spelling)) if self._by_spelling else None

    def names(self, kind: Kind | None = None) -> list[str]:
        """Gives the usual spellings of the units of one kind, or of all."""
        units = self._by_spelling.values()
        return list(dict.fromkeys(each.unit.name for each in units if kind in (None, each.kind)))

    def resembles(self, given: str, kind: Kind | None = None) -> bool:
        """Whether this is a spelling in some letter case. A single letter is none: "n" is more often a count."""
        return len(given) > 1 and any(
            kind in (None, added.kind) and spelling.lower() == _spelling(given).lower()
            for spelling, added in self._by_spelling.items()
        )

    def pattern(self, kinds: frozenset[Kind]) -> re.Pattern[str] | None:
        """Gives what finds the spellings of these kinds within a text, in any letter case. None if there are none."""
        if kinds not in self._patterns:
            spellings = [spelling for spelling, added in self._by_spelling.items() if added.kind in kinds]
            either = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True))).replace("u", "[uμ]")
            pattern = re.compile(f"(?<!{_LETTER})({either})(?!{_LETTER})", re.IGNORECASE)
            self._patterns[kinds] = pattern if spellings else None
        return self._patterns[kinds]


def _declared_by(point: EntryPoint) -> list[Unit]:
    try:
        found: object = point.load()
    except (ImportError, AttributeError) as error:
        raise InputError(
            Message(
                "units.not_loaded",
                "the units of the plug-in '{plug_in}' cannot be loaded: {cause}.",
                plug_in=point.name,
                cause=error,
            )
        ) from error
    units = list(found) if isinstance(found, list | tuple) else [found]
    if not all(isinstance(unit, Unit) for unit in units):
        raise InputError(
            Message(
                "units.not_units",
                "the entry point '{plug_in}' of `metrolab.units` must name a `Unit` or a list of them.",
                plug_in=point.name,
            )
        )
    return cast(list[Unit], units)


def _is_still_to_come(point: EntryPoint) -> bool:
    """Whether its module is being imported, and has come to a quantity before it has come to its units."""
    module = sys.modules.get(point.module)
    if module is None or hasattr(module, (point.attr or "").partition(".")[0]):
        return False
    return getattr(module.__spec__, "_initializing", False)


@cache
def _loaded(names: tuple[str, ...]) -> AddedUnits:
    return AddedUnits((name, unit) for name in names for unit in _declared_by(installed("unit")[name]))


def added_units() -> AddedUnits:
    """Gives the units of all installed plug-ins. They are loaded when a unit is first looked up."""
    return _loaded(tuple(name for name, point in installed("unit").items() if not _is_still_to_come(point)))
