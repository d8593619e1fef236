"""The queue, through the real command."""

import json
import shutil
import subprocess
import sys
import threading
import time
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from pypdf import PdfReader

from helpers import REAL_DRIVERS, SAMPLES, all_runs, edit, example, write_rig_job, write_yaml
from metrolab.calibrating.prepare import prepare
from metrolab.calibrating.run import RunOptions
from metrolab.dialogue.prompts import Unattended
from metrolab.lab.folder import Lab
from metrolab.queue.adding import check_job, entries_for
from metrolab.queue.awake import kept_awake
from metrolab.queue.night import only_night
from metrolab.queue.schedule import moment_after, schedule_from
from metrolab.queue.store import Queue
from metrolab.record.journal import read_journal
from metrolab.rigs.serving import serve_rig
from metrolab_procedures.encoder import acquire
from metrolab_procedures.encoder.setup import polygon_alignment
from refusals import refused


def unplugged():
    return {
        role: slot | {"address": str(Path(f"no-{role}").resolve())} for role, slot in REAL_DRIVERS.items()
    }


def test_a_night_with_an_excursion_a_dropped_link_and_a_crash(metrolab):
    sensor = REAL_DRIVERS | {"environment": {"driver": "sim"}}
    troubles = {
        "warm": {"room": {"excursions": [{"at": "150 min", "lasts": "40 min", "by": "6 K"}]}},
        "cable": {"faults": [{"role": "table", "kind": "dropped", "at": "160 min", "lasts": "10 s"}]},
        "calm": {},
    }
    for name, trouble in troubles.items():
        write_rig_job(sensor, trouble, ["division", "repeatability"], settle="5 min")
        edit("job.yaml", "rig.yaml", shutil.move("rig.yaml", f"{name}-rig.yaml"))
        assert metrolab("queue", "add", shutil.move("job.yaml", f"{name}.yaml")).status == 0
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-m", "metrolab", "queue", "run"], **quiet) as process:
        while not any("division" in record.tables for record in all_runs()):
            assert process.poll() is None
            time.sleep(0.005)
        process.kill()
    assert "started" in [entry["state"] for entry in metrolab("queue", "list", "--json").json]

    outcome = metrolab("queue", "run", "--json")
    assert (outcome.status, [result["verdict"] for result in outcome.json]) == (0, ["pass"] * 3)
    assert datetime.fromisoformat(outcome.json[-1]["ended"]) - datetime.fromisoformat(
        outcome.json[0]["started"]
    ) > timedelta(hours=14)
    (page,) = PdfReader(next(Path("queue/reports").glob("*.pdf"))).pages
    text = " ".join(page.extract_text().split())
    for words in (
        "3 of 3 jobs finished",
        "Paused: the room",
        "table (sim): cannot be reached",
        "its process ended",
    ):
        assert words in text
    assert (len(all_runs()), metrolab("queue", "list", "--json").json) == (3, [])
    assert all(Path(result["certificate"]).exists() for result in outcome.json)


def test_questions_are_asked_when_a_job_is_added_and_the_axes_are_parked(no_pdf, metrolab):
    quick = {"table": {"speed": "2000 deg/s", "ringing": "0 arcsec"}}
    job = write_rig_job(REAL_DRIVERS, quick, settle="0.02 s", samples=1, run_up="0.5 deg")
    with serve_rig("rig.yaml", Lab(Path.cwd()), job) as served:
        Path("served.yaml").write_text(json.dumps(served.rig), encoding="utf-8")
        alignment = polygon_alignment(
            prepare(job, Lab(Path.cwd()), None, datetime.now(UTC).date()).job, table_is_set=False
        )
        typed = "a dent\n\nn\n3 h\n20\n\n"
        added = metrolab(
            "queue",
            "add",
            job,
            "--rig",
            "served.yaml",
            "--operator",
            "Evening shift",
            "--repeat",
            2,
            typed=typed,
        )
        assert (added.status, alignment in added.err, served.devices["table"].commands) == (0, True, 0)
        edit(job, "serial: '7'", "serial: '8'")
        results = metrolab("queue", "run", "--json").json
        assert served.bench.axes["table"].position() == pytest.approx(0, abs=0.01)
    assert [(each["verdict"], each["item"]["serial"], each["item"]["condition"]) for each in results] == [
        ("pass", "7", "a dent")
    ] * 2
    assert max(abs(off) for off, _ in served.bench.against_truth(results[1])) < 0.2
    answers = [entry.body for entry in read_journal(Path(results[0]["folder"])) if entry.kind == "answer"]
    assert (answers[2]["answer"], answers[2]["by"], answers[2]["how"]) == (
        "n",
        "Evening shift",
        "answered beforehand",
    )


