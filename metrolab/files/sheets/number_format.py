"""What a spreadsheet's number format, such as 0.0" mm", does to the meaning of a number."""

import operator
import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from metrolab.units.numbers import normalise
from metrolab.units.quantities import is_meant_as_unit


class Shows(Enum):
    NUMBER = auto()
    PERCENTAGE = auto()
    DATE = auto()
    TIME = auto()  # of day, with or without a date
    DURATION = auto()
    ANGLE_OF_DIGITS = auto()  # 301223.1 as 30°12'23.1"
    ANGLE_OF_HOURS = auto()  # 30:12:23.1 as 30°12'23.1"
    ANOTHER_NUMBER = auto()  # scaled, or with digits or a sign that it does not hold


@dataclass(frozen=True)
class Look:
    shows: Shows
    unit: str = ""
    # For an angle of digits: the mark after each part, and how far the decimal point must move to the right.
    marks: str = ""
    shift: int = 0
    # For an angle of hours: the number of days at which the display starts again from zero.
    wraps_at: float | None = None


# The formats that files give only by their number. The others among those show a plain number.
BUILT_IN = (
    dict.fromkeys([9, 10, 67, 68], "0%")
    | dict.fromkeys([14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58], "yyyy-mm-dd")
    | dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 47], "h:mm:ss")
    # Some of these are a date in one Asian language, and a time in another.
    | dict.fromkeys([22, 34, 35, 52, 53, 55, 56, *range(71, 82)], "yyyy-mm-dd h:mm:ss")
    | {46: "[h]:mm:ss"}
)

