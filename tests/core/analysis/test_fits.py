import json
import math

import numpy as np
import pytest

from metrolab.analysis.budget import Budget
from metrolab.analysis.fits import fit_circle, fit_line, fit_plane
from metrolab.analysis.inputs import Input
from metrolab.analysis.outlines import fit_outline, nominal_outline
from metrolab.analysis.uncertainty import combine
from metrolab.errors import NotMeasurable
from refusals import refused


def nist(folder):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return {name: (np.loadtxt(folder / f"{name}.ds", skiprows=1), fit) for name, fit in expected.items()}


def test_the_nist_circles_through_the_command(reference_data, metrolab):
    sets = nist(reference_data / "nist_circle_fits")
    assert len(sets) == 20
    for name, (points, expected) in sets.items():
        np.savetxt("p.csv", points, "%.5f", ",", header="x (mm),y (mm),z (mm)", comments="")
        found, size = metrolab("measure", "circle", "p.csv", "--json").json, expected["diameter"]
        assert [found["diameter"], *found["centre"]] == pytest.approx(
            [size, *expected["centre"]], abs=1e-9 * size
        ), name


@pytest.mark.parametrize(
    ("name", "fit", "vector"), [("lin2d3", fit_line, "direction"), ("pla23", fit_plane, "normal")]
)
def test_the_nist_line_and_plane(reference_data, name, fit, vector):
    points, expected = nist(reference_data / "nist_other_fits")[name]
    found = fit(points)
    assert found.point == pytest.approx(expected["point"], abs=1e-9 * np.ptp(points, axis=0).max())
    assert np.linalg.norm(np.cross(getattr(found, vector), expected[vector])) < 1e-9


def arc(degrees, count=40):
    angles = np.radians(np.linspace(0, degrees, count))
    return np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])


@pytest.mark.parametrize("seed", range(20))
def test_a_circle_is_found_at_any_size_place_and_slant(seed):
    random = np.random.default_rng(seed)
    radius = 10 ** random.uniform(-3, 3)
    centre, turn = random.normal(0, 1000 * radius, 3), np.linalg.qr(random.normal(size=(3, 3)))[0]
    circle = fit_circle(centre + radius * arc(random.uniform(30, 350)) @ turn)
    assert [circle.diameter, *circle.centre] == pytest.approx([2 * radius, *centre], abs=1e-9 * radius)


@pytest.mark.parametrize(
    ("points", "code", "value"),
    [
        (arc(5), "fits.arc_too_short", "5.0°"),
        (arc(90, 2), "fits.too_few_points", "3"),
        ([[0, 0], [1, 1], [2, 2], [3, 3]], "fits.on_one_line", "fits.circle"),
        (arc(20) + np.random.default_rng(1).normal(0, 0.01, (40, 3)), "fits.size_uncertain", "%"),
    ],
)
def test_what_defines_no_circle_is_refused(points, code, value):
    with refused(code, value, kind=NotMeasurable):
        fit_circle(points)


@pytest.mark.parametrize("kind", ["dot", "square", "corner"])
@pytest.mark.parametrize("seed", range(10))
def test_spoiled_points_and_a_probes_radius_do_not_move_an_outlines_centre(kind, seed):
    random = np.random.default_rng(seed)
    angle, centre = random.uniform(0, 360), random.uniform(0, 200, 2)
    places, normals = nominal_outline(kind, 2.0, angle, 24)
    offsets = 0.2 + random.normal(0, 1e-5, 24)
    spoiled = random.integers(24)
    offsets[spoiled], offsets[spoiled - 9] = offsets[spoiled] + 0.05, np.nan
    found = fit_outline(kind, centre + places + normals * offsets[:, None], angle + 1, 1e-4)
    assert math.dist(found.centre, centre) < 5e-5
    assert not found.kept[spoiled]


def test_inputs_from_one_sample_share_its_degrees_of_freedom():
    apart, shared = ([Input(name, 1.0, 9, sample=sample) for name in "ab"] for sample in (None, "repeats"))
    assert (combine(0, "um", apart).dof, combine(0, "um", shared).dof) == pytest.approx((18, 9))
    lines = [(shared[0], 1.0), (shared[1], [0.0, 2.0]), (Input("c", 0.5), [1.0, 3.0])]
    one_by_one = [combine(0, "um", [x.times(np.broadcast_to(c, 2)[i]) for x, c in lines]).U for i in (0, 1)]
    assert Budget(lines).expanded_for(2) == pytest.approx(one_by_one)
