from pathlib import Path

import pytest

from helpers import (
    BY_HAND,
    DEVIATIONS,
    DIRECT,
    REAL_DRIVERS,
    calibrate,
    merged,
    sharp_job,
    worst_miss,
    write_rig_job,
    write_yaml,
)
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import InputError
from metrolab.exporting.job_folder import export_run
from metrolab.instruments.roles import Tilt
from metrolab.messages import code_of
from metrolab.record.journal import read_journal
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from metrolab.validation.coverage import bench_of
from metrolab_sim.benches.angle import AngleBench
from sayings import said

# The errors are several arcsec, and the noise of a sharp job about 0.02″.
CLOSE = 0.12

MOUNTINGS = {
    "plain": {},
    "autocollimator reversed": {"autocollimator": {"reversed": True}},
    "counts backward": {"encoder": {"backward": True, "start": "100 deg"}},
    "passes 360": {"encoder": {"start": "299.99999 deg"}},
    "wraps at 180": {"encoder": {"wraps": "at 180", "start": "150 deg"}},
    "never wraps": {"encoder": {"wraps": "never", "start": "-400 deg"}},
    "all at once": {
        "table": {"start": "-123.456 deg"},
        "encoder": {"backward": True, "start": "217.3 deg"},
        "autocollimator": {"reversed": True},
    },
}


class Listener(Unattended):
    def __init__(self):
        self.heard = []
        self.shown = []

    def tell(self, text, *, warning=False):
        self.heard.append((len(self.shown), text))

    def progress(self, progress):
        self.shown.append(progress)


@pytest.mark.parametrize("absolute_zero", [False, True])
@pytest.mark.parametrize("method", ["table", "polygon"])
@pytest.mark.parametrize("mounting", MOUNTINGS)
def test_every_mounting_gives_the_errors_through_the_real_drivers(mounting, method, absolute_zero):
    job = write_rig_job(REAL_DRIVERS, MOUNTINGS[mounting], method=method, absolute_zero=absolute_zero)
    record, result = calibrate(job, yes=True)
    assert worst_miss(record, result) < CLOSE
    assert result["results"]["division_error_pv"]["value"] > 2
    if absolute_zero:
        assert (result["tables"]["division"][0]["encoder_deg"] + 180) % 360 == pytest.approx(180, abs=0.001)


@pytest.mark.parametrize("instruments", [DIRECT, BY_HAND], ids=["motor", "hand"])
@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize(
    "settings",
    [
        {"method": "table"},
        {},
        {"face_order": "falling", "first_face": 5},
        {"method": "permutation", "face_order": "falling"},
    ],
    ids=["table", "polygon", "falling", "permutation"],
)
def test_the_whole_procedure_recovers_the_hidden_truth(instruments, backward, settings):
    encoder = {
        "backward": backward,
        "start": "33 deg",
        "hysteresis": "0.8 arcsec",
        "interpolation": "0.7 arcsec",
    }
    simulation = {"encoder": encoder, "autocollimator": {"reversed": True}, "table": {"start": "10 deg"}}
    job = write_rig_job(
        instruments, simulation, None, absolute_zero=True, subdivision_period="600 arcsec", **settings
    )
    listener = Listener()
    record, result = calibrate(job, listener, yes=True)
    assert worst_miss(record, result) < CLOSE
    found = {name: estimate["value"] for name, estimate in result["results"].items()}
    assert (found["reversal_error"], found["zero_error"]) == pytest.approx((0.8, 0.8), abs=CLOSE)
    assert found["repeatability"] < 0.2
    errors = [row["error_arcsec"] for row in result["tables"]["division"]]
    assert found["division_error_pv"] > max(errors) - min(errors)
    bench = bench_of(record)
    for row in result["tables"]["subdivision"]:
        truth = bench.true_error_arcsec(row["angle_deg"] + row["offset_arcsec"] / 3600)
        assert row["error_arcsec"] == pytest.approx(truth, abs=CLOSE)
    assert [check["name"] for check in result["checks"] if check["passed"] is False] == ["scope"]
    steps = [progress.step for progress in listener.shown]
    assert steps == list(range(1, listener.shown[0].steps + 1))


