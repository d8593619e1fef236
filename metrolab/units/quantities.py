"""Quantities with units: reading them from text, and writing them."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from metrolab.analysis.packed_angles import unpacked_arcsec
from metrolab.errors import InputError
from metrolab.messages import Message
from metrolab.units.added import added_units
from metrolab.units.kinds import ANGLE, PACKED, Kind, own_kind, own_spelling
from metrolab.units.numbers import NUMBER, normalise, parse_number, plain_characters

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

_DECIMAL = r"\d+(?:[.,]\d+)?"
_SEXAGESIMAL = (
    re.compile(rf"([+-]?) ?(?:(\d+) ?[°d度] ?)?(?:({_DECIMAL}) ?['m分] ?)?(?:({_DECIMAL}) ?[\"s秒])?"),
    re.compile(rf"([+-]?) ?(\d+) ?[°d度] ?(\d+) ?['m分] ?({_DECIMAL})"),
    re.compile(rf"([+-]?) ?(\d+) (\d\d?) ({_DECIMAL})"),
    re.compile(rf"([+-]?) ?(\d+):(\d\d?):({_DECIMAL})"),
)
_NUMBER_AND_UNIT = re.compile(rf"({NUMBER}) ?(\D.*)?")


def _known_kind(unit: str) -> Kind | None:
    # The plug-ins come first, so that one that takes a spelling of ours is always refused.
    added = added_units().get(unit)
    return added.kind if added else own_kind(unit)


def _kind_of(unit: str) -> Kind:
    if (kind := _known_kind(unit)) is None:
        raise InputError(
            Message(
                "units.undeclared",
                "no unit '{unit}' is known. The plug-in that uses it must declare it as a `Unit`, in the "
                "entry point group `metrolab.units`.",
                unit=unit,
            )
        )
    return kind


def _size(unit: str, kind: Kind) -> Fraction | None:
    added = added_units().get(unit)
    return added.size if added and added.kind is kind else kind.sizes.get(own_spelling(unit))


def _usual_names(kind: Kind) -> list[str]:
    return [*filter(None, kind.advice.split(", ")), *added_units().names(kind)]


def conversion(given: str, unit: str) -> Fraction:
    """Gives the exact factor that turns a number in the unit `given` into one in `unit`.

    `conversion("mm", "um")` is 1000. It raises ValueError if `given` is no unit of the same kind.
    """
    kind = _kind_of(unit)
    size, wanted = _size(given, kind), _size(unit, kind)
    if size is not None and wanted is not None:
        return size / wanted
    if added_units().resembles(given, kind):
        raise ValueError(
            Message(
                "units.wrong_case",
                "'{given}' is not a unit of {kind}, since capital and small letters differ in it; "
                "use one of {units}",
                given=given,
                kind=kind.name,
                units=", ".join(_usual_names(kind)),
            )
        )
    raise ValueError(
        Message(
            "units.wrong_unit",
            "'{given}' is not a unit of {kind}; use one of {units}",
            given=given,
            kind=kind.name,
            units=", ".join(_usual_names(kind)),
        )
    )


def is_unit(given: str, like: str) -> bool:
    """Whether this is meant as a unit of the same kind as `like`. `conversion` may still refuse its letter case."""
    kind = _kind_of(like)
    return _size(given, kind) is not None or added_units().resembles(given, kind)


def is_any_unit(given: str) -> bool:
    """Whether this is the name of a unit, of whatever kind."""
    return _known_kind(given) is not None


def is_meant_as_unit(given: str) -> bool:
    """Whether this is the name of a unit, if perhaps in the wrong letter case."""
    return is_any_unit(given) or added_units().resembles(given)


def is_angle(unit: str) -> bool:
    return _kind_of(unit) is ANGLE


def unit_name(given: str, like: str) -> str:
    """Gives the usual spelling of a unit that is of the same kind as `like`."""
    size = conversion(given, like)
    return next((name for name in _usual_names(_kind_of(like)) if conversion(name, like) == size), given)


def normalise_around_units(text: str, like: Iterable[str]) -> str:
    """Does what `normalise` does, but a plug-in's unit keeps its letter case if it is of the kind of one in `like`."""
    pattern = added_units().pattern(frozenset(map(_kind_of, like)))
    if pattern is None:
        return normalise(text)
    pieces = pattern.split(plain_characters(text))
    pieces[::2] = [piece.lower() for piece in pieces[::2]]
    return "".join(pieces)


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
    """Reads a quantity such as "1.5 mm", and gives it in `unit`. It raises ValueError for what it cannot read.

    A bare number is refused, unless its column or prompt has `implied` a unit. `decimal_comma` says that the numbers
    around it have a decimal comma, which settles what "1,234" means.
    """
    plain, kind = normalise_around_units(text, [unit])[:200], _kind_of(unit)
    if plain.startswith(("±", "+/-")):
        raise ValueError(
            Message("units.two_signs", "'{text}' has two signs; write its size alone", text=text.strip()[:60])
        )
    if kind is ANGLE and (arcsec := _sexagesimal_arcsec(plain)) is not None:
        return float(arcsec * conversion("arcsec", unit))
    match = _NUMBER_AND_UNIT.fullmatch(plain)
    if match is None or re.match(r" ?[\d:]", match[2] or ""):
        example = Message("units.angle_example", "15.5 deg or 15°30'00\"") if kind is ANGLE else f"1.5 {unit}"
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
                units=", ".join(_usual_names(kind)),
            )
        )
    if kind is ANGLE and own_spelling(given) in PACKED:
        # A spreadsheet's arithmetic leaves 29.5999999999999 for what it shows as 29.6.
        return float(_packed_angle_arcsec(round(number, 11)) * conversion("arcsec", unit))
    return float((number - _ZEROS.get(own_spelling(given), 0)) * conversion(given.strip(), unit))


def symbol(unit: str) -> str:
    """Gives what follows a number in this unit on paper, with its space if it takes one: " µm" for "um"."""
    if unit in _SYMBOLS:
        return _SYMBOLS[unit]
    added = None if own_kind(unit) else added_units().get(unit)
    return f" {added.unit.symbol or added.unit.name}" if added else f" {unit}"


def brief(value: float, unit: str) -> str:
    """Writes a value that is in `unit` for use in a sentence, as a rule with at most three decimals: "2.5 µm"."""
    if abs(value) < 1000 and own_kind(unit) is None and added_units().get(unit):
        # Nothing is known of its size, and three decimals may be too few.
        return f"{Decimal(f'{value + 0.0:.6g}'):f}{symbol(unit)}"
    return f"{round(value, 3) + 0.0:.10g}{symbol(unit)}"


def dms(angle_deg: float, decimals: int = 0) -> str:
    """Writes an angle that is in degrees like 15°39′07.8″. `decimals` are those of its seconds."""
    scale = 10**decimals
    steps = round(abs(angle_deg) * 3600 * scale)
    degrees, rest = divmod(steps, 3600 * scale)
    minutes, rest = divmod(rest, 60 * scale)
    seconds = f"{rest / scale:0{decimals + 3 if decimals else 2}.{decimals}f}"
    return f"{'-' if angle_deg < 0 and steps else ''}{degrees}°{minutes:02d}′{seconds}″"