_TOKEN = re.compile(
    r'"[^"]*"?|[\\_*!].|\[[^\]]*\]|general|g/通用格式|am/pm|a/p|(?<=[0#?.])e[+-]?[0#]+'
    r"|(?<=[?#])/[1-9]\d*|(?<=[s\]])[.,]0+|y+|m+|d+|h+|s+|.",
    re.IGNORECASE | re.DOTALL,
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d*\.?\d+(?:[eE][+-]?\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_ANGLE_MARKS = str.maketrans("度分秒dms", "°'\"°'\"")
# With 0 for each digit, and P for the decimal point. Surveyors also type 30.1223 for 30°12'23".
_ANGLES_OF_DIGITS = (
    (r"0+° ?00' ?00(P0*)?\"?|0+ 00 00(P0*)?|0+:00:00(P0*)?", "°'\"", 0),
    (r"0+° ?00(P0*)?'", "°'", 0),
    (r"0+' ?00(P0*)?\"", "'\"", 0),
    (r"0+(°P|P°) ?00' ?00(\.0+)?\"?", "°'\"", 4),
    (r"0+(°P|P°) ?00'", "°'", 2),
)

Section = tuple[str, ...]


def _literal(token: str) -> str:
    """The text that a token shows, if it is taken to be no part of the number."""
    if token.startswith('"'):
        return token.strip('"')
    if len(token) == 2 and token[0] in "\\!":
        return token[1]
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    return "" if token[0] in "[_*" else token


def _is_digit(token: str) -> bool:
    return re.fullmatch(r"[0#?@]|general|g/通用格式|e[+-]?[0#]+|/\d+", token, re.IGNORECASE) is not None


def _time_look(section: Section) -> Look:
    tokens = [token.lower() for token in section]
    parts = [token for token in tokens if re.fullmatch(r"\[?(y+|m+|d+|h+|s+)\]?", token)]
    letters = {part.strip("[]")[0] for part in parts}
    literals = normalise("".join(_literal(token) for token in tokens if token not in parts))
    is_elapsed = any(part.startswith("[") for part in parts)
    if not is_elapsed and not letters & {"h", "s"} and ("y" in letters or "°" not in literals):
        return Look(Shows.DATE)
    has_date = bool(letters & {"y", "d"})
    if not has_date and re.search("[°度'\"]", literals):
        first = parts[0].strip("[]")[0]
        # Hours that are marked as minutes would be another angle, sixty times as small.
        mark = re.search("[°度'分\"秒:]", literals)
        if mark is None or mark[0] not in {"h": "°度:", "m": "'分:", "s": '"秒'}[first]:
            return Look(Shows.ANOTHER_NUMBER)
        wraps_at = {"h": 1, "m": 1 / 24, "s": 1 / 1440}[first]
        return Look(Shows.ANGLE_OF_HOURS, wraps_at=None if is_elapsed else wraps_at)
    if "°" in literals:
        return Look(Shows.ANOTHER_NUMBER)
    return Look(Shows.DURATION if is_elapsed else Shows.TIME)


def _angle_look(section: Section) -> Look | None:
    if any(re.search(r"\d", _literal(token)) for token in section if not _is_digit(token)):
        return None
    shape = "".join(
        "0" if token in ("0", "#", "?") else "P" if token == "." else _literal(token).lower()
        for token in section
    )
    shape = normalise(shape).replace("p", "P").translate(_ANGLE_MARKS).strip("+-() ")
    for pattern, marks, shift in _ANGLES_OF_DIGITS:
        if re.fullmatch(pattern, shape):
            return Look(Shows.ANGLE_OF_DIGITS, marks=marks, shift=shift)
    return None


def _known_unit(text: str) -> str:
    for unit in (text.strip(), text.strip("()[]（） ")):
        if is_meant_as_unit(unit):
            return unit
    return ""


def _number_look(section: Section, is_negative: bool) -> Look:
    places = [index for index, token in enumerate(section) if _is_digit(token)]
    first, end = places[0], places[-1] + 1
    if first > 0 and section[first - 1] == ".":
        first -= 1
    if section[end : end + 1] == (".",):
        end += 1
    before = normalise("".join(map(_literal, section[:first])))
    after = "".join(_literal(token) for token in section[end:] if token != "%")
    if "-" in before and not is_negative and not re.search(r"\w", before):
        return Look(Shows.ANOTHER_NUMBER)
    if angle := _angle_look(section):
        return angle
    shape = "".join(
        "0" if _is_digit(token) else "P" if token == "." else _literal(token) for token in section[first:end]
    )
    # Between the digits may stand the marks of thousands, the decimal point, and those of a fraction.
    is_plain = re.fullmatch(r"(0+,)*0*([\s'’]000)*(P[0\s]*)?|(0[0,]*\s+)?0+/0+|0[0,]*\s+0+", shape)
    is_fraction = any(token.startswith("/") for token in section[first:end])
    if not is_fraction and re.search(r"^[0,]+\s+0{1,2}$", shape):
        is_plain = None
    unit = _known_unit(after)
    # A comma after the last digit divides by a thousand.
    is_scaled = section[end : end + 1] == (",",) or section.count("%") > 1 or ",P" in shape
    adds_digits = re.search(r"\d[.,]?$|(?<![a-z])\.$", before) or (not unit and re.search(r"\d", after))
    if not is_plain or is_scaled or adds_digits:
        return Look(Shows.ANOTHER_NUMBER)
    return Look(Shows.PERCENTAGE) if "%" in section else Look(Shows.NUMBER, unit)


@lru_cache(1000)
def _look(section: Section, is_negative: bool) -> Look:
    if any(map(_is_digit, section)):
        return _number_look(section, is_negative)
    if any(re.fullmatch(r"\[?(y+|m+|d+|h+|s+)\]?", token, re.IGNORECASE) for token in section):
        return _time_look(section)
    return Look(Shows.NUMBER)


@lru_cache(1000)
def _sections(code: str) -> list[tuple[re.Match[str] | None, Section]]:
    """Each part of the format that is for numbers, with its condition if it states one."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if len(sections) > 1 and "@" in sections[-1]:
        sections.pop()
    return [
        (next(filter(None, map(_CONDITION.fullmatch, tokens)), None), tuple(tokens)) for tokens in sections
    ]


def look_of(value: float, code: str) -> Look:
    """How the format shows this value. It may have a part for each sign, or for each condition."""
    sections = _sections(code)[:3]
    for index, (condition, section) in enumerate(sections):
        if condition:
            applies = _COMPARISONS[condition[1]](value, float(condition[2]))
        elif index == len(sections) - 1:
            applies = True
        elif index == 0:
            applies = value > 0 or (value == 0 and len(sections) == 2)
        else:
            applies = value < 0
        if applies:
            # A minus sign in the only part stands beside the number's own sign, and not in its place.
            return _look(section, value == 0 or (value < 0 and (index > 0 or condition is not None)))
    return Look(Shows.NUMBER)
