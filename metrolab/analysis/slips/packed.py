"""Angles that are headed as decimal degrees, and may be packed degrees, minutes and seconds."""

import math
from collections.abc import Sequence
from fractions import Fraction
from statistics import median

from metrolab.analysis.packed_angles import unpacked_arcsec
from metrolab.analysis.slips.steps import last_digit


def _unpacked_deg(packed: float) -> float | None:
    arcsec = unpacked_arcsec(round(Fraction(packed), 9))
    return None if arcsec is None else float(arcsec / 3600)


def may_be_packed(
    angles: Sequence[float], references: Sequence[float] | None, nominal: Sequence[float], resolution: float
) -> bool:
    """Tells whether `angles` that were read as decimal degrees make better sense as DD.MMSS.

    They are compared with the `references` from the same sheet or, if that is None, with their `nominal` values in
    degrees. `resolution` is that of their display, in arcsec.
    """
    unpacked = [each for angle in angles if (each := _unpacked_deg(angle)) is not None]
    if len(unpacked) < len(angles) or unpacked == list(angles):
        return False

    def error_arcsec(read: Sequence[float], against: Sequence[float]) -> float:
        """The usual size of the errors, whichever way the angles count."""
        steps = [(a - read[0], b - against[0]) for a, b in zip(read, against, strict=True)]
        sizes = [sorted(abs(math.remainder(a - way * b, 360)) for a, b in steps) for way in (1, -1)]
        return 3600 * min(each[-1] if len(each) < 8 else median(each[-4:]) for each in sizes)

    others = [_unpacked_deg(each) for each in references or ()]
    against = references or nominal
    if_packed = [each or 0.0 for each in others] if references and None not in others else against
    as_decimal, as_packed = error_arcsec(angles, against), error_arcsec(unpacked, if_packed)
    if as_decimal > 60 and as_packed < as_decimal / 10:
        return True

    def fit_the_display(read: Sequence[float], rounding: float) -> bool:
        return all(
            abs(math.remainder(3600 * (each - read[0]), resolution)) <= rounding + 1e-6 for each in read
        )

    # Every digit of a decimal angle may be a 6 or more; in DD.MMSS two places never are.
    digit = 3600 * last_digit(angles, 1e-9)
    is_plausible = as_packed < 3 * as_decimal + resolution and as_packed < 600
    return (
        is_plausible
        and fit_the_display(unpacked, 0)
        and not fit_the_display(angles, digit / 2 * (1 + bool(angles[0] % 1)))
    )