@pytest.mark.parametrize(
    ("second_axis", "remounts"), [({}, 11), ({"second_axis": REAL_DRIVERS["table"] | {"axis": 2}}, 0)]
)
def test_the_permutation_asks_for_each_remount_unless_there_is_a_second_axis(second_axis, remounts):
    job = write_rig_job(
        REAL_DRIVERS | second_axis, MOUNTINGS["all at once"], ["permutation"], method="permutation"
    )
    record, result = calibrate(job, yes=True)
    assert worst_miss(record, result) < CLOSE
    assert [row["deviation_arcsec"] for row in result["tables"]["polygon"]] == pytest.approx(
        DEVIATIONS, abs=CLOSE
    )
    assert sum(entry.body.get("topic") == "remount" for entry in read_journal(record.folder)) == remounts


def test_a_remount_that_was_confirmed_but_not_done_gives_no_verdict(monkeypatch):
    act, skipped = AngleBench.act, []

    def forgetful(bench, prompt):
        if prompt.topic == "remount" and said(prompt.text, "encoder.remount", face="7"):
            skipped.append(prompt)
        else:
            act(bench, prompt)

    monkeypatch.setattr(AngleBench, "act", forgetful)
    _, result = calibrate(write_rig_job(parts=["permutation"], method="permutation"), yes=True)
    assert (len(skipped), result["verdict"]) == (1, None)
    assert "encoder.series_fit" in map(code_of, result["deviations"])


def test_a_void_turn_is_kept_and_measured_again():
    record, result = calibrate(write_rig_job(simulation={"encoder": {"slips": 2}}), yes=True)
    assert worst_miss(record, result) < CLOSE
    assert sum(reading.part == "division" for reading in record.readings) == 3 * 13
    assert sum(taken["readings"] for taken in result["superseded"]) == 2 * 13
    assert said(result["superseded"][0]["reason"], "encoder.closure_over_limit", limit="1.5″")


def test_retakes_are_bounded(metrolab):
    outcome = metrolab("run", write_rig_job(simulation={"encoder": {"slips": 99}}, retakes=1), "--json")
    assert (outcome.status, outcome.json["verdict"], outcome.json["results"]) == (3, None, {})
    reason = result_of(read_record(Path(outcome.json["folder"])))["reason"]
    assert said(reason, "block.void_too_often", attempts="2")
    assert reason in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("simulation", "code", "values"),
    [
        ({"autocollimator": {"noise": "30 arcsec"}}, "sampling.not_steady", {"name": "autocollimator"}),
        ({"autocollimator": {"range": "50 arcsec"}}, "elcomat.no_signal", {}),
        (
            {"encoder": {"harmonics": [{"order": 3600, "amplitude": "40 arcsec"}]}},
            "encoder.miscounted",
            {"instrument": "encoder.item"},
        ),
    ],
)
def test_a_rig_that_cannot_be_believed_stops_the_run(simulation, code, values):
    _, result = calibrate(write_rig_job(REAL_DRIVERS, simulation), yes=True)
    assert (result["status"], result["results"]) == ("interrupted", {})
    assert said(result["reason"], code, **values)


def test_a_reading_waits_until_the_table_has_stopped_ringing():
    wide = REAL_DRIVERS | {"table": REAL_DRIVERS["table"] | {"tolerance": "0.1 deg"}}
    job = write_rig_job(wide, {"table": {"ringing": "200 arcsec"}}, settle="0 s", samples=8)
    record, result = calibrate(job, yes=True)
    assert worst_miss(record, result) < CLOSE
    assert len(record.tables["division"][0].samples["autocollimator"]) == 8


def test_a_beam_lost_for_a_moment_costs_only_time(monkeypatch):
    beam = AngleBench.beam
    monkeypatch.setattr(
        AngleBench, "beam", lambda bench: None if bench.clock.monotonic() % 8 < 3 else beam(bench)
    )
    assert worst_miss(*calibrate(write_rig_job(REAL_DRIVERS), yes=True)) < CLOSE


@pytest.mark.parametrize(
    ("simulation", "code", "values"),
    [
        ({"polygon": {"pyramid": "40 arcsec"}}, "encoder.pyramidal_error", {"largest": "40.0"}),
        ({"polygon": {"first_face": 4}}, "encoder.started_on_face", {"face": "4"}),
        ({"polygon": {"face_order": "falling"}}, "encoder.faces_numbered_in_reverse", {}),
        ({"room": {"temperature": "26 °C"}}, "room.temperature", {"within_k": "5"}),
        ({"room": {"drift": "200 K/h"}}, "room.drift", {"allowed": "1"}),
    ],
)
def test_a_poor_set_up_is_a_deviation(simulation, code, values):
    _, result = calibrate(write_rig_job(simulation=simulation, room_limits="note"), yes=True)
    assert said(result["deviations"], code, **values)


