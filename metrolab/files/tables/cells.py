"""What a single cell looks like, before it is read in earnest."""

import re
from contextlib import suppress

from metrolab.files.tables import usual_words
from metrolab.files.tables.vocabulary import NO_READING, Meaning, has, is_one_of, usual
from metrolab.units.numbers import normalise
from metrolab.units.quantities import parse_quantity

_PLAIN_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?")
_NUMBER_FIRST = re.compile(r"(?:[+\-±<>~≈(]|\+/-)? ?[.,]?\d")
_DAY = re.compile(r"(?<![\d.])(?:\d{4} ?[-/.年] ?\d\d? ?[-/.月] ?\d|\d\d?([-/.])\d\d?\1(?:\d{4}|\d\d)\b)")
_LONG_WORD = re.compile(r"[a-zäöüß]{3,}|[\u3400-\u9fff]{2,4}")
# As spreadsheets write them, in any language: #DIV/0!, #WERT!, #N/A. They are no comments.
_ERROR = re.compile(r"#[A-ZÄÖÜ/0_]+[!?]|#N/?[AV]|#{3,}|Err:\d+")
_DASHES = frozenset("-–—−－/／\\ ")


def is_blank(cell: str) -> bool:
    """Whether it is empty, or has the dash or the stroke that people put in an unused field."""
    return not cell or _DASHES.issuperset(cell)


def is_figure(cell: str) -> bool:
    """Whether it was meant as a number or a quantity, even if it is mistyped. A date or a sentence was not."""
    if _PLAIN_NUMBER.fullmatch(cell):
        return True
    plain = normalise(cell[:200])
    return bool(_NUMBER_FIRST.match(plain)) and not _DAY.match(plain) and len(_LONG_WORD.findall(plain)) < 2


def may_name_a_group(cell: str) -> bool:
    """Whether it has a letter other than an exponent's, or is an angle such as 90°."""
    return re.search(r"[^\W\de]|°$", cell) is not None


def is_day(cell: str) -> bool:
    return _DAY.search(normalise(cell[:200])) is not None


def is_failure(cell: str) -> bool:
    """Whether it stands where a value could not be had, as #DIV/0! or NaN does."""
    return _ERROR.fullmatch(cell) is not None or is_one_of(cell, usual_words.NO_VALUE)


def is_summary_label(text: str) -> bool:
    """Whether it names a mean, a limit, a nominal value or the like."""
    words = usual().words(text)
    # A single letter, such as s, is a summary only by itself: S1 is a name.
    if has(words, Meaning.UNKNOWN):
        words = usual().words(re.sub(r"\b[A-Za-z]\b", " ", text))
        return has(words, *NO_READING) and not re.match(r"\d", text)
    return has(words, *NO_READING) and not re.fullmatch(r"[A-Za-z][ _-]?\d+", text)


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not _ERROR.fullmatch(cells[0])


def whole_number(cell: str) -> int | None:
    match = re.fullmatch(r"(\d{1,9})(?:[.,]0?)?", normalise(cell[:20]))
    return int(match[1]) if match else None


def size_of(cell: str, unit: str) -> float | None:
    """Its number, taken to be in this unit unless it has its own. This serves only to compare columns."""
    with suppress(ValueError):
        return parse_quantity(cell, unit, implied=unit, decimal_comma="." not in cell)
    return None


def decimals_of(number: float) -> int:
    """How many decimals it takes to write a number."""
    return len(f"{number:.9f}".rstrip("0").partition(".")[2])
