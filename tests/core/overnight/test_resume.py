"""Resuming after a kill, a full disk and a moved world."""

import itertools
import random
import shutil
import sqlite3
import sys
from pathlib import Path

import pytest

from helpers import BY_HAND, DIRECT, REAL_DRIVERS, calibrate, edit, worst_miss, write_rig_job, write_yaml
from metrolab.calibrating.examples import example_lab
from metrolab.calibrating.resume import resume_run
from metrolab.calibrating.run import RunOptions
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import StorageError
from metrolab.lab.folder import Lab
from metrolab.messages import code_of, mentions
from metrolab.record.journal import Journal, read_journal
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from metrolab.validation.coverage import bench_of
from studies import JOBS, kills


@pytest.fixture
def full_at(monkeypatch):
    """Runs a job on a disk that is full from the first entry for which `when(number, kind, body)` holds."""

    def run(when, job, **options):
        append, count, full = Journal.append, itertools.count(1), []

        def until_full(journal, kind, body):
            if full or when(next(count), kind, body):
                full.append(True)
                raise StorageError("database or disk is full.")
            append(journal, kind, body)

        with monkeypatch.context() as patch:
            patch.setattr(Journal, "append", until_full)
            record, result = calibrate(job, **options)
        assert (result["status"], result["verdict"], mentions(result["reason"], "run.free_the_disk")) == (
            "interrupted",
            None,
            True,
        )
        return record

    return run


def at(key, kind="reading", times=1):
    seen = itertools.count(1)
    return lambda number, its_kind, body: its_kind == kind and body.get("key") == key and next(seen) == times


def resumed(record, **options):
    record = resume_run(record, Lab(Path.cwd()), Unattended(), RunOptions(**options))
    return record, result_of(record)


@pytest.mark.parametrize("method", kills.METHODS)
@pytest.mark.slow
def test_kill_9_and_resume(method):
    """The short form of benchmarks/kill_study.py."""
    outcomes = (kills.killed_and_resumed(method, seed) for seed in range(20))
    outcome = next(each for each in outcomes if each.was_cut_short or each.problems)
    assert outcome.problems == []


@pytest.mark.parametrize("method", kills.METHODS)
@pytest.mark.slow
def test_a_full_disk_at_any_write(full_at, method):
    job, rig = kills.METHODS[method]
    entries, covered = kills.undisturbed(method)[0], []
    # The first ten are written together, and without them there is no run.
    for seed, last in enumerate([entries, *random.Random(1).sample(range(11, entries), 4)]):
        when = lambda number, kind, body, last=last: number == last or kind == "complete"  # noqa: E731
        record = full_at(when, job, rig=rig, seed=seed, yes=True, source=example_lab())
        outcome = kills.judged(method, read_journal(record.folder), record.folder)
        assert outcome.problems == [], last
        covered += outcome.covered
    assert sum(covered) >= 0.75 * len(covered)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX limit on file sizes")
def test_a_real_write_error(no_pdf, metrolab):
    import subprocess

    limit = "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
    limit += "resource.setrlimit(resource.RLIMIT_FSIZE, (250_000, -1))"
    command = [
        sys.executable,
        "-c",
        f"{limit}; from metrolab.cli.app import main; main()",
        "run",
        write_rig_job(REAL_DRIVERS),
        "--yes",
    ]
    done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL)
    assert (done.returncode, b"cannot be written" in done.stderr, b"Pass" in done.stdout) == (
        3,
        True,
        False,
    ), done.stderr
    assert metrolab("resume", "last", "--json").json["verdict"] == "pass"


def test_a_run_that_died_before_its_first_entry_is_no_run(metrolab):
    calibrate(write_rig_job(), yes=True)
    Path("runs/empty").mkdir()
    sqlite3.connect("runs/empty/record.sqlite").close()
    assert (metrolab("show", "last").status, metrolab("runs").err) == (0, "")


TWO_AXES = DIRECT | {"second_axis": {"driver": "sim"}}


