"""A standard's real errors, distributed as its certificate says."""

import math
from random import Random
from statistics import NormalDist

from metrolab.analysis.inputs import Input


def error_at_share(stated: Input, share: float) -> float:
    """Gives the error below which this share of the distribution lies."""
    if stated.distribution == "rectangular":
        return stated.u * math.sqrt(3) * (2 * share - 1)
    return stated.u * NormalDist().inv_cdf(min(max(share, 1e-3), 1 - 1e-3))


class ScaleError:
    """The real error of a scale along its length. Call it with a position, and it gives the error there.

    The errors are distributed as the input quantity `stated` says, and are in its unit; for None they are 0. They rise
    and fall once in each `period` of the position. `random`, the bench's, decides where that begins.
    """

    def __init__(self, stated: Input | None, period: float, random: Random) -> None:
        self._stated = stated
        self._period = period
        self._phase = random.random()

    def __call__(self, position: float) -> float:
        # A triangle wave is uniformly distributed.
        share = abs(2 * ((position / self._period + self._phase) % 1) - 1)
        return 0.0 if self._stated is None else error_at_share(self._stated, share)
