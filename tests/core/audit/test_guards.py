"""What must not reach a certificate: a simulation, a standard that was not valid, or one of another kind."""

import json
import shutil
from pathlib import Path

import pytest

from helpers import REAL_DRIVERS, calibrate, edit, example, make_bench, served, write_rig_job, write_yaml
from metrolab.certificates.amending import amend_run
from metrolab.instruments.roles import Identity
from metrolab.instruments.simulators import is_simulator
from metrolab.lab.folder import Lab
from metrolab.messages import arguments_named, code_of
from metrolab.record.replay import read_record
from metrolab.rigs.check import rig_alone
from metrolab.rigs.serving import serve_rig
from metrolab_sim import visa
from metrolab_sim.devices.heidenhain_nd import attach
from refusals import refused

pytestmark = pytest.mark.usefixtures("no_pdf")


def is_marked(role, **slot):
    write_yaml("own.yaml", {"instruments": {role: slot}})
    with rig_alone("own.yaml", Lab(Path.cwd())) as rig:
        return rig.is_simulated


@pytest.mark.slow
def test_a_served_bench_in_a_rig_of_ones_own_cannot_be_issued(lab, metrolab, sign, monkeypatch):
    quick = {"table": {"speed": "2000 deg/s", "ringing": "0 arcsec"}}
    job = write_rig_job(REAL_DRIVERS, quick, settle="0.02 s", samples=1, run_up="0.5 deg", points=4)
    with serve_rig("rig.yaml", Lab(Path.cwd()), job) as bench:
        Path("rig.yaml").write_text(json.dumps({"instruments": bench.rig["instruments"]}), encoding="utf-8")
        assert metrolab("run", job, "--yes", "--json").json["simulated"]
        # Its protocol has no place for a name.
        assert is_marked("autocollimator", **bench.rig["instruments"]["autocollimator"])
        monkeypatch.setattr("metrolab.instruments.rig.Rig.is_simulated", False)
        unmarked = metrolab("run", job, "--yes", "--json").json
    outcome = sign(unmarked["run"])
    assert (unmarked["simulated"], outcome.status, outcome.code) == (False, 2, "signing.simulated")


def test_a_simulated_device_says_so_wherever_it_is_served():
    with served(attach(make_bench(), "encoder", {})) as port:
        assert is_marked("encoder", driver="heidenhain-nd", address=f"socket://127.0.0.1:{port}")


def test_pyvisa_sim_by_the_rig_file_or_by_the_environment(monkeypatch):
    library = f"{shutil.copy(visa.FLUKE_1620A, Path('fluke.yaml').resolve())}@sim"
    assert is_marked("environment", driver="fluke-1620a", address="ASRL1::INSTR", visa_library=library)
    monkeypatch.setenv("PYVISA_LIBRARY", library)
    assert is_marked("environment", driver="fluke-1620a", address="ASRL1::INSTR")


@pytest.mark.parametrize(
    "identity", [Identity("SIM928", "A1"), Identity("SIMATIC", "SN 0042", "Version 1.57")]
)
def test_a_real_name_is_no_mark(identity):
    assert not is_simulator(identity)


def redate(run, day):
    amend_run(read_record(Path("runs", run)), Lab(Path.cwd()), "Technician 1", "A slip", {"date": day}, [])


def test_a_standard_that_was_not_yet_valid(lab, metrolab, finished, sign, monkeypatch):
    run = finished("planimeter", date="2026-03-18", standards={"square": {"valid_from": "2026-03-01"}})
    with refused("amending.cannot_evaluate", "validity.before_standard", "square", "2026-03-01"):
        redate(run, "2026-02-01")
    later = {"square": {"valid_from": "2098-01-01"}}
    outcomes = [metrolab("run", example("planimeter", standards=later), "--json")]
    edit("standards/AC-1.yaml", "valid_until", "valid_from: 2098-01-01\nvalid_until")
    outcomes += [metrolab(*command, "encoder", "--yes", "--json") for command in (["run"], ["queue", "add"])]
    assert [(each.code, "2098-01-01" in each.err) for each in outcomes] == [
        ("validity.not_yet_valid", True)
    ] * 3
    monkeypatch.setattr("metrolab.calibrating.prepare.require_valid", lambda *_: [])
    signed = sign(finished("planimeter", standards=later), "calibrator")
    assert (signed.code, "2098-01-01" in signed.err) == ("signing.invalid_standard", True)


def test_a_date_cannot_be_moved_away_from_its_log(lab, metrolab, finished):
    write_yaml("planimeter/log.csv", {}).write_text("time,temperature (°C)\n2026-03-18 08:00,20\n", "utf-8")
    run = finished("planimeter", date="2026-03-18", data={"environment": "log.csv"})
    with refused("amending.cannot_evaluate", "amending.other_day_logged", "2026-03-18"):
        redate(run, "2026-03-17")


def test_a_standard_of_another_kind(lab, metrolab):
    job = example("polygon", standards={"autocollimator": "TABLE-1"})
    with refused("standard.wrong_kind") as caught:
        calibrate(job)
    assert [list(arguments_named(name, str(caught.value))) for name in ("kind", "wanted")] == [
        ["table"],
        ["autocollimator"],
    ]
    outcome = metrolab("run", example("confocal", standards={"flat": "CMM-1"}), "--json")
    assert (outcome.code, "'cmm'" in outcome.err) == ("standard.wrong_kind", True)
    edit("standards/TABLE-1.yaml", "kind: table\n", "")
    assert metrolab("run", job).status == 0


def test_a_malformed_entry_stops_only_the_jobs_that_need_it(lab, metrolab):
    Path("standards/new.yaml").write_text("id: AC-2\nname: [unclosed\n", encoding="utf-8")
    assert metrolab("run", example("polygon", standards={"autocollimator": "AC-1"})).status == 0
    outcome = metrolab("run", example("polygon", standards={"autocollimator": "AC-2"}), "--json")
    assert (outcome.status, outcome.code) == (2, "yaml.invalid")
    assert "new.yaml, " in outcome.err and " 3: " in outcome.err


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("serial: SN #0113", "SN"),
        ("serial: #0113", ""),
        ("condition: 12 Main St #400, Springfield", "12 Main St"),
        ('serial: "SN #0113"', None),
        ("serial: 113  # from the label, 2nd line", None),
    ],
)
def test_a_text_that_a_comment_cut_short(written, kept):
    job = example("planimeter", item=None)
    edit(job, "procedure:", f"item:\n  name: Planimeter\n  {written}\nprocedure:")
    warnings = [text for text in calibrate(job)[1]["warnings"] if code_of(text) == "yaml.cut_by_comment"]
    assert [text.arguments["value"] for text in warnings] == ([] if kept is None else [kept])


@pytest.mark.parametrize(
    "command", [["runs"], ["standards"], ["history", "7"], ["queue", "list"], ["queue", "run"]]
)
def test_a_lab_folder_that_does_not_exist(metrolab, command):
    assert (metrolab(*command, "--lab", "nowhere").status, Path("nowhere").exists()) == (2, False)
