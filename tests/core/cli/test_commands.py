import json
import os
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from helpers import BY_HAND, DIRECT, EXAMPLES, REAL_DRIVERS, example, write_rig_job, write_yaml
from metrolab.errors import StorageError
from metrolab.messages import mentions
from metrolab.record.replay import read_record
from metrolab.results.result import result_of

SAME = (
    "results",
    "tables",
    "verdict",
    "conformity",
    "checks",
    "deviations",
    "warnings",
    "notes",
    "environment",
)


def test_the_demo_runs_the_real_drivers_through_a_virtual_soak(metrolab):
    outcome = metrolab("demo", "--json")
    result = outcome.json
    assert (outcome.status, result["status"], result["verdict"]) == (0, "complete", "pass")
    assert (result["simulated"], result["missing"], result["deviations"]) == (True, [], [])
    assert result["folder"] == f"runs/{result['run']}"
    took = datetime.fromisoformat(result["ended"]) - datetime.fromisoformat(result["started"])
    assert took > timedelta(hours=2, minutes=10)
    models = [
        identity["model"] for identity in read_record(Path(result["folder"])).start.instruments.values()
    ]
    assert models[:3] == ["ESP301 with RGV100BL", "ELCOMAT", "ND-287"]
    assert metrolab("show", "last", "--json").json == result


@pytest.mark.slow
def test_demo_all_gives_a_list(metrolab, no_pdf):
    found = {result["procedure"]: result for result in metrolab("demo", "all", "--json").json}
    assert sorted(found) == ["confocal", "encoder", "fibre", "planimeter", "plate"]
    for result in found.values():
        assert (result["status"], result["deviations"]) == ("complete", [])
        assert Path(result["certificate"]).is_file()
    assert metrolab("demo", "encodr").status == 2


def test_the_jobs_of_a_new_lab_run(metrolab, no_pdf):
    assert metrolab("init", "my lab").status == 0
    # The others are the demos.
    jobs = sorted(Path("my lab/jobs").glob("*-*.yaml"))
    assert len(jobs) >= 2
    for job in jobs:
        result = metrolab("run", job.stem, "--lab", "my lab", "--json").json
        assert (result["status"], result["deviations"]) == ("complete", [])
        assert Path(result["certificate"]).is_file()
    again = metrolab("init", "my lab", "--json")
    assert (again.status, again.code) == (2, "examples.would_overwrite")


@pytest.mark.usefixtures("no_pdf")
def test_runs_and_the_ways_to_name_one(metrolab):
    first = metrolab("run", example("table"), "--json").json
    second = metrolab("run", example("polygon", settings={"division_limit": "1 arcsec"}), "--json")
    assert (second.status, second.json["verdict"]) == (1, "fail")
    listed = metrolab("runs", "--json").json
    assert listed == [
        {k: v for k, v in r.items() if k not in ("results", "tables")} for r in (first, second.json)
    ]
    assert first["run"] in metrolab("runs").out
    for name in (first["run"], first["run"][:-2], first["folder"]):
        assert metrolab("show", name, "--json").json == first
    shown = metrolab("show", "last", "--readings", "--verbose")
    assert shown.status == 0
    assert "Fail. The item does not meet" in shown.out
    assert "autocollimator -1.7″" in shown.out
    ambiguous = metrolab("show", first["run"][:4], "--json")
    assert ambiguous.code == "runs.ambiguous"
    assert first["run"] in ambiguous.err and second.json["run"] in ambiguous.err


def test_with_json_an_error_is_one_document_too(metrolab):
    outcome = metrolab("run", "nothing.yaml", "--json")
    assert outcome.status == 2
    assert "nothing.yaml" in outcome.json["error"]
    assert len(outcome.err.splitlines()) == 1


def exported_result(metrolab):
    assert metrolab("export", "last", "--to", "out").status == 0
    return metrolab("run", "out/job.yaml", "--lab", "elsewhere", "--json").json


@pytest.mark.parametrize(
    "name", sorted(path.name.removeprefix("encoder-") for path in EXAMPLES.glob("encoder-*"))
)
@pytest.mark.usefixtures("no_pdf")
def test_an_exported_example_gives_the_same_result(metrolab, name):
    first = metrolab("run", example(name), "--json").json
    again = exported_result(metrolab)
    assert [again[key] for key in SAME] == [first[key] for key in SAME]
    assert not again["simulated"]
    assert metrolab("export", "last", "--to", "out").status == 2