def test_unsuitable_standards_are_announced_before_the_first_step():
    listener = Listener()
    calibrate(write_rig_job(grade=3), listener, yes=True)
    announced = said([text for steps, text in listener.heard if steps == 0], "run.deviation")
    assert said(announced, "encoder.grade_asks_faces", faces="12", grade="3", least="17")


def test_a_period_that_does_not_fit_in_the_beam_is_refused_beforehand():
    with pytest.raises(InputError, match=r"subdivision_period: .* 1800″") as caught:
        calibrate(write_rig_job(REAL_DRIVERS, parts=None, subdivision_period="0.5 deg"), yes=True)
    assert caught.value.code == "encoder.period_beyond_range"
    assert not Path("runs").exists()


@pytest.mark.parametrize(("period", "needed"), [("60 arcsec", True), ("259.2 arcsec", False), (None, False)])
def test_subdivision_is_measured_when_the_points_hide_the_interpolation_error(period, needed):
    _, result = calibrate(write_rig_job(parts=None, subdivision_period=period), yes=True)
    assert ("subdivision" in result["parts"]) == needed
    assert (result["missing"], result["verdict"]) == ([], "pass")


def test_fewer_points_than_faces():
    record, result = calibrate(write_rig_job(points=4), yes=True)
    assert worst_miss(record, result) < CLOSE
    assert [reading.row["face"] for reading in record.tables["division"]] == [1, 4, 7, 10, 1]


@pytest.mark.parametrize("method", ["table", "polygon", "permutation"])
@pytest.mark.parametrize("from_file", [0, 1])
def test_division_and_subdivision_from_different_set_ups(method, from_file):
    parts = ["permutation" if method == "permutation" else "division", "subdivision"]
    settings = {"method": method, "subdivision_period": "600 arcsec", "absolute_zero": True}
    record, whole = calibrate(write_rig_job(parts=parts, **settings), yes=True)
    export_run(record, Path("first"))
    write_rig_job(simulation={"table": {"start": "80 deg"}, "encoder": {"start": "5 deg"}})
    mixed = merged(sharp_job(**settings), {"rig": "rig.yaml", "parts": parts})
    if from_file:
        with pytest.raises(InputError, match=r"subdivision\.csv") as caught:
            calibrate(write_yaml("job.yaml", mixed | {"data": {"subdivision": "first/subdivision.csv"}}))
        assert caught.value.code == "encoder.datum_missing"
        return
    _, result = calibrate(
        write_yaml("job.yaml", mixed | {"data": {parts[0]: f"first/{parts[0]}.csv"}}), yes=True
    )
    errors = [[row["error_arcsec"] for row in found["tables"]["subdivision"]] for found in (result, whole)]
    assert errors[0] == pytest.approx(errors[1], abs=CLOSE)


@pytest.mark.parametrize("good_samples", [4, 15, 27])
@pytest.mark.usefixtures("no_pdf")
def test_a_frozen_autocollimator_voids_the_turn_and_stops_the_run(monkeypatch, metrolab, good_samples):
    """From the first point, from half way through one, and at the closing one."""
    beam, seen = AngleBench.beam, []

    def freezing(bench):
        if len(seen) < good_samples:
            seen.append(beam(bench))
        return seen[-1]

    with monkeypatch.context() as patch:
        patch.setattr(AngleBench, "beam", freezing)
        record, result = calibrate(write_rig_job(samples=2), yes=True)
    assert (result["status"], result["verdict"], "division" in record.tables) == ("interrupted", None, False)
    assert code_of(result["reason"]) == "encoder.autocollimator_frozen"
    if good_samples == 15:
        resumed = metrolab("resume", "last", "--json").json
        assert (resumed["verdict"], "division" in [each["part"] for each in resumed["superseded"]]) == (
            "pass",
            True,
        )


@pytest.mark.parametrize("instruments", [DIRECT, BY_HAND, DIRECT | {"encoder": BY_HAND["encoder"]}])
def test_a_perfect_polygon_on_a_noiseless_bench_is_not_taken_for_that(monkeypatch, instruments):
    beam = AngleBench.beam
    # To 20″, so that every face reads the same.
    monkeypatch.setattr(
        AngleBench, "beam", lambda bench: Tilt(20.0 * round(beam(bench).along_arcsec / 20), 0.0)
    )
    job = write_rig_job(
        instruments, parts=["division", "reversal", "zero"], closure_limit="9 arcsec", samples=1
    )
    assert calibrate(job, yes=True)[1]["status"] == "complete"
