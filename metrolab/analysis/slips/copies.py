"""Readings that agree better than real ones can, because they were copied."""

import math
from collections.abc import Sequence

from metrolab.analysis.evaluation import Slip
from metrolab.analysis.slips import UNLIKELY
from metrolab.messages import Message

_MOST_EDITED = 0.2
_REASON = Message("slips.too_good_to_be_true", "the readings are too good to be true")


def chance_of_no_change(step: float, scatter: float) -> float:
    """Gives the chance that two readings with this standard deviation show the same on a display of this step."""
    ratio = step / (2 * scatter)
    return math.erf(ratio) - (1 - math.exp(-(ratio**2))) / (ratio * math.sqrt(math.pi))


def is_too_steady(first: Sequence[float], second: Sequence[float], step: float, scatter: float) -> bool:
    """Tells whether two series, `first` and `second`, agree so well that one was probably copied from the other.

    `step` is that of the display, and `scatter` the least standard deviation that a real measurement of this kind has.
    A coarse display may rightly repeat itself, and is not suspected. A few values may differ, since a copy gets edited.
    """
    count, chance = len(first), chance_of_no_change(step, scatter)
    differing = sum(abs(a - b) >= step / 100 for a, b in zip(first, second, strict=True))
    if differing > min(_MOST_EDITED * count, 50):
        return False
    at_most_so_many = (
        math.comb(count, each) * (1 - chance) ** each * chance ** (count - each)
        for each in range(differing + 1)
    )
    return sum(at_most_so_many) < UNLIKELY


def too_good(name: str, detail: str) -> Slip:
    """Makes the slip for readings that agree too well. They hide the item's errors, so they allow no pass.

    `name` is the key of its check, and `detail` the sentence that says what was found.
    """
    return Slip(name, detail, "pass", _REASON)


def no_scatter(repeats: Sequence[Sequence[float]], step: float, scatter: float) -> Slip | None:
    """Gives a slip if the `repeats` of one measurement agree too well, and else None.

    Each repeat has one or more values, such as x and y. `step` is that of the display, and `scatter` the least standard
    deviation that a real measurement of this kind has. A coarse display may rightly repeat itself, and gives no slip.
    """
    later = [value for repeat in repeats[1:] for value in repeat]
    if not later or not is_too_steady(later, [*repeats[0]] * (len(repeats) - 1), step, scatter):
        return None
    return too_good(
        "scatter",
        Message(
            "slips.no_scatter",
            "All or nearly all of {count} repeats are the same to the last digit, although that "
            "digit should show their scatter. One reading may have been copied, or the display "
            "is coarser than the job says.",
            count=len(repeats),
        ),
    )