@pytest.mark.parametrize(
    ("instruments", "method"), [(REAL_DRIVERS, "polygon"), (BY_HAND, "table"), (DIRECT, "permutation")]
)
@pytest.mark.usefixtures("no_pdf")
def test_an_exported_measurement_gives_the_same_result_and_stays_simulated(metrolab, instruments, method):
    simulation = {"encoder": {"backward": True, "slips": 1}, "autocollimator": {"reversed": True}}
    settings = {"method": method, "absolute_zero": True, "subdivision_period": "60 arcsec"}
    first = metrolab("run", write_rig_job(instruments, simulation, None, **settings), "--json").json
    again = exported_result(metrolab)
    assert len(first["parts"]) == 5
    assert [again[key] for key in SAME] == [first[key] for key in SAME]
    assert again["simulated"]
    reason = result_of(read_record(Path(first["folder"])))["superseded"][0]["reason"]
    assert mentions(reason, "encoder.closure_over_limit")
    assert reason in next(Path("out/unused").iterdir()).read_text(encoding="utf-8")


def test_a_certificate_that_cannot_be_written_does_not_lose_the_result(metrolab, monkeypatch):
    def full(path, content):
        raise StorageError("the disk is full")

    monkeypatch.setattr("metrolab.certificates.documents.write_file", full)
    outcome = metrolab("run", example("table"))
    assert outcome.status == 3
    assert "Pass" not in outcome.out
    assert "metrolab certificate" in outcome.err
    assert metrolab("show", "last", "--json").json["verdict"] == "pass"


@pytest.mark.parametrize(
    ("instruments", "code", "named"),
    [
        (DIRECT | {"table": {"driver": "newport"}}, "rig.unknown_driver", "'newport-esp'"),
        (
            DIRECT | {"table": {"driver": "elcomat", "address": "sim"}},
            "rig.driver_cannot_fill_role",
            "'elcomat'",
        ),
        (DIRECT | {"table": {"driver": "newport-esp"}}, "rig.needs_address", "instruments.table"),
        (
            DIRECT | {"table": {"driver": "newport-esp", "address": "sim", "axes": 1}},
            "schema.unknown_key",
            "'axis'",
        ),
        (
            DIRECT | {"table": {"driver": "newport-esp", "address": "no-such-port"}},
            "link.cannot_open",
            "table (no-such-port)",
        ),
        (DIRECT | {"enviroment": {"driver": "sim"}}, "rig.unknown_role", "'environment'"),
        ({"table": {"driver": "sim"}}, "rig.lacks_roles", "encoder, autocollimator"),
    ],
)
def test_a_wrong_rig_is_refused_before_anything_starts(metrolab, instruments, code, named):
    outcome = metrolab(
        "run", write_rig_job(), "--rig", write_yaml("other.yaml", {"instruments": instruments}), "--json"
    )
    assert (outcome.status, outcome.code) == (2, code)
    assert named in outcome.err
    assert not Path("runs").exists()


@pytest.mark.usefixtures("no_pdf")
def test_a_seed_fixes_the_simulated_bench(metrolab):
    first, same, other = (
        metrolab("run", write_rig_job(), "--seed", s, "--json").json["tables"] for s in (0, 0, 1)
    )
    assert first == same != other


@pytest.mark.parametrize("encoding", ["cp1252", "gbk", "ascii"])
@pytest.mark.slow
def test_a_console_and_a_locale_that_are_not_utf_8(encoding):
    job = example("polygon", item={"name": "编码器 Öl 5 µm [bold] \x1b[2J"})
    legacy = {"PYTHONIOENCODING": encoding, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "LC_ALL": "C"}

    def output(*arguments):
        command = [sys.executable, "-m", "metrolab", *arguments]
        return subprocess.run(command, env=os.environ | legacy, capture_output=True, check=True).stdout

    shown = output("run", job).decode(encoding)
    assert "1.80" in shown
    assert "[bold]" in shown
    assert "\x1b" not in shown
    assert json.loads(output("show", "last", "--json"))["item"]["name"].startswith("编码器 Öl 5 µm")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run"], "JOB"),
        (["demo", "--seed", "x"], "--seed"),
        (["queue", "list", "--al"], "--al"),
        (["rn"], "rn"),
        (["--verbose", "runs"], "--verbose"),
    ],
)
def test_a_wrong_command_line_is_json_too(metrolab, words, cause):
    outcome = metrolab(*words, "--json")
    assert (outcome.status, outcome.json["verdict"]) == (2, None)
    assert cause.lower() in outcome.json["error"].lower()
    assert metrolab(*words).out == ""