def test_an_unanswered_question_queues_nothing(metrolab):
    outcome = metrolab("queue", "add", write_rig_job(unplugged()), "--json")
    assert (outcome.status, outcome.code, metrolab("queue", "list", "--json").json) == (
        2,
        "dialogue.no_answer",
        [],
    )
    lab, options, schedule = Lab(Path.cwd()), RunOptions(), schedule_from(None, None, 1, None)
    with refused("dialogue.no_answer", "dialogue.state_beforehand"):
        entries_for(check_job(Path("job.yaml"), lab, options, schedule), lab, Unattended(), options, schedule)


def test_it_says_how_long_a_job_takes_with_its_soak(metrolab):
    (entry,) = metrolab(
        "queue", "add", write_rig_job(unplugged(), settle="1 min"), "--json", typed="\n\ny\n30\n10\n\n"
    ).json
    assert entry["estimate_s"] / 60 == pytest.approx(90 + 15, abs=10)
    assert "1 h 5" in metrolab("queue", "list").out


@pytest.mark.parametrize(
    ("job", "instruments", "step"),
    [
        ("encoder-permutation", None, "encoder.first_remount"),
        ("encoder", {"environment": {"driver": "manual"}}, "queue.work_by_hand"),
        ("plate", {"cmm": {"driver": "ipp-dme", "address": "COM91"}}, "plate.needs_showing"),
        ("planimeter", {"planimeter": {"driver": "manual"}}, "planimeter.first_trace"),
        ("confocal", {"microscope": {"driver": "folder", "address": "."}}, "confocal.person_mounts"),
        ("fibre", {"camera": {"driver": "opencv", "address": "91"}}, "fibre.person_mounts"),
    ],
)
def test_a_job_that_needs_a_person_is_refused(metrolab, job, instruments, step):
    metrolab("init", ".")
    write_yaml(
        "real.yaml",
        {
            "instruments": unplugged()
            | {"autocollimator": unplugged()["autocollimator"] | {"standard": "AC-1"}}
            | (instruments or {})
        },
    )
    outcome = metrolab("queue", "add", job, "--rig", "real.yaml", "--yes", "--json")
    assert (outcome.status, outcome.code) == (2, "queue.needs_a_person"), outcome.err
    lab = Lab(Path.cwd())
    with refused("queue.needs_a_person", step, *(instruments if step == "queue.work_by_hand" else ())):
        check_job(
            lab.find("job", job, Path()), lab, RunOptions("real.yaml"), schedule_from(None, None, 1, None)
        )


def test_a_dead_rig_and_a_failed_item_do_not_stop_the_night(no_pdf, metrolab):
    metrolab(
        "queue", "add", write_rig_job(unplugged()), "--yes", "--rig", shutil.copy("rig.yaml", "dead.yaml")
    )
    metrolab(
        "queue",
        "add",
        write_rig_job(division_limit="0.1 arcsec", closure_limit="1 arcsec"),
        example("polygon"),
        "--yes",
    )
    outcome = metrolab("queue", "run", "--json")
    assert [(each["status"], each["verdict"]) for each in outcome.json][:2] == [
        ("not_started", None),
        ("complete", "fail"),
    ]
    assert (outcome.status, outcome.json[0]["code"], outcome.json[2]["status"]) == (
        2,
        "link.cannot_open",
        "complete",
    )


def in_minutes(minutes):
    return (datetime.now(UTC) + timedelta(minutes=minutes)).isoformat(timespec="seconds")


