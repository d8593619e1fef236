"""Conformity with a limit, by the lab's decision rule."""

import math
from collections.abc import Iterable
from typing import Literal

from metrolab.messages import Message

Verdict = Literal["pass", "fail", "undecided"]
Rule = Literal["simple", "guarded", "jjf1094"]

# A value on the limit conforms. This share of the limit keeps binary rounding from flipping that,
# and is far below anything that can be measured.
_ROUNDING = 1e-9


def decide(size: float, U: float, limit: float, rule: Rule) -> Verdict:
    """Judges the `size` of an error, whose expanded uncertainty is `U`, against the largest permitted, `limit`.

    It gives "pass", "fail" or "undecided". The `rule` "simple" leaves the uncertainty out, "guarded" passes only a size
    of at most `limit - U`, and "jjf1094" follows JJF 1094.

    Use it for a method's own checks. An item's conformity is judged by the core, from an evaluation's `limits`.
    """
    if not all(math.isfinite(number) for number in (size, U, limit)):
        raise ValueError(
            Message(
                "decision.not_finite",
                "cannot judge {size} ± {U} against {limit}",
                size=size,
                U=U,
                limit=limit,
            )
        )
    slack = _ROUNDING * limit
    if rule == "simple" or (rule == "jjf1094" and limit / 3 + slack >= U):
        return "pass" if size <= limit + slack else "fail"
    if size <= limit - U + slack:
        return "pass"
    return "fail" if rule == "guarded" or size >= limit + U - slack else "undecided"


def overall(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    """One failure fails the item. It passes only if every limit could be judged, and was met."""
    found = set(verdicts)
    if "fail" in found:
        return "fail"
    if not found or None in found:
        return None
    return "undecided" if "undecided" in found else "pass"
