"""metrolab's own units, by kind of quantity. They are read in any letter case."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from metrolab.messages import Message
from metrolab.units.numbers import normalise


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of quantity, such as length."""

    name: str
    # Each of metrolab's own spellings, with its size in one common unit.
    sizes: dict[str, Fraction]
    # The usual spellings, parted by commas.
    advice: str


def _kind(name: str, advice: str, *units: tuple[Fraction | int, str]) -> Kind:
    sizes = {normalise(word): Fraction(size) for size, words in units for word in words.split()}
    return Kind(name, sizes, advice)


_RADIAN = Fraction(648000) / Fraction(math.pi)
ANGLE = _kind(  # no message: the spellings of units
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
KINDS = (  # no message: the spellings of units
    ANGLE,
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
# Degrees, minutes and seconds packed into one number: 30.00031 is 30°00′03.1″.
PACKED = ("dms", "d.ms", "d.mmss", "dd.mmss", "ddd.mmss", "dd.mmsss", "ddd.mmsss")
# In the heading of an angle, these can only be parts of a degree.
OF_AN_ANGLE = {
    **dict.fromkeys(("grad", "d"), "deg"),
    **dict.fromkeys(("min", "m", "minute", "minutes", "minuten"), "arcmin"),
    **dict.fromkeys(("sec", "s", "sek", "second", "seconds", "sekunde", "sekunden"), "arcsec"),
}


@lru_cache(1000)
def own_spelling(unit: str) -> str:
    """Gives a unit as `Kind.sizes` would have it."""
    return normalise(unit).replace("μ", "u").replace(" ", "")


@lru_cache(1000)
def own_kind(unit: str) -> Kind | None:
    """Gives the kind of one of metrolab's own units, or None for any other."""
    return next((kind for kind in KINDS if own_spelling(unit) in kind.sizes), None)