@pytest.mark.parametrize(
    ("instruments", "when"),
    [
        (TWO_AXES, ("5", "reading", 3)),
        (TWO_AXES, ("remount 4", "step_done")),
        (DIRECT, ("remount 4", "step_done")),
        (BY_HAND, ("2", "reading", 2)),
    ],
)
def test_a_permutation_goes_on_with_its_polygon_where_it_was(full_at, instruments, when):
    job = write_rig_job(instruments, {"table": {"start": "7 deg"}}, ["permutation"], method="permutation")
    record, result = resumed(full_at(at(*when), job, yes=True))
    assert worst_miss(record, result) < 0.2
    assert len(record.tables["permutation"]) == 12 * 13
    assert sum(r.part == "permutation" for r in record.readings) < 13 * 13


def test_a_turn_is_retaken_whole_settled_and_the_break_is_in_the_record(full_at):
    job = write_rig_job(parts=["division", "subdivision"], settle="7 s", subdivision_period="40 arcsec")
    record, result = resumed(full_at(at("6"), job, yes=True))
    assert [(each["part"], each["readings"]) for each in result["superseded"]] == [
        ("sign_check", 2),
        ("division", 5),
    ]
    assert [each["kind"] for each in result["incidents"]][:2] == ["crash", "resumed"]
    times = [reading.time for reading in record.readings if reading.block]
    assert min((later - earlier).total_seconds() for earlier, later in itertools.pairwise(times)) >= 7
    assert (worst_miss(record, result) < 0.2, record.tables["subdivision"][0].key) == (True, "datum")


def test_a_soak_goes_on_where_it_was(full_at):
    record = resumed(full_at(at("soak", "memo", 91), write_rig_job()))[0]
    first = next(reading for reading in record.readings if reading.block)
    assert 130 <= (first.time - record.started).total_seconds() / 60 < 132


PLATE = {"rig": "rig.yaml", "yes": True, "source": example_lab()}


def cut_short_plate(full_at):
    write_yaml("rig.yaml", {"instruments": {"cmm": {"driver": "sim"}}, "simulation": {"seed": 2}})
    return full_at(at("1 3,2"), JOBS / "plate.yaml", **PLATE | {"rig": str(Path("rig.yaml").resolve())})


@pytest.mark.parametrize(("slip", "kept"), [(None, 6), ("1.2 um", 0), ("4 mm", 0)])
def test_a_plates_features_are_kept_only_if_it_has_not_moved(full_at, slip, kept):
    record = cut_short_plate(full_at)
    if slip:
        edit("rig.yaml", "  seed: 2", f"  seed: 2\n  plate: {{slips_after: 0, slip: {slip}}}")
    record, result = resumed(record, rig="rig.yaml")
    texts = [
        each["text"] for each in result["incidents"] if code_of(each["text"]) == "block.kept_after_break"
    ]
    assert [(text.arguments["kept"], text.arguments["total"]) for text in texts] == [(str(kept), "6")]
    assert sum(reading.part == "centres" for reading in record.readings) == 18 + 6 - kept
    assert max(abs(off) / U for off, U in bench_of(record).against_truth(result)) < 2


def test_only_the_same_instruments_can_go_on(no_pdf, full_at, metrolab):
    full_at(at("6"), write_rig_job(REAL_DRIVERS), yes=True)
    write_rig_job(REAL_DRIVERS | {"encoder": {"driver": "sim"}})
    outcome = metrolab("resume", "last", "--rig", "rig.yaml", "--json")
    assert (outcome.status, outcome.code, "ND-287" in outcome.err) == (2, "resume.other_instrument", True)
    # It needs none of the lab's files.
    folder = shutil.move(next(Path("runs").glob("2*")), "moved")
    for name in ("job.yaml", "rig.yaml"):
        Path(name).unlink()
    assert metrolab("resume", folder, "--json").json["verdict"] == "pass"


def test_a_run_that_is_given_up_stays_so(full_at, metrolab):
    record = full_at(at("6"), write_rig_job(), yes=True)
    assert (
        metrolab("abort", "last", "--reason", "the item was withdrawn", "--json").json["status"] == "aborted"
    )
    assert (metrolab("resume", "last").status, len(read_record(record.folder).readings)) == (
        2,
        len(record.readings),
    )
