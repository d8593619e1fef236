"""Signs in the readings themselves that something slipped, for every method to use.

Each test asks how likely the readings would be if all were well, and speaks only when that is very unlikely.
"""

import math
from collections.abc import Iterable, Sequence
from statistics import median

from metrolab.analysis.evaluation import Check

# What happens by chance less often than this is taken for a slip.
UNLIKELY = 1e-3


def common_step(values: Iterable[float], finest: float) -> float | None:
    """The largest step of which all are whole multiples. None if all are zero, or if it is below `finest`."""
    counts = [value / finest for value in values]
    if any(abs(count - round(count)) > 1e-3 for count in counts):
        return None
    return math.gcd(*map(round, counts)) * finest or None


def last_digit(values: Iterable[float], finest: float) -> float:
    """What the last decimal digit is worth that any of these numbers has."""
    step, values = finest, list(values)
    while step < 1e6 * finest and any(values) and common_step(values, 10 * step):
        step *= 10
    return step


def chance_of_no_change(step: float, scatter: float) -> float:
    """That two readings show the same, on a display with this step, if each has this standard deviation."""
    ratio = step / (2 * scatter)
    return math.erf(ratio) - (1 - math.exp(-(ratio**2))) / (ratio * math.sqrt(math.pi))


def is_too_steady(first: Sequence[float], second: Sequence[float], step: float, scatter: float) -> bool:
    """Whether two series agree in every digit, although the display is fine enough to show their scatter.

    `scatter` is the least that a real measurement of this kind has.
    """
    is_same = all(abs(a - b) < step / 100 for a, b in zip(first, second, strict=True))
    return is_same and chance_of_no_change(step, scatter) ** len(first) < UNLIKELY


def check_scatter(
    name: str, what: str, repeats: Sequence[Sequence[float]], step: float, scatter: float
) -> Check | None:
    """For repeats of one measurement, each of one or more values. None if there is nothing to say."""
    later = [value for repeat in repeats[1:] for value in repeat]
    if not later or not is_too_steady(later, [*repeats[0]] * (len(repeats) - 1), step, scatter):
        return None
    return Check(
        name,
        False,
        f"All {len(repeats)} {what} are the same to the last digit, which should show their scatter. "
        "One reading may have been copied.",
    )


def coarser_step(values: Sequence[float], resolution: float, spread: float) -> float | None:
    """The step that the readings really have, if it is a multiple of the stated resolution.

    `spread` is how far they differ by chance. Readings that were set to round values have none.
    """
    step = common_step([value - values[0] for value in values], resolution / 100)
    if step is None or step < 1.9 * resolution or step > 1.001 * spread:
        return None
    return step if (resolution / step) ** (len(values) - 1) < UNLIKELY / 10 else None


def finer_step(values: Sequence[float], resolution: float, samples: int = 1) -> float | None:
    """The step that the readings really have, if a display of the stated resolution cannot show them.

    A mean of so many samples may have a finer step.
    """
    step = common_step([value - values[0] for value in values], resolution / 1000)
    if step is None or step * samples > 0.99 * resolution:
        return None
    # A step that is no whole part of the resolution comes from rounding, as of a binary display's 1.236″.
    return step if common_step([resolution], step) and step >= resolution / 100 else None


def _unpacked_deg(packed: float) -> float | None:
    degrees, rest = divmod(round(abs(packed) * 10**9), 10**9)
    minutes, seconds = divmod(rest, 10**7)
    if minutes >= 60 or seconds >= 60 * 10**5:
        return None
    return math.copysign(degrees + minutes / 60 + seconds / 10**5 / 3600, packed)


def may_be_packed(
    angles: Sequence[float], references: Sequence[float] | None, nominal: Sequence[float], resolution: float
) -> bool:
    """Whether angles that were read as decimal degrees make better sense as DD.MMSS.

    They are compared with `references` from the same sheet or, if there are none, with their `nominal` values.
    The resolution is in arcsec.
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
