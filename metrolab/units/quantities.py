"""Quantities with units: reading them from text, and writing them."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache

from metrolab.analysis.packed_angles import unpacked_arcsec
from metrolab.messages import Message
from metrolab.units.numbers import NUMBER, normalise, parse_number


@dataclass(frozen=True)
class _Kind:
    name: str
    sizes: dict[str, Fraction]
    advice: str


def _kind(name: str, advice: str, *units: tuple[Fraction | int, str]) -> _Kind:
    sizes = {normalise(word): Fraction(size) for size, words in units for word in words.split()}
    return _Kind(name, sizes, advice)


_RADIAN = Fraction(648000) / Fraction(math.pi)
_ANGLE = _kind(  # no message: the spellings of units
    Message("units.kind_angle", "an angle"),
    "deg, arcmin, arcsec, rad, mrad, urad, gon",
    (3600, "deg degree degrees ° 度 decimaldeg"),
    (60, "arcmin arcminute arcminutes ' 分 角分 winkelminuten bogenminuten"),
    (1, 'arcsec arcsecs arcsecond arcseconds arc-sec " 秒 角秒 winkelsekunden bogensekunden'),
    (Fraction("3.6"), "mdeg"),
    (3240, "gon"),
    (Fraction("3.24"), "mgon"),
    (_RADIAN, "rad"),
    (_RADIAN / 10**3, "mrad"),
    (_RADIAN / 10**6, "urad"),
)
# The first kind that knows a unit owns it: °C names a temperature, K a difference.
_KINDS = (  # no message: the spellings of units
    _ANGLE,
    _kind(
        Message("units.kind_length", "a length"),
        "m, cm, mm, um, nm, inch",
        (10**9, "m 米"),
        (10**8, "dm"),
        (10**7, "cm 厘米"),
        (10**6, "mm 毫米"),
        (1000, "um micron microns 微米"),
        (1, "nm 纳米"),
        (25_400_000, "in inch"),
    ),
    _kind(
        Message("units.kind_area", "an area"),
        "m2, cm2, mm2, in2",
        (10**6, "m2 m^2"),
        (10**4, "dm2 dm^2"),
        (100, "cm2 cm^2 sqcm qcm 平方厘米"),
        (1, "mm2 mm^2 sqmm qmm 平方毫米"),
        (Fraction("645.16"), "in2 in^2 inch2 sqin"),
    ),
    _kind(
        Message("units.kind_time", "a time"),
        "ms, s, min, h",
        (1, "ms"),
        (1000, "s sec second seconds 秒"),
        (60_000, "min minute minutes 分钟"),
        (3_600_000, "h hour hours std 小时"),
        (86_400_000, "d day days 天"),
    ),
    _kind(
        Message("units.kind_temperature", "a temperature"),
        "°C, °F",
        (1, "degC °C C 摄氏度"),
        (Fraction(5, 9), "degF °F F"),
    ),
    _kind(
        Message("units.kind_temperature_difference", "a temperature difference"),
        "K, mK",
        (1000, "K degC °C"),
        (1, "mK"),
    ),
    _kind(Message("units.kind_drift", "a drift"), "K/h", (1, "K/h °C/h degC/h")),
    _kind(Message("units.kind_angular_speed", "an angular speed"), "deg/s", (1, "deg/s °/s")),
    _kind(Message("units.kind_speed", "a speed"), "mm/s", (1, "mm/s")),
    _kind(
        Message("units.kind_expansion_coefficient", "an expansion coefficient"),
        "/K, um/m/K, ppm/K",
        (10**6, "/K /°C /degC K^-1 K-1"),
        (1, "um/m/K um/m/°C um/(m·K) um/(mK) ppm/K ppm/°C"),
    ),
    _kind(
        Message("units.kind_ratio", "a ratio"),
        "%, um/m, ppm",
        (10**4, "% %RH %rF %r.F. %r.H. RH%"),
        (1000, "mm/m"),
        (1, "um/m ppm nm/mm"),
    ),
)
_SYMBOLS = {
    "arcsec": "″",
    "deg": "°",
    "um": " µm",
    "mm2": " mm²",
    "cm2": " cm²",
    "um/m": " µm/m",
    "degC": " °C",
    "1": "",
}

# What a scale shows at 0 °C.
_ZEROS = dict.fromkeys(("degf", "°f", "f"), 32)
# Degrees, minutes and seconds packed into one number: 30.00031 is 30°00′03.1″.
PACKED = ("dms", "d.ms", "d.mmss", "dd.mmss", "ddd.mmss", "dd.mmsss", "ddd.mmsss")

_DECIMAL = r"\d+(?:[.,]\d+)?"
_SEXAGESIMAL = (
    re.compile(rf"([+-]?) ?(?:(\d+) ?[°d度] ?)?(?:({_DECIMAL}) ?['m分] ?)?(?:({_DECIMAL}) ?[\"s秒])?"),
    re.compile(rf"([+-]?) ?(\d+) ?[°d度] ?(\d+) ?['m分] ?({_DECIMAL})"),
    re.compile(rf"([+-]?) ?(\d+) (\d\d?) ({_DECIMAL})"),
    re.compile(rf"([+-]?) ?(\d+):(\d\d?):({_DECIMAL})"),
)
_NUMBER_AND_UNIT = re.compile(rf"({NUMBER}) ?(\D.*)?")


@lru_cache(1000)
def _spelling(unit: str) -> str:
    return normalise(unit).replace("μ", "u").replace(" ", "")


@cache
def _kind_of(unit: str) -> _Kind:
    return next(kind for kind in _KINDS if _spelling(unit) in kind.sizes)


def conversion(given: str, unit: str) -> Fraction:
    """Gives the factor that turns a number in the unit `given` into one in `unit`."""
    kind = _kind_of(unit)
    if _spelling(given) not in kind.sizes:
        raise ValueError(
            Message(
                "units.wrong_unit",
                "'{given}' is not a unit of {kind}; use one of {units}",
                given=given,
                kind=kind.name,
                units=kind.advice,
            )
        )
    return kind.sizes[_spelling(given)] / kind.sizes[_spelling(unit)]


def is_unit(given: str, like: str) -> bool:
    return _spelling(given) in _kind_of(like).sizes


def is_any_unit(given: str) -> bool:
    """Whether this is the name of a unit, of whatever kind."""
    return any(_spelling(given) in kind.sizes for kind in _KINDS)


def is_angle(unit: str) -> bool:
    return _kind_of(unit) is _ANGLE


def unit_name(given: str, like: str) -> str:
    """Gives the usual spelling of a unit that is of the same kind as `like`."""
    size = conversion(given, like)
    return next((name for name in _kind_of(like).advice.split(", ") if conversion(name, like) == size), given)


def _sexagesimal_arcsec(plain: str) -> Fraction | None:
    for pattern in _SEXAGESIMAL:
        match = pattern.fullmatch(plain)
        if match is None:
            continue
        given = [
            (Fraction(part.replace(",", ".")), size)
            for part, size in zip(match.groups()[1:], (3600, 60, 1), strict=True)
            if part is not None
        ]
        if len(given) < 2:
            return None
        if any(part >= 60 for part, _ in given[1:]):
            raise ValueError(
                Message("units.sixty_or_more", "'{text}' has minutes or seconds of 60 or more", text=plain)
            )
        if any(part.denominator != 1 for part, _ in given[:-1]):
            raise ValueError(
                Message(
                    "units.decimal_minutes_and_seconds",
                    "'{text}' has both decimal minutes and seconds",
                    text=plain,
                )
            )
        total = sum((part * size for part, size in given), Fraction(0))
        return -total if match[1] == "-" else total
    return None


def _packed_angle_arcsec(packed: Fraction) -> Fraction:
    """Reads a number of the form DD.MMSS, and raises ValueError if it cannot be one."""
    if (arcsec := unpacked_arcsec(packed)) is None:
        raise ValueError(
            Message(
                "units.sixty_or_more",
                "'{text}' has minutes or seconds of 60 or more",
                text=f"{float(packed):.12g}",
            )
        )
    if int(abs(packed)) > 720:
        raise ValueError(
            Message(
                "units.not_packed",
                "'{text:.12g}' is no packed angle; write 30°00′03.1″ as 30.00031",
                text=float(packed),
            )
        )
    return arcsec


def parse_quantity(text: str, unit: str, *, implied: str | None = None, decimal_comma: bool = False) -> float:
    """Reads a quantity, in `unit`. A bare number needs a unit `implied` by its column or prompt."""
    plain, kind = normalise(text)[:200], _kind_of(unit)
    if plain.startswith(("±", "+/-")):
        raise ValueError(
            Message("units.two_signs", "'{text}' has two signs; write its size alone", text=text.strip()[:60])
        )
    if kind is _ANGLE and (arcsec := _sexagesimal_arcsec(plain)) is not None:
        return float(arcsec * conversion("arcsec", unit))
    match = _NUMBER_AND_UNIT.fullmatch(plain)
    if match is None or re.match(r" ?[\d:]", match[2] or ""):
        example = (
            Message("units.angle_example", "15.5 deg or 15°30'00\"") if kind is _ANGLE else f"1.5 {unit}"
        )
        raise ValueError(
            Message(
                "units.not_a_quantity",
                "'{text}' is not {kind}; write it like {example}",
                text=text.strip()[:60],
                kind=kind.name,
                example=example,
            )
        )
    number = parse_number(match[1], decimal_comma=decimal_comma)
    given = match[2] or implied
    if given is None:
        raise ValueError(
            Message(
                "units.no_unit",
                "'{text}' has no unit; add one of {units}",
                text=text.strip(),
                units=kind.advice,
            )
        )
    if kind is _ANGLE and _spelling(given) in PACKED:
        # A spreadsheet's arithmetic leaves 29.5999999999999 for what it shows as 29.6.
        return float(_packed_angle_arcsec(round(number, 11)) * conversion("arcsec", unit))
    return float((number - _ZEROS.get(_spelling(given), 0)) * conversion(given.strip(), unit))


def symbol(unit: str) -> str:
    """Gives what follows a number on paper, with its space if it takes one."""
    return _SYMBOLS.get(unit, f" {unit}")


def brief(value: float, unit: str) -> str:
    """Writes a quantity briefly, for use in a sentence."""
    return f"{round(value, 3) + 0.0:.10g}{symbol(unit)}"


def dms(angle_deg: float, decimals: int = 0) -> str:
    """Writes an angle like 15°39′07.8″."""
    scale = 10**decimals
    steps = round(abs(angle_deg) * 3600 * scale)
    degrees, rest = divmod(steps, 3600 * scale)
    minutes, rest = divmod(rest, 60 * scale)
    seconds = f"{rest / scale:0{decimals + 3 if decimals else 2}.{decimals}f}"
    return f"{'-' if angle_deg < 0 and steps else ''}{degrees}°{minutes:02d}′{seconds}″"
