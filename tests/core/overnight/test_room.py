"""Soak, the room's limits, and clocks that are set."""

from datetime import UTC, datetime, timedelta

import pytest

from helpers import DIRECT, all_runs, calibrate, edit, worst_miss, write_rig_job
from metrolab import clock
from metrolab.dialogue.prompts import Unattended
from metrolab.messages import code_of


def run(room, instruments=DIRECT, faults=(), **settings):
    job = write_rig_job(
        instruments,
        {"room": room, "faults": list(faults)},
        ["division", "repeatability"],
        settle="30 s",
        **settings,
    )
    return calibrate(job, yes=True)


def kinds(result):
    return [incident["kind"] for incident in result["incidents"]]


def test_an_excursion_voids_its_block_and_the_run_goes_on():
    record, result = run({"excursions": [{"at": "12 min", "lasts": "20 min", "by": "7 K"}]})
    assert (kinds(result), [each["part"] for each in result["superseded"]]) == (
        ["retake", "pause", "continued"],
        ["repeatability"],
    )
    assert (result["environment"]["temperature_max_c"] < 21.2, worst_miss(record, result) < 0.2) == (
        True,
        True,
    )
    assert not [text for text in result["deviations"] if "room" in text]
    # The drift limit is for any hour.
    assert record.tables["repeatability"][0].time - record.started > timedelta(minutes=12 + 20 + 55)


def test_a_room_that_stays_out_stops_the_run_before_any_reading():
    record, result = run({"temperature": "26 °C"}, room_wait="30 min")
    assert (result["status"], result["reading_count"], result["code"]) == (
        "interrupted",
        0,
        "room.waited_too_long",
    )
    assert result["reason"].arguments["waited"] == "30 min"
    assert len(record.tables["environment"]) == pytest.approx(32, abs=1)


def test_an_excursion_at_the_very_end_of_a_block_is_seen():
    ended = run({})[0]
    seconds = (ended.ended - ended.started).total_seconds()
    assert "pause" in kinds(run({"excursions": [{"at": f"{seconds - 4} s", "lasts": "8 s", "by": "7 K"}]})[1])


def test_a_dead_sensor_is_not_a_good_room():
    sensor = {"environment": {"driver": "fluke-1620a", "address": "sim"}}
    record, result = run(
        {}, DIRECT | sensor, [{"role": "environment", "kind": "flagged", "at": "4 min", "lasts": "9 h"}]
    )
    assert (result["status"], result["reason"].startswith("environment"), "division" in record.tables) == (
        "interrupted",
        True,
        False,
    )


def test_a_waiting_run_says_so():
    seen = set()

    class Watcher(Unattended):
        def progress(self, progress):
            if progress.waiting_seconds is not None and progress.title not in {title for _, title in seen}:
                (record,) = all_runs()
                seen.add((record.status, record.reason))

    calibrate(write_rig_job(), Watcher())
    assert {(status, code_of(reason)) for status, reason in seen} == {
        ("waiting", "encoder.soak"),
        ("waiting", "encoder.warm_up"),
    }


def test_the_soak_counts_from_when_the_item_came_in():
    came = (datetime.now(UTC) - timedelta(minutes=100)).isoformat(timespec="seconds")
    edit(write_rig_job(), "item:\n", f"item:\n  received: '{came}'\n")
    record = calibrate("job.yaml", yes=True)[0]
    assert (record.tables["division"][0].time - record.started).total_seconds() / 60 == pytest.approx(
        20, abs=0.7
    )


@pytest.fixture
def pc(monkeypatch):
    """A PC whose clock can be set, and whose sleep takes no time."""

    class Pc(datetime):
        count, error = 0.0, timedelta(0)

        @classmethod
        def now(cls, zone=None):
            # Half an hour before summer time ends in Berlin.
            return datetime(2026, 10, 25, 0, 30, tzinfo=UTC) + timedelta(seconds=cls.count) + cls.error

        @classmethod
        def monotonic(cls):
            return cls.count

        @classmethod
        def sleep(cls, seconds):
            cls.count += seconds
            cls.error = cls.set_by if cls.count > 1000 else cls.error

    monkeypatch.setattr(clock, "datetime", Pc)
    monkeypatch.setattr(clock, "time", Pc)
    return Pc


@pytest.mark.parametrize("hours", [-1, 0, 1])
def test_setting_the_clock_changes_no_wait_and_no_order(pc, hours):
    pc.set_by = timedelta(hours=hours)
    record, result = calibrate(write_rig_job(), clock=clock.SystemClock())
    assert (result["verdict"], pc.count / 60) == ("pass", pytest.approx(131, abs=1))
    times = [reading.time for reading in record.readings]
    assert times == sorted(times) and {time.utcoffset() for time in times} == {timedelta(0)}


def test_the_last_run_stays_the_last_when_the_clock_is_set_back(metrolab, monkeypatch):
    calibrate(write_rig_job())
    monkeypatch.setattr("metrolab.record.recorder.time.time", lambda: 1e9)
    later = calibrate("job.yaml", yes=True)[0]
    assert metrolab("show", "last", "--json").json["run"] == later.id
