"""Each pyvisa-sim file under its real driver, opened through a rig file, in every role."""

from contextlib import contextmanager

import pytest

from helpers import write_yaml
from metrolab import plugins
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.instruments.rig import World, open_rig
from metrolab.instruments.roles import Conditions, Position, Tilt
from metrolab.lab.rigfile import read_rig

DIGIMATIC = {"request": "1", "reply": "01A([+-][0-9.]{8})"}
READINGS = [
    ("elcomat", "autocollimator", {}, "tilt", Tilt(12.345, -7.89)),
    ("heidenhain-nd", "encoder", {}, "angle_deg", 123.45678),
    ("ipp-dme", "cmm", {}, "position", Position(12.5, 40, 3)),
    ("fluke-1620a", "environment", {}, "conditions", Conditions(20.013, 44.8)),
    ("vaisala", "environment", {}, "conditions", Conditions(20.1, 44.8)),
    ("line", "planimeter", DIGIMATIC | {"unit": "mm2"}, "area_mm2", 20.12),
    ("line", "encoder", DIGIMATIC | {"unit": "deg"}, "angle_deg", 20.12),
    ("line", "autocollimator", DIGIMATIC | {"unit": "arcsec"}, "tilt", Tilt(20.12)),
    ("line", "environment", DIGIMATIC | {"unit": "degC"}, "conditions", Conditions(20.12)),
]
STAGES = {"newport-esp": {"axes": [2, 3], "speed": "5 mm/s"}, "pi-gcs": {"speed": "5 mm/s"}, "tango": {}}


@contextmanager
def opened(driver, role, options):
    slot = {"driver": driver, "address": "pyvisa-sim"} | options
    file = read_rig(write_yaml("rig.yaml", {"instruments": {role: slot}}))
    with open_rig(file, [role], Dialogue(Unattended(), "test"), World(lambda: None)) as rig:
        assert rig.instruments[role].identity.model
        yield rig.instruments[role]
        rig.stop_axes()
        assert rig.watch.faults == 0


def test_every_file_is_tested():
    ours = {
        name for name, point in plugins.installed("visa_file").items() if point.module == "metrolab_sim.visa"
    }
    assert ours == {case[0] for case in READINGS} | set(STAGES)


@pytest.mark.parametrize(("driver", "role", "options", "method", "value"), READINGS)
def test_readings(driver, role, options, method, value):
    with opened(driver, role, options) as instrument:
        assert [getattr(instrument, method)() for _ in range(2)] == [value, value]


@pytest.mark.parametrize("driver", ["newport-esp", "pi-gcs"])
def test_tables_move(driver):
    with opened(driver, "table", {"speed": "5 deg/s"}) as table:
        table.move_to(-370.25)
        assert table.position_deg() == -370.25


@pytest.mark.parametrize("driver", STAGES)
def test_stages_move(driver):
    with opened(driver, "stage", STAGES[driver]) as stage:
        stage.move_to(Position(-1.5, 7.25))
        assert stage.position() == Position(-1.5, 7.25)
