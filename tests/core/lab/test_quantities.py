import math
import random

import pytest

from metrolab.units.quantities import dms, parse_quantity
from refusals import refused

FIFTEEN = 15 * 3600 + 39 * 60 + 7.8


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("70.02 mm", "um", 70020),
        ("0.1 arcsec", "arcsec", 0.1),
        ("0.1″", "arcsec", 0.1),
        ("0,1''", "arcsec", 0.1),
        ("0.1 cm2", "mm2", 10),
        ("0.1 cm²", "mm2", 10),
        ("5 um", "nm", 5000),
        ("5 µm", "nm", 5000),
        ("5μm", "nm", 5000),
        ("−１.５ ＭＭ", "mm", -1.5),
        ("1,234.5 mm", "mm", 1234.5),
        ("1.234,5 mm", "mm", 1234.5),
        ("0,125 mm", "mm", 0.125),
        ("1e-3 deg", "arcsec", 3.6),
        ("2 h", "min", 120),
        ("20.1 ℃", "degC", 20.1),
        ("15°39'7.8\"", "arcsec", FIFTEEN),
        ("15° 39′ 07,8″", "arcsec", FIFTEEN),
        ("15 39 7.8", "arcsec", FIFTEEN),
        ("15:39:07.8", "arcsec", FIFTEEN),
        ("15度39分7.8秒", "arcsec", FIFTEEN),
        ("-0°00'07.8\"", "arcsec", -7.8),
        ("1'30\"", "arcsec", 90),
    ],
)
def test_reads(text, unit, value):
    assert parse_quantity(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("0.1", "arcsec", ["units.no_unit"]),
        ("5 mm", "arcsec", ["units.wrong_unit", "units.kind_angle"]),
        ("1,234 mm", "mm", ["units.ambiguous_number"]),
        ("1.2.3 mm", "mm", ["units.two_decimal_marks"]),
        ("15°61'00\"", "deg", ["units.sixty_or_more"]),
        ("15°39.5'7\"", "deg", ["units.decimal_minutes_and_seconds"]),
        ("15 39", "deg", ["units.not_a_quantity", "units.kind_angle"]),
        ("1 234 mm", "mm", ["units.not_a_quantity", "units.kind_length"]),
        ("10² mm", "mm", ["units.wrong_unit"]),
        ("nan mm", "mm", ["units.not_a_quantity", "units.kind_length"]),
        ("9.9e37 mm", "mm", ["units.too_large"]),
        ("", "mm", ["units.not_a_quantity", "units.kind_length"]),
    ],
)
def test_refuses(text, unit, cause):
    with refused(*cause, kind=ValueError):
        parse_quantity(text, unit)


def test_what_is_written_reads_back():
    draw = random.Random(1)
    for _ in range(1000):
        angle = draw.uniform(-720, 720) * 10 ** -draw.randint(0, 9)
        assert parse_quantity(f"{angle!r} deg", "deg") == angle
        assert parse_quantity(dms(angle, 2), "deg") == pytest.approx(angle, abs=0.00501 / 3600)


def test_rounding_carries_into_the_minutes():
    assert dms(14.9999999, 1) == "15°00′00.0″"


def test_any_text_gives_a_finite_number_or_a_value_error():
    draw, read = random.Random(2), 0
    for _ in range(20000):
        text = "".join(draw.choices("0123456789" * 2 + ".,+-e :°'\"″−dm٣½", k=draw.randint(0, 9)))
        try:
            assert math.isfinite(parse_quantity(text, "deg", implied="deg"))
            read += 1
        except ValueError:
            continue
    assert read > 1000
