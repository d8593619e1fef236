"""The models that drivers describe in words are stored and compared, and are translated only when shown."""

import pytest

from metrolab.instruments.models import model_title
from metrolab.instruments.simulators import names_a_simulator
from metrolab.messages.translating import translate
from metrolab.simulation import direct, room
from metrolab_drivers import folder, manual
from metrolab_sim.benches import angle, confocal, planimeter


def identities_in(*modules):
    return [
        each.identity
        for module in modules
        for each in vars(module).values()
        if isinstance(each, type) and each.__module__ == module.__name__ and "identity" in vars(each)
    ]


SIMULATED = identities_in(direct, room, angle, confocal, planimeter)
REAL = identities_in(folder, manual)


def test_the_models_are_those_that_the_first_release_stored():
    kinds = (
        "machine",
        "camera",
        "thermo-hygrometer",
        "table",
        "autocollimator",
        "readout",
        "microscope",
        "planimeter",
    )
    assert {identity.model for identity in SIMULATED} == {f"simulated {kind}" for kind in kinds}
    assert {identity.model for identity in REAL} == {
        "by hand",
        "pictures saved by other software",
        "maps saved by the microscope's software",
    }


def test_a_simulated_instrument_says_so_by_its_flag_and_by_its_model():
    assert all(identity.simulated and names_a_simulator([identity.model]) for identity in SIMULATED)


@pytest.mark.parametrize(
    "model",
    [
        *(identity.model for identity in (*SIMULATED, *REAL)),
        "camera 0 through OpenCV",
        "ESP301 with URS100BCC",
        "I++ DME machine",
        "instrument with a line protocol",
    ],
)
def test_a_model_is_plain_and_is_translated_when_shown(model):
    assert type(model) is str
    assert not translate(model_title(model), "zh").isascii()


def test_a_makers_name_stays_as_it_is():
    assert translate(model_title("Fluke 1620A"), "zh") == "Fluke 1620A"
