"""Cuts a heading or a label into words whose meaning is known."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, lru_cache

from metrolab.files.tables import usual_words
from metrolab.units.numbers import normalise

_LONGEST_TEXT = 200
_LONGEST_PHRASE = 10
# A Chinese character, a run of digits or of Latin letters, or one of the signs that are words.
_ATOM = re.compile(r"x̄|n°|[\u3400-\u9fffδσ∑#]|\d+|[^\W\d_δσ\u3400-\u9fff]+")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss", "ς": "σ", "∆": "δ", "△": "δ"})


class Meaning(Enum):
    FIELD = auto()
    # One of a field's fixed words, such as "clockwise".
    VALUE = auto()
    ORDINAL = auto()
    MEASURED = auto()
    NOMINAL = auto()
    MEAN = auto()
    DERIVED = auto()
    INDEX = auto()
    REMARK = auto()
    UNIT = auto()
    OTHER = auto()
    PLAIN = auto()
    UNKNOWN = auto()


NO_READING = (Meaning.NOMINAL, Meaning.MEAN, Meaning.DERIVED)


@dataclass(frozen=True)
class Word:
    meaning: Meaning
    field: str = ""
    value: str = ""


def _atoms(text: str) -> list[str]:
    return _ATOM.findall(normalise(text[:_LONGEST_TEXT]).translate(_UMLAUTS))


def squeezed(text: str) -> str:
    """A name without its case, spaces and punctuation."""
    return "".join(_atoms(text))


def entries(names: str, word: Word) -> dict[str, Word]:
    """Gives this meaning to each name of a list that is parted by commas."""
    return {key: word for name in names.split(",") if (key := squeezed(name))}


class Vocabulary:
    """A set of words with their meanings."""

    def __init__(self, known: Mapping[str, Word]) -> None:
        self.known = known
        self.words = lru_cache(5000)(self._words)

    def _words(self, text: str) -> tuple[Word, ...]:
        """The longest known phrase is taken first."""
        atoms, at = _atoms(text), 0
        found: list[Word] = []
        while at < len(atoms):
            ends = range(min(len(atoms), at + _LONGEST_PHRASE), at, -1)
            end = next((end for end in ends if "".join(atoms[at:end]) in self.known), None)
            if end is not None:
                found.append(self.known["".join(atoms[at:end])])
            elif re.fullmatch(r"0?[1-9]\d{0,2}", atoms[at], re.ASCII):
                found.append(Word(Meaning.ORDINAL, value=str(int(atoms[at]))))
            else:
                found += self._compound(atoms[at], 3) or [Word(Meaning.UNKNOWN, value=atoms[at])]
            at = end or at + 1
        return tuple(found)

    def _compound(self, atom: str, most_pieces: int) -> list[Word]:
        """The pieces of a word such as Drehgeberanzeige or ActualX; or nothing, if one is unknown."""

        def piece(text: str) -> Word | None:
            return self.known.get(text) if len(text) >= 3 or text in ("x", "y") else None

        if whole := piece(atom):
            return [whole]
        for cut in range(len(atom) - 1, 0, -1) if most_pieces > 1 and len(atom) < 40 else ():
            first = piece(atom[:cut]) or piece(atom[:cut].removesuffix("s"))
            if first and (rest := self._compound(atom[cut:], most_pieces - 1)):
                return [first, *rest]
        return []

    def is_all_known(self, text: str) -> bool:
        words = self.words(text)
        return bool(words) and all(word.meaning is not Meaning.UNKNOWN for word in words)

    def fields_in(self, text: str) -> Iterator[str]:
        return (word.field for word in self.words(text) if word.meaning is Meaning.FIELD)


def has(words: Iterable[Word], *meanings: Meaning) -> bool:
    return any(word.meaning in meanings for word in words)


@cache
def usual() -> Vocabulary:
    """The words that every method shares."""
    known: dict[str, Word] = {}
    for meaning in Meaning:
        known |= entries(getattr(usual_words, meaning.name, ""), Word(meaning))
    for number, names in enumerate(usual_words.ORDINALS, 1):
        known |= entries(names, Word(Meaning.ORDINAL, value=str(number)))
    return Vocabulary(known)


@cache
def listed(names: str) -> Vocabulary:
    """One list of words, for asking whether a text has one of them."""
    return Vocabulary(entries(names, Word(Meaning.FIELD, "listed")))


def mentions(text: str, names: str) -> bool:
    return any(listed(names).fields_in(text))


def is_one_of(text: str, names: str) -> bool:
    """Tells whether a cell's `text` is one of the `names`, which are parted by commas. Case and spaces do not count."""
    return squeezed(text) in listed(names).known
