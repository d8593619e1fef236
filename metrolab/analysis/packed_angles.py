"""Degrees, minutes and seconds packed into one number: 30.00031 is 30°00′03.1″."""

from fractions import Fraction


def unpacked_arcsec(packed: Fraction) -> Fraction | None:
    """Gives the angle that a number of the form DD.MMSS stands for, or None if its minutes or seconds reach 60."""
    degrees, rest = divmod(abs(packed), 1)
    minutes, rest = divmod(100 * rest, 1)
    if minutes >= 60 or 100 * rest >= 60:
        return None
    arcsec = 3600 * degrees + 60 * minutes + 100 * rest
    return -arcsec if packed < 0 else arcsec
