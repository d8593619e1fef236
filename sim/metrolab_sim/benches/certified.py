"""A standard's real errors, distributed as its certificate says."""

import math
from random import Random
from statistics import NormalDist

from metrolab.extend import Input, Uncertainty


def _at_share(stated: Input, share: float) -> float:
    if stated.distribution == "rectangular":
        return stated.u * math.sqrt(3) * (2 * share - 1)
    return stated.u * NormalDist().inv_cdf(min(max(share, 1e-3), 1 - 1e-3))


def drawn_error(stated: Input, random: Random) -> float:
    return _at_share(stated, random.random())


def true_value(certified: float, random: Random, *uncertainties: Uncertainty[float] | None) -> float:
    return certified + sum(drawn_error(stated.as_input(""), random) for stated in uncertainties if stated)


class ScaleError:
    """A scale's error along its length.

    A triangle wave is uniformly distributed. For a certificate that gives u or U, it is bent into
    a normal distribution.
    """

    def __init__(self, stated: Input | None, period: float, random: Random) -> None:
        self._stated = stated
        self._period = period
        self._phase = random.random()

    def __call__(self, position: float) -> float:
        share = abs(2 * ((position / self._period + self._phase) % 1) - 1)
        return 0.0 if self._stated is None else _at_share(self._stated, share)
