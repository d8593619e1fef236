"""`sim serve`, with our own drivers and with another project's."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import DIRECT, REAL_DRIVERS, calibrate, write_rig_job
from metrolab.calibrating.examples import example_lab
from metrolab.lab.folder import Lab
from metrolab.rigs.serving import serve_rig

QUICK = {
    "table": {"speed": "2000 deg/s", "ringing": "0 arcsec", "start": "20 deg"},
    "encoder": {"start": "50 deg"},
}


def test_the_command_prints_a_rig_that_works(metrolab):
    metrolab("init", ".")
    command = [sys.executable, "-m", "metrolab", "sim", "serve", "angle-bench", "--output", "served.yaml"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            while b"Serving" not in (line := process.stderr.readline()):
                assert line
            found = metrolab("check", "served.yaml", "--json").json
        finally:
            process.terminate()
        assert (
            process.stdout.read().decode().split() == Path("served.yaml").read_text(encoding="utf-8").split()
        )
    assert (found["ok"], len(found["instruments"])) == (True, 4), found
    assert all("::127.0.0.1::" in each["address"] for each in found["instruments"])


@pytest.mark.slow
def test_a_run_over_the_wire_with_a_dropped_connection_and_a_late_reply():
    faults = [
        {"role": "table", "kind": "dropped", "after": 80, "lasts": "0.3 s"},
        {"role": "encoder", "kind": "late", "after": 25, "lasts": "1.2 s"},
    ]
    instruments = {role: slot | {"timeout": "1 s"} for role, slot in REAL_DRIVERS.items()}
    job = write_rig_job(instruments, QUICK | {"faults": faults}, settle="0.05 s", samples=2)
    with serve_rig("rig.yaml", Lab(Path.cwd()), job) as served:
        Path("served.yaml").write_text(json.dumps(served.rig), encoding="utf-8")
        result = calibrate(job, rig="served.yaml", yes=True)[1]
    assert (result["verdict"], result["simulated"]) == ("pass", True), result["reason"]
    assert {each["role"] for each in result["incidents"] if each["kind"] == "recovered"} == {
        "table",
        "encoder",
    }
    assert max(abs(off) for off, _ in served.bench.against_truth(result)) < 0.2


def test_what_has_no_protocol_is_left_out(metrolab):
    with serve_rig("vision-bench", example_lab()) as served:
        assert set(served.rig["instruments"]) == {"stage", "environment"}
        assert (served.advice[0].id, served.advice[0].arguments) == (
            "serving.role_left_out",
            {"role": "camera"},
        )
    assert metrolab("sim", "serve", "two", "--lab", example_lab().folder).status == 2


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pymeasures_own_classes():
    pytest.importorskip("pymeasure")
    from pymeasure.instruments.heidenhain import ND287
    from pymeasure.instruments.newport import ESP300

    job = write_rig_job(DIRECT, QUICK)
    with serve_rig("rig.yaml", Lab(Path.cwd()), job) as served:
        address = {role: slot["address"] for role, slot in served.rig["instruments"].items()}
        esp = ESP300(address["table"], visa_library="@py", read_termination="\r\n")
        nd = ND287(address["encoder"], visa_library="@py", read_termination="\r\n")
        assert [error.axis for error in esp.errors] == ["1"]
        esp.x.enable()
        esp.x.position = 32.5
        esp.x.wait_for_stop()
        assert (esp.x.position, esp.x.units, esp.x.enabled, esp.errors) == (
            pytest.approx(32.5, abs=0.002),
            "degree",
            True,
            [],
        )
        # It takes the last digit for 0.0001, and this display has six decimals.
        assert ("ND-287" in nd.id, nd.position / 100) == (True, pytest.approx(62.5, abs=0.005))
        esp.x.zero()
        assert esp.x.position == pytest.approx(0, abs=0.002)
        esp.adapter.close()
        nd.adapter.close()
