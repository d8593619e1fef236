"""The queue never starts on a set-up that has been moved, or that holds another item."""

import json
import shutil
from pathlib import Path

import pytest

import metrolab as library
from helpers import REAL_DRIVERS, edit, example, write_rig_job, write_yaml
from metrolab.lab.folder import Lab
from metrolab.rigs.serving import serve_rig
from metrolab_procedures.encoder import acquire

pytestmark = pytest.mark.usefixtures("no_pdf")


@pytest.fixture(autouse=True)
def _own_notes(monkeypatch, tmp_path):
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))


@pytest.fixture
def job():
    """On a bench that is served, and so stays as each program leaves it."""
    quick = {"table": {"speed": "2000 deg/s", "ringing": "0 arcsec"}}
    path = write_rig_job(REAL_DRIVERS, quick, settle="0.02 s", samples=1, run_up="0.5 deg", points=4)
    with serve_rig("rig.yaml", Lab(Path.cwd()), path) as served:
        Path("rig.yaml").write_text(json.dumps(served.rig), encoding="utf-8")
        yield path


@pytest.mark.parametrize("notes", ["kept", "lost"])
def test_a_run_that_was_stopped_half_way_round(metrolab, job, monkeypatch, notes):
    def ctrl_c(run, station):
        station.table.go(90)
        raise KeyboardInterrupt

    metrolab("queue", "add", job, "--yes")
    with monkeypatch.context() as patch:
        patch.setitem(acquire._PARTS, "division", ctrl_c)
        # The same instruments, through another file.
        other = metrolab("run", job, "--yes", "--rig", shutil.copy("rig.yaml", "same.yaml"), "--json").json[
            "run"
        ]
    for path in Path("metrolab-locks").glob("*.used") if notes == "lost" else ():
        path.unlink()
    (result,) = metrolab("queue", "run", "--json").json
    assert (result["status"], result["code"], other in result["reason"]) == (
        "not_started",
        "queue.rig_was_used",
        True,
    )


@pytest.mark.slow
def test_a_python_program_counts_and_a_check_does_not(metrolab, job):
    metrolab("queue", "add", job, "--yes")
    with library.open_rig("rig.yaml"):
        pass
    metrolab("queue", "add", job, "--yes")
    assert metrolab("check", "rig.yaml").status == 0
    assert [each["status"] for each in metrolab("queue", "run", "--json").json] == ["not_started", "complete"]


def test_another_labs_set_up_counts(metrolab, job):
    metrolab("queue", "add", job, "--yes")
    metrolab("queue", "add", job, "--yes", "--lab", "other")
    (result,) = metrolab("queue", "run", "--json").json
    assert (result["code"], str(Path("other").resolve()) in result["reason"]) == ("queue.rig_was_used", True)


def unplugged(serial, **settings):
    slots = {
        role: slot | {"address": str(Path(f"no-{role}").resolve())} for role, slot in REAL_DRIVERS.items()
    }
    edit(write_rig_job(slots, **settings), "serial: '7'", f"serial: '{serial}'")
    return shutil.move("job.yaml", f"{serial}-{len(settings)}.yaml")


def test_another_item_is_refused_and_the_same_is_not(metrolab):
    one, other, again, turned = (
        unplugged(1),
        unplugged(2),
        unplugged(1, samples=2),
        unplugged(1, first_face=5, samples=2),
    )
    refused = metrolab("queue", "add", one, other, "--yes", "--json")
    assert (refused.status, refused.code, metrolab("queue", "list", "--json").json) == (
        2,
        "queue.items_clash",
        [],
    )
    added = [
        metrolab("queue", "add", each, "--yes", "--repeat", 2).status for each in (one, other, again, turned)
    ]
    assert added == [0, 2, 0, 2]
    for name, model in ((one, "A"), (again, "B")):
        edit(name, "item:", f"item:\n  model: {model}")
    assert [metrolab("queue", "add", each, "--yes").status for each in (one, again)] == [0, 2]


def test_two_items_that_a_stored_queue_already_holds(metrolab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("metrolab.queue.set_ups.require_room_for", lambda *_: None)
        metrolab("queue", "add", unplugged(1), unplugged(2), "--yes")
    assert [each["code"] for each in metrolab("queue", "run", "--json").json] == ["queue.items_clash"] * 2


def test_simulated_benches_and_plates_at_places_of_their_own(metrolab):
    write_yaml(
        "cmm.yaml", {"instruments": {"cmm": {"driver": "ipp-dme", "address": str(Path("no-cmm").resolve())}}}
    )

    def add(serial, x):
        places = {
            "origin_at": [f"{x} mm", "0 mm"],
            "row_end_at": [f"{x + 12} mm", "0 mm"],
            "diameter": "1 mm",
        }
        job = example("plate", item={"serial": serial}, settings=places, data=None, rig="../cmm.yaml")
        return metrolab("queue", "add", job, "--yes").status

    assert [add("A", 0), add("B", 100), add("C", 100.2)] == [0, 0, 2]
    metrolab("queue", "add", write_rig_job(), "--yes")
    edit("job.yaml", "serial: '7'", "serial: '8'")
    assert metrolab("queue", "add", "job.yaml", "--yes").status == 0
