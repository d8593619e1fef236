import math
import random

import pytest

from metrolab.analysis.angles import harmonics, wrap_deg
from metrolab.analysis.conditions import largest_drift


@pytest.mark.parametrize(("angle", "wrapped"), [(180, 180), (-180, 180), (540, 180), (359, -1), (-721, -1)])
def test_wrap(angle, wrapped):
    assert wrap_deg(angle) == wrapped


@pytest.mark.parametrize("seed", range(10))
def test_harmonics_are_recovered(seed):
    draw = random.Random(seed)
    n = draw.randint(7, 40)
    waves = [(order, draw.uniform(0.1, 5), draw.uniform(-170, 170)) for order in (1, 2, 3)]
    angles = [360 * i / n for i in range(n)]
    values = [7 + sum(a * math.sin(math.radians(k * x + phase)) for k, a, phase in waves) for x in angles]
    for found, wave in zip(harmonics(angles, values, 3), waves, strict=True):
        assert (found.order, found.amplitude, found.phase_deg) == pytest.approx(wave)


def test_no_harmonic_beyond_what_the_points_resolve():
    assert len(harmonics([0, 90, 180, 270], [0, 1, 0, -1], 5)) == 1


def test_drift():
    seconds = [600 * i for i in range(19)]
    assert largest_drift(seconds, [20 + 0.7 * s / 3600 for s in seconds]) == pytest.approx(0.7)
    assert largest_drift([0, 60], [20.0, 20.1]) == pytest.approx(0.1)
    assert largest_drift([0, 7200], [20.0, 21.0]) == pytest.approx(0.5)
    assert largest_drift([0], [20.0]) is None
