import pytest

from metrolab.analysis.angles import wrap_deg
from metrolab.analysis.conditions import largest_drift


@pytest.mark.parametrize(("angle", "wrapped"), [(180, 180), (-180, 180), (540, 180), (359, -1), (-721, -1)])
def test_wrap(angle, wrapped):
    assert wrap_deg(angle) == wrapped


def test_drift():
    seconds = [600 * i for i in range(19)]
    assert largest_drift(seconds, [20 + 0.7 * s / 3600 for s in seconds]) == pytest.approx(0.7)
    assert largest_drift([0, 60], [20.0, 20.1]) == pytest.approx(0.1)
    assert largest_drift([0, 7200], [20.0, 21.0]) == pytest.approx(0.5)
    assert largest_drift([0], [20.0]) is None