def test_start_repeats_and_finish_by(no_pdf, metrolab):
    job = write_rig_job(settle="1 min")
    listed = metrolab(
        "queue",
        "add",
        job,
        "--yes",
        "--start",
        in_minutes(60),
        "--finish-by",
        in_minutes(190),
        "--repeat",
        4,
        "--every",
        "1 h",
        "--json",
    ).json
    assert [entry["late"] for entry in listed] == [False, False, True, True]
    outcome = metrolab("queue", "run", "--json")
    assert [each["status"] for each in outcome.json] == ["complete", "complete", "interrupted", "not_started"]
    assert [each["started"][:16] for each in outcome.json[:3]] == [
        datetime.fromisoformat(each["start"]).astimezone(UTC).isoformat()[:16] for each in listed[:3]
    ]
    assert (outcome.status, metrolab("resume", outcome.json[2]["run"]).status) == (3, 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs tzset")
def test_a_time_of_day_across_the_end_of_summer_time(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        evening = moment_after(datetime(2026, 10, 24, 15, tzinfo=UTC), "22:00", "start")
        night = moment_after(evening, "7:00", "finish-by") - evening
    time.tzset()
    assert (evening, night) == (datetime(2026, 10, 24, 20, tzinfo=UTC), timedelta(hours=10))


def test_no_job_starts_on_a_nearly_full_disk(metrolab):
    write_yaml("lab.yaml", {"least_free_mb": 999_999_999})
    metrolab("queue", "add", write_rig_job(), "--yes")
    (result,) = metrolab("queue", "run", "--json").json
    assert (result["code"], "999999999" in result["reason"]) == ("queue.disk_nearly_full", True)


def test_remove(metrolab):
    metrolab("queue", "add", write_rig_job(), "--yes", "--repeat", 3)
    assert [entry["number"] for entry in metrolab("queue", "remove", 2, "--json").json] == [1, 3]
    assert [metrolab("queue", "remove", *words).status for words in ([2], [], ["--all"])] == [2, 2, 0]
    assert metrolab("queue", "run", "--json").json == []


def test_a_running_job_cannot_be_removed(metrolab):
    metrolab("queue", "add", write_rig_job(), "--yes", "--repeat", 2)
    queue = Queue(Lab(Path.cwd()))
    queue.change(1, tries=1)
    with only_night(queue):
        outcome = metrolab("queue", "remove", "--all", "--json")
        assert (outcome.status, outcome.code, len(queue.entries())) == (2, "queue.job_is_running", 2)
        assert " 1 " in outcome.err
        assert metrolab("queue", "remove", 2).status == 0


def test_a_removed_job_that_had_begun_is_reported_and_still_guards_the_next(no_pdf, metrolab, monkeypatch):
    def ctrl_c(run, station):
        station.table.go(30)
        raise KeyboardInterrupt

    metrolab("queue", "add", write_rig_job(), "--yes", "--repeat", 2)
    Queue(Lab(Path.cwd())).change(2, starts_in_place=True)
    monkeypatch.setitem(acquire._PARTS, "division", ctrl_c)
    run = metrolab("queue", "run", "--json").json[0]["run"]
    removed = metrolab("queue", "remove", 1, "--json")
    assert ([entry["state"] for entry in removed.json], run in removed.err) == (["removed", "queued"], True)
    first, second = metrolab("queue", "run", "--json").json
    assert (first["run"], first["status"], first["code"]) == (run, "interrupted", "queue.taken_out")
    assert (second["status"], second["code"], " 1 " in second["reason"]) == (
        "not_started",
        "queue.axes_not_back",
        True,
    )
    assert metrolab("queue", "list", "--json").json == []


@pytest.mark.parametrize(
    ("switch", "agrees"), [("WAKEPY_FAKE_SUCCESS", True), ("WAKEPY_FORCE_FAILURE", False)]
)
def test_a_system_that_will_not_stay_awake_is_no_error(monkeypatch, switch, agrees):
    monkeypatch.setenv(switch, "1")
    with kept_awake() as awake:
        assert awake is agrees


def test_the_notification_and_its_password(metrolab):
    pytest.importorskip("apprise")
    bodies = []

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self):
            bodies.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        write_yaml("lab.yaml", {"notify": [f"json://lab:secret@127.0.0.1:{server.server_port}"]})
        metrolab("queue", "add", write_rig_job(), "--yes")
        (result,) = metrolab("queue", "run", "--json").json
    assert [body["title"] for body in bodies] == ["metrolab: 1 of 1 jobs finished"]
    assert not [path for path in Path(result["folder"]).rglob("*.*") if b"secret" in path.read_bytes()]


def test_a_stored_queue_of_format_1(no_pdf, metrolab):
    metrolab("init", ".")
    Path("queue").mkdir()
    shutil.copy(SAMPLES / "queue-format-1.json", "queue/queue.json")
    assert [each["status"] for each in metrolab("queue", "run", "--json").json] == ["complete"]
