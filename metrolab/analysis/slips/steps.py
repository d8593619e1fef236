"""The step that readings really have, against the resolution that a job states."""

import math
from collections.abc import Iterable, Sequence

from metrolab.analysis.slips import UNLIKELY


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
