import math

import pytest

from metrolab.extend import Input
from metrolab.extend.uncertainty import ThermalCorrection

THERMOMETER = Input("Thermometer", 0.05)


def steel(**known):
    return ThermalCorrection(expansion=11.5, expansion_within=1, room_within=2, **known)


def sizes(correction):
    return [line.u for line in correction.inputs()]


def test_a_warm_item_is_corrected_by_the_mean_of_the_log():
    warm = steel(logged=[21.8, 22.0, 22.2], thermometer=THERMOMETER)
    assert 1000.023 / (1 + warm.growth) == pytest.approx(1000, abs=1e-9)
    assert sizes(warm) == pytest.approx([11.5 * 0.05, 11.5 * 0.2 / math.sqrt(3), 2 / math.sqrt(3)])


def test_a_stated_temperature_goes_before_the_log():
    cold = steel(stated=19, logged=[25], thermometer=THERMOMETER)
    assert cold.growth == pytest.approx(-11.5e-6)
    assert sizes(cold) == pytest.approx([11.5 * 0.05, 1 / math.sqrt(3)])


@pytest.mark.parametrize(
    ("known", "within"),
    [({}, 2), ({"thermometer": THERMOMETER}, 2), ({"stated": 21}, 2), ({"logged": [16, 17]}, 4)],
)
def test_without_a_temperature_and_its_uncertainty_the_budget_takes_the_whole_effect(known, within):
    unknown = steel(**known)
    assert (unknown.corrects, unknown.growth) == (False, 0)
    assert sizes(unknown) == pytest.approx([within / math.sqrt(3), 11.5 * within / math.sqrt(3)])
