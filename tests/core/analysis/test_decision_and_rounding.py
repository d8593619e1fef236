import math
import random
from decimal import Decimal

import pytest

from metrolab.analysis.decision import decide, overall
from metrolab.analysis.rounding import round_up, with_uncertainty
from refusals import refused


@pytest.mark.parametrize(
    ("size", "U", "rule", "verdict"),
    [
        (0.1 + 0.2, 0.2, "simple", "pass"),
        (0.30001, 0.2, "simple", "fail"),
        (0.2, 0.1, "guarded", "pass"),
        (0.21, 0.1, "guarded", "fail"),
        (0.3, 0.1, "jjf1094", "pass"),
        (0.31, 0.1, "jjf1094", "fail"),
        (0.1, 0.2, "jjf1094", "pass"),
        (0.11, 0.2, "jjf1094", "undecided"),
        (0.49, 0.2, "jjf1094", "undecided"),
        (0.5, 0.2, "jjf1094", "fail"),
    ],
)
def test_rules_against_a_limit_of_0_3(size, U, rule, verdict):
    assert decide(size, U, 0.3, rule) == verdict


def test_nan_is_never_judged():
    with refused("decision.not_finite", "nan", kind=ValueError):
        decide(math.nan, 0.1, 1, "simple")


@pytest.mark.parametrize(
    ("verdicts", "expected"),
    [
        ([], None),
        (["pass", "pass"], "pass"),
        (["pass", None], None),
        (["fail", None], "fail"),
        (["pass", "undecided"], "undecided"),
    ],
)
def test_overall_verdict(verdicts, expected):
    assert overall(verdicts) == expected


@pytest.mark.parametrize(
    ("value", "U", "printed"),
    [
        (1.8, 0.4066923, ("1.80", "0.41")),
        (1.8, 0.4, ("1.80", "0.40")),
        (1.8, 0.1 + 0.2, ("1.80", "0.30")),
        (0.123, 0.0996, ("0.12", "0.10")),
        (-0.001, 0.41, ("0.00", "0.41")),
        (50000838, 924, ("50000840", "930")),
        (12.34, 9.95, ("12", "10")),
    ],
)
def test_rounding(value, U, printed):
    assert with_uncertainty(value, U) == printed


def test_a_printed_uncertainty_has_two_digits_and_is_never_smaller():
    draw = random.Random(1)
    for _ in range(2000):
        U = 10 ** draw.uniform(-9, 6)
        printed = round_up(U)
        assert len(printed.as_tuple().digits) == 2
        assert Decimal(U) * Decimal("0.999999999") <= printed <= Decimal(U) * Decimal("1.1")
