"""The step that readings really have, against the resolution that a job states."""

import math
from collections.abc import Iterable, Sequence

from metrolab.analysis.slips import UNLIKELY


def common_step(values: Iterable[float], finest: float) -> float | None:
    """Gives the largest step of which all `values` are whole multiples.

    It gives None if all are zero, or if they are no whole multiples of `finest`, the smallest step that is looked for.
    """
    counts = [value / finest for value in values]
    if any(abs(count - round(count)) > 1e-3 for count in counts):
        return None
    return math.gcd(*map(round, counts)) * finest or None


def last_digit(values: Iterable[float], finest: float) -> float:
    """Gives what the last decimal digit of the most finely written of the `values` is worth: 0.01 for 1.5 and 2.25.

    `finest` is the smallest power of ten that is looked for.
    """
    step, values = finest, list(values)
    while step < 1e6 * finest and any(values) and common_step(values, 10 * step):
        step *= 10
    return step


def coarser_step(values: Sequence[float], resolution: float, spread: float) -> float | None:
    """Gives the step that the `values` really have, if it is a multiple of the stated `resolution`, and else None.

    `spread` is how far the values differ by chance. Values that were set to round numbers have no spread, and so show
    nothing of the display's step.
    """
    step = common_step([value - values[0] for value in values], resolution / 100)
    if step is None or step < 1.9 * resolution or step > 1.001 * spread:
        return None
    return step if (resolution / step) ** (len(values) - 1) < UNLIKELY / 10 else None


def finer_step(values: Sequence[float], resolution: float, samples: int = 1) -> float | None:
    """Gives the step that the `values` really have, if a display of this `resolution` cannot show them, and else
    None.

    If each value is the mean of so many `samples`, it may rightly have a finer step, and that is allowed for.
    """
    step = common_step([value - values[0] for value in values], resolution / 1000)
    if step is None or step * samples > 0.99 * resolution:
        return None
    # A step that is no whole part of the resolution comes from rounding, as of a binary display's 1.236″.
    return step if common_step([resolution], step) and step >= resolution / 100 else None
