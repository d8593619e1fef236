import json

import pytest

from metrolab.analysis.inputs import Input
from metrolab.analysis.monte_carlo import monte_carlo
from metrolab.messages import code_of

MODELS = {
    "GUM H.1 end gauge": lambda ls, d0, d1, d2, alpha, dalpha, dtheta, theta, Delta: (
        ls + d0 + d1 + d2 - ls * (dalpha * (theta + Delta) + alpha * dtheta)
    ),
    "JCGM 101 9.2.2": lambda **terms: sum(terms.values()),
    "JCGM 101 9.2.3": lambda **terms: sum(terms.values()),
    "JCGM 101 9.3 mass": lambda mR, dmR, rho_a, rho_W, rho_R: (
        (mR + dmR) * (1 + (rho_a - 1.2) * (1 / rho_W - 1 / rho_R)) - 100000
    ),
    "EA-4/02 S4 gauge block": lambda lS, dlD, dl, dlC, dt, dalpha, theta, dlV: (
        lS + dlD + dl + dlC - 5e7 * (11.5e-6 * dt + dalpha * theta) - dlV
    ),
    "EA-4/02 S10 calliper": lambda lS, dt, dli, dlM: 150100 - lS + 150000 * 11.5e-6 * dt + dli + dlM,
}


@pytest.mark.parametrize("name", MODELS)
def test_published_examples(reference_data, name):
    example = json.loads(
        (reference_data / "uncertainty_examples" / "examples.json").read_text(encoding="utf-8")
    )[name]
    inputs = {
        key: Input(key, x["u"], value=x["value"])
        if "u" in x
        else Input.within(key, x["half_width"], value=x["value"], distribution=x["distribution"])
        for key, x in example["inputs"].items()
    }
    found, published, recomputed = (
        monte_carlo(MODELS[name], inputs),
        example["published"],
        example["recomputed"],
    )
    assert found.mean == pytest.approx(published["y"], abs=0.01 * found.u)
    assert found.u == pytest.approx(recomputed.get("monte_carlo_u") or published["u_second_order"], rel=0.01)
    for interval, wanted in (
        (found.symmetric, recomputed.get("monte_carlo_symmetric_95")),
        (found.shortest, published.get("shortest_interval_95")),
    ):
        assert interval == pytest.approx(wanted or interval, abs=0.04 * found.u)


def test_correlation_whatever_the_sizes():
    inputs = {"a": Input("a", 1e-9), "b": Input("b", 1e6), "unused": Input("unused", 1e12)}
    for r, u in ((0.72, (2 - 2 * 0.72) ** 0.5), (1, 0), (-1, 2)):
        found = monte_carlo(
            lambda a, b, unused: 1e9 * a - b / 1e6, inputs, correlations={("a", "b"): r}, trials=100_000
        )
        assert found.u == pytest.approx(u, abs=0.01)


def test_the_seed_decides_and_the_shortest_interval_of_a_square_starts_at_zero():
    first, again, other = (
        monte_carlo(lambda x: x**2, {"x": Input("x", 1)}, trials=100_000, seed=seed) for seed in (1, 1, 2)
    )
    assert first == again != other
    assert (*first.shortest, first.symmetric[1]) == pytest.approx((0, 3.84, 5.02), abs=0.08)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"trials": 100}, "monte_carlo.too_few_trials"),
        ({"correlations": {("x", "y"): 1.2}}, "monte_carlo.correlations_contradict"),
        ({"correlations": {("x", "z"): 0.5}}, "monte_carlo.correlated_not_normal"),
    ],
)
def test_refusals(options, code):
    with pytest.raises(ValueError) as caught:
        monte_carlo(
            lambda x, y, z: x, {"x": Input("x", 1), "y": Input("y", 1), "z": Input.within("z", 1)}, **options
        )
    assert code_of(str(caught.value)) == code
