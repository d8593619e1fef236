import math
import random

import pytest

from metrolab_procedures.encoder.harmonics import harmonics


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
