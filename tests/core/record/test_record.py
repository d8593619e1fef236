import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from helpers import calibrate, example, write_rig_job
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import StorageError
from metrolab.index.runs import find_run
from metrolab.messages import code_of
from metrolab.record.journal import Journal, read_journal
from metrolab.record.replay import read_record
from refusals import refused


def execute(record, *statements):
    with closing(sqlite3.connect(record.folder / "record.sqlite", isolation_level=None)) as db:
        for statement in statements:
            db.execute(statement)


@pytest.mark.parametrize("statement", ["UPDATE entries SET body = '{}'", "DELETE FROM entries"])
def test_entries_cannot_be_changed(statement):
    with pytest.raises(sqlite3.IntegrityError, match="append only"):
        execute(calibrate(example("table"))[0], statement)


def test_a_change_by_force_is_noticed(metrolab):
    record, _ = calibrate(example("table"))
    forged = "UPDATE entries SET body = replace(body, '22.5 deg', '22.6 deg') WHERE kind = 'imported'"
    execute(record, "DROP TRIGGER no_update", forged)
    shown = metrolab("show", record.id, "--json")
    assert (shown.status, shown.code, " 4 (" in shown.err) == (2, "journal.changed", True)
    listed = metrolab("runs", "--json")
    assert (listed.status, listed.json) == (0, [])
    assert record.id in listed.err


def test_a_newer_format_is_refused():
    record, _ = calibrate(example("table"))
    execute(record, "PRAGMA user_version = 3")
    with refused("storage.newer_format", " 3,", kind=StorageError):
        read_record(record.folder)


def test_each_reading_can_be_read_from_the_disk_before_the_next_step():
    seen = []

    class Watcher(Unattended):
        def progress(self, progress):
            if code_of(progress.stage) == "encoder.division":
                record = find_run(Path("runs"), "last")
                seen.append((record.status, sum(reading.part == "division" for reading in record.readings)))

    calibrate(write_rig_job(), Watcher())
    assert seen == [("running", count) for count in range(13)]


@pytest.mark.parametrize("failing", ["reading", "block_done", "complete"])
def test_a_failed_write_stops_the_run_with_no_verdict(metrolab, monkeypatch, failing):
    append, full = Journal.append, []

    def append_until_full(self, kind, body):
        if full or kind == failing:
            full.append(True)
            raise StorageError("database or disk is full")
        append(self, kind, body)

    monkeypatch.setattr(Journal, "append", append_until_full)
    outcome = metrolab("run", write_rig_job(), "--json")
    assert (outcome.status, outcome.json["status"], outcome.json["verdict"]) == (3, "interrupted", None)
    assert "disk is full" in outcome.err


def test_answers_are_recorded_with_who_gave_them(metrolab):
    folder = Path(
        metrolab("run", write_rig_job(), "--yes", "--operator", "Technician 1", "--json").json["folder"]
    )
    answers = [entry.body for entry in read_journal(folder) if entry.kind == "answer"]
    assert {(answer["by"], answer["how"]) for answer in answers} == {("Technician 1", "stated beforehand")}
    assert [answer["answer"] for answer in answers if answer["topic"] == "soak"] == ["120 min", "10 min"]
