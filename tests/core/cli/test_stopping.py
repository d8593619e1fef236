"""The command in its own process and in real time, with its instruments on loopback ports."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from helpers import all_runs, esp_on, example, make_bench, served, write_rig_job
from metrolab_sim.devices.elcomat import ElcomatDevice
from metrolab_sim.devices.heidenhain_nd import NdDevice


@pytest.fixture
def connected():
    """A bench behind all three kinds of address, and the command that measures on it."""
    bench = make_bench(table={"speed": "1000 deg/s", "ringing": "0 arcsec", "start": "200 deg"})
    with ExitStack() as stack:
        devices = esp_on(bench, "table"), ElcomatDevice(bench), NdDevice(bench)
        esp, elcomat, nd = (stack.enter_context(served(device)) for device in devices)
        instruments = {
            "table": {"driver": "newport-esp", "address": f"TCPIP::127.0.0.1::{esp}::SOCKET"},
            "autocollimator": {"driver": "elcomat", "address": f"socket://127.0.0.1:{elcomat}"},
            "encoder": {"driver": "heidenhain-nd", "address": f"ASRLsocket://127.0.0.1:{nd}::INSTR"},
        }
        job = write_rig_job(instruments, settle="0.05 s", samples=2)

        def start(*options):
            command = [sys.executable, "-m", "metrolab", "run", job, "--json", *options]
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
            stack.callback(process.kill)
            return process

        yield bench, start


@pytest.mark.slow
def test_a_whole_turn_over_the_wire(connected):
    bench, start = connected
    process = start("--yes")
    result = json.loads(process.communicate(timeout=120)[0])
    assert (process.returncode, result["verdict"], result["simulated"]) == (0, "pass", True)
    assert max(abs(off) for off, _ in bench.against_truth(result)) < 0.2


@pytest.mark.slow
def test_with_nobody_to_confirm_the_set_up_nothing_moves(connected):
    bench, start = connected
    process = start()
    assert "--yes" in json.loads(process.communicate(timeout=120)[0])["reason"]
    assert (process.returncode, bench.axes["table"].moves) == (3, 0)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
@pytest.mark.slow
def test_stopping_in_the_middle_of_a_move(connected, metrolab, name):
    bench, start = connected
    process, table = start("--yes"), bench.axes["table"]
    wait_until(lambda: table.position() > 259)
    table.speed = 0.1
    wait_until(lambda: table.moving and table.position() > 260.01)
    process.send_signal(getattr(signal, name))
    process.communicate(timeout=60)

    if name != "SIGKILL":
        assert process.returncode == 3
        wait_until(lambda: not table.moving)
    (record,) = all_runs()
    kept = [reading for reading in record.readings if reading.part == "division"]
    assert [reading.row["face"] for reading in kept][:3] == [1, 2, 3]
    shown = metrolab("show", "last", "--json")
    assert (shown.status, shown.json["status"], shown.json["verdict"]) == (0, "interrupted", None)
    assert ("by the operator" in shown.json["reason"]) == (name == "SIGINT")
    assert metrolab("certificate", "last").status == 2
    assert metrolab("export", "last", "--to", "out").status == 0
    assert len(Path("out/unused/division.csv").read_text(encoding="utf-8").splitlines()) == 1 + len(kept)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_night_outlasts_its_terminal(metrolab):
    metrolab("queue", "add", example("planimeter"))
    window, terminal = os.openpty()
    command = [sys.executable, "-m", "metrolab", "queue", "run"]
    process = subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal)
    os.close(terminal)
    os.read(window, 1)
    os.close(window)
    assert process.wait(timeout=120) == 0
    assert [record.status for record in all_runs()] == ["complete"]
    assert metrolab("queue", "list", "--json").json == []


@pytest.mark.usefixtures("no_pdf")
def test_a_stop_while_the_certificate_is_written_names_the_run(metrolab, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("metrolab.certificates.documents.draft_if_finished", interrupt)
        stopped = metrolab("run", example("planimeter"), "--json")
    (record,) = all_runs()
    assert (stopped.status, f"metrolab resume {record.id}" in stopped.json["error"]) == (3, True)
    assert Path(metrolab("resume", record.id, "--json").json["certificate"]).is_file()
