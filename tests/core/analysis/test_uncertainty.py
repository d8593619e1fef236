import json
import math
import random

import GTC
import pytest
import uncertainties
from uncertainties import umath

from metrolab.analysis.budget import coverage_factor
from metrolab.analysis.inputs import Input
from metrolab.analysis.uncertainty import combine, propagate


def test_gum_h1_end_gauge(reference_data):
    path = reference_data / "uncertainty_examples" / "examples.json"
    example = json.loads(path.read_text(encoding="utf-8"))["GUM H.1 end gauge"]
    inputs = {}
    for name, x in example["inputs"].items():
        dof = x.get("dof", math.inf)
        if "u" in x:
            inputs[name] = Input(name, x["u"], dof, x["value"])
        else:
            inputs[name] = Input.within(name, x["half_width"], dof, x["value"], x["distribution"])

    def length(ls, d0, d1, d2, alpha, dalpha, dtheta, theta, Delta):
        return ls + d0 + d1 + d2 - ls * (dalpha * (theta + Delta) + alpha * dtheta)

    found = propagate(length, inputs, "nm", probability=0.99)
    published, recomputed = example["published"], example["recomputed"]
    assert found.value == published["y"]
    assert found.u == pytest.approx(recomputed["u_first_order"], abs=0.001)
    assert found.dof == pytest.approx(recomputed["dof_effective"], abs=0.01)
    assert len(found.budget) == 9
    # The GUM truncates the degrees of freedom and rounds u before it multiplies.
    k = coverage_factor(int(found.dof), 0.99)
    assert (round(found.u), round(k, 2)) == (published["u"], published["k_99"])
    assert round(k * round(found.u)) == published["U_99"]


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_an_independent_library(seed):
    draw = random.Random(seed).uniform
    inputs = {name: Input(name, draw(0.001, 0.1), draw(2, 60), draw(1, 3)) for name in "abc"}
    found = propagate(lambda a, b, c: a * GTC.sin(b) / c + a**2, inputs, "1")
    a, b, c = (uncertainties.ufloat(x.value, x.u) for x in inputs.values())
    expected = a * umath.sin(b) / c + a**2
    assert (found.value, found.u) == pytest.approx((expected.n, expected.s))
    shares = [abs(expected.derivatives[x]) * x.s for x in (a, b, c)]
    assert [line.u for line in found.budget] == pytest.approx(shares)
    welch = expected.s**4 / sum(share**4 / x.dof for share, x in zip(shares, inputs.values(), strict=True))
    assert found.dof == pytest.approx(welch)


def test_an_input_is_fully_correlated_with_itself():
    x = {"x": Input("x", 0.3, value=5)}
    assert propagate(lambda x: x - x, x, "1").u == 0
    assert propagate(lambda x: x + x, x, "1").u == pytest.approx(0.6)


def test_a_line_of_zero_stays_in_the_budget():
    found = combine(1.5, "um", [Input("scatter", 0, 9), Input("resolution", 0.2)])
    assert [(line.source, line.u) for line in found.budget] == [("scatter", 0), ("resolution", 0.2)]
    assert (found.value, found.dof, round(found.k, 3)) == (1.5, math.inf, 1.96)


def test_an_unused_input_of_another_size_changes_nothing():
    inputs = {"x": Input("x", 1e-9, 5, 1e-8), "unused": Input("unused", 1e6, 2, 1e6)}
    found = propagate(lambda x, unused: 2 * x, inputs, "m")
    assert (found.u, found.dof) == pytest.approx((2e-9, 5), rel=1e-12, abs=0)


@pytest.mark.parametrize("u", [math.nan, math.inf, -1])
def test_an_unusable_uncertainty_is_refused(u):
    with pytest.raises(ValueError, match="not a usable input"):
        Input("x", u)
