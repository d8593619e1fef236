"""Numbers as people type them, read exactly or refused."""

import re
import unicodedata
from fractions import Fraction

from metrolab.messages import Message

NUMBER = r"[+-]?\s?(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d{1,3})?"
_LONGEST = 60
_LOOK_ALIKES = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "‑": "-", "º": "°", "˚": "°", "\u200b": "", "\ufeff": ""}
    | dict.fromkeys("′’‘´", "'")
    | dict.fromkeys("″”“〃", '"')
)


def plain_characters(text: str) -> str:
    """Gives a text with single spaces, and with plain characters for full-width and typographic ones."""
    if text.isascii():
        return " ".join(text.replace("''", '"').split())
    # A raised digit after a number is a power or a footnote; folding it would give another number.
    text = re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹⁻])", "^", text.translate(_LOOK_ALIKES))
    text = re.sub(r"(?<=\d)。(?=\d)", ".", text)
    plain = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    return " ".join(plain.replace("''", '"').split())


def normalise(text: str) -> str:
    """Gives a text in lower case, with single spaces, and with plain characters for full-width and typographic ones.

    Use it to compare what a person typed with a word.
    """
    return plain_characters(text).lower()


def _could_be_thousands(digits: str, mark: str) -> bool:
    return re.fullmatch(rf"[1-9]\d{{0,2}}{re.escape(mark)}\d{{3}}", digits) is not None


def shows_decimal_comma(text: str) -> bool:
    """Whether a cell holds a comma that can only be a decimal mark."""
    found = re.search(r"[\d.]+,\d+(?![\d.,])", normalise(text[:200]))
    return found is not None and not _could_be_thousands(found[0], ",")


def parse_number(text: str, *, decimal_comma: bool = False) -> Fraction:
    """Reads a number such as 1.5, 1,5, 1,234.5 or 1.234,5 exactly. It raises ValueError for anything else.

    "1,234" can be read in two ways, and is refused unless `decimal_comma` says that the numbers around it have one.
    """
    plain = normalise(text)
    if len(plain) > _LONGEST or not re.fullmatch(NUMBER, plain, re.ASCII):
        raise ValueError(
            Message("units.not_a_number", "'{text}' is not a number", text=text.strip()[:_LONGEST])
        )
    digits, _, exponent = plain.lstrip("+- ").partition("e")
    other_mark = "." if decimal_comma else ","
    if not exponent and _could_be_thousands(digits, other_mark):
        whole, decimals = digits.split(other_mark)
        raise ValueError(
            Message(
                "units.ambiguous_number",
                "'{digits}' is ambiguous: write {whole}{decimals} if you mean thousands, or "
                "{whole}{mark}{decimals} if you mean decimals",
                digits=digits,
                whole=whole,
                decimals=decimals,
                mark="," if decimal_comma else ".",
            )
        )
    if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"\d{1,3}(\.\d{3})+,\d+", digits):
        digits = digits.replace(".", "")
    digits = digits.replace(",", ".")
    if digits.count(".") > 1:
        raise ValueError(
            Message(
                "units.two_decimal_marks",
                "'{text}' is not a number: it has more than one decimal mark",
                text=text.strip(),
            )
        )
    size = Fraction(f"{digits}e{exponent or 0}")
    if size > 10**30:
        raise ValueError(
            Message("units.too_large", "'{text}' is too large to be a reading", text=text.strip())
        )
    return -size if plain.startswith("-") else size
