"""One contract a role, against every implementation of it."""

from contextlib import contextmanager

import pytest

from helpers import BY_HAND, DIRECT, REAL_DRIVERS, sharp_job, write_yaml
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import InstrumentError
from metrolab.instruments.rig import World, open_rig
from metrolab.lab.rigfile import read_rig
from metrolab.messages import code_of
from metrolab_procedures.encoder.job import EncoderJob

OTHER_DRIVERS = REAL_DRIVERS | {
    "table": {"driver": "pi-gcs", "address": "sim"},
    "autocollimator": {"driver": "elcomat", "address": "sim", "protocol": "binary"},
}
METERS = {name: {"driver": name, "address": "sim"} for name in ("fluke-1620a", "vaisala")}

every_rig = pytest.mark.parametrize(
    "instruments", [DIRECT, REAL_DRIVERS, OTHER_DRIVERS, BY_HAND], ids=["sim", "wire", "other wire", "manual"]
)


@contextmanager
def opened(instruments):
    file = read_rig(
        write_yaml("rig.yaml", {"instruments": instruments, "simulation": {"table": {"start": "350 deg"}}})
    )
    job = EncoderJob.model_validate(sharp_job())
    with open_rig(file, list(instruments), Dialogue(Unattended(), "test"), World(lambda: job, 1)) as rig:
        assert all(instrument.identity.model for instrument in rig.instruments.values())
        table = rig.instruments["table"]
        start = table.position_deg()

        def turn(degrees):
            table.move_to(start + degrees)
            rig.clock.sleep(2)

        yield rig.instruments, turn, start


@every_rig
def test_a_table_arrives_and_does_not_wrap(instruments):
    with opened(instruments) as (found, turn, start):
        for degrees in (30, 150, -20):
            turn(degrees)
            assert found["table"].position_deg() == pytest.approx(start + degrees, abs=0.002)
        found["table"].stop()


@every_rig
def test_a_readout_shows_the_present_angle(instruments):
    with opened(instruments) as (found, turn, _):
        turn(30)
        assert found["encoder"].angle_deg() == pytest.approx(30, abs=0.005)


@every_rig
def test_an_autocollimator_follows_the_table_until_the_face_leaves_the_beam(instruments):
    with opened(instruments) as (found, turn, _):
        before = found["autocollimator"].tilt().along_arcsec
        turn(0.1)
        assert found["autocollimator"].tilt().along_arcsec - before == pytest.approx(360, abs=3)
        turn(5)
        with pytest.raises(InstrumentError) as caught:
            found["autocollimator"].tilt()
        assert code_of(str(caught.value).arguments["problem"]) in (
            "sim.no_signal",
            "elcomat.no_signal",
            "elcomat.stream_frozen",
        )


@pytest.mark.parametrize(
    "instruments",
    [DIRECT, BY_HAND, *(DIRECT | {"environment": meter} for meter in METERS.values())],
    ids=["sim", "manual", *METERS],
)
def test_an_environment_gives_the_rooms_conditions(instruments):
    with opened(instruments) as (found, _, _):
        conditions = found["environment"].conditions()
        assert (conditions.temperature_c, conditions.humidity_percent) == pytest.approx((20.1, 45), abs=0.2)
