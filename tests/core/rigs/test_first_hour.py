"""ports, check, serial numbers, locks and the wire log."""

import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from helpers import (
    REAL_DRIVERS,
    SAMPLES,
    calibrate,
    edit,
    make_bench,
    merged,
    served,
    write_rig_job,
    write_yaml,
)
from metrolab.instruments.addresses import place_of
from metrolab.instruments.locks import claimed
from metrolab.lab.folder import Lab
from metrolab.lab.rigfile import read_rig
from metrolab.messages import code_of, mentions
from metrolab.messages.message import arguments_named
from metrolab.rigs.check import check_rig
from metrolab_sim.devices.device import Device
from metrolab_sim.devices.elcomat import ElcomatDevice
from refusals import refused


def usb(device, serial):
    return SimpleNamespace(
        device=device,
        description="USB Serial",
        manufacturer="FTDI",
        vid=0x403,
        pid=0x6001,
        serial_number=serial,
    )


def test_ports_never_asks_the_network(metrolab, monkeypatch):
    from pyvisa_py.sessions import Session

    asked = []
    for (interface, _), kind in Session.iter_valid_session_classes():
        found = [f"{interface.name.upper()}1::INSTR"]
        monkeypatch.setattr(kind, "list_resources", lambda *_, found=found: asked.append(found[0]) or found)
    monkeypatch.setenv("PYVISA_LIBRARY", "@py")
    monkeypatch.setattr("metrolab.rigs.ports.serial_ports", lambda: [usb("COM7", "A6008isP")])
    found = metrolab("ports", "--json").json
    assert [found["serial"][0][key] for key in ("address", "usb_id", "lasting_address")] == [
        "COM7",
        "0403:6001",
        "usb:A6008isP",
    ]
    assert "ASRL1::INSTR" in found["visa"] and not [
        name for name in asked if name.startswith(("TCPIP", "VICP", "PRLGX"))
    ]
    assert "usb:A6008isP" in metrolab("ports").out


def rig_at(address, **keys):
    slot = {"driver": "elcomat", "address": address, "timeout": "0.3 s"} | keys
    return write_yaml("rig.yaml", {"instruments": {"autocollimator": slot}})


def checked(address, **keys):
    """Gives what `metrolab check` finds, with the messages that its JSON has only in English."""
    (found,) = check_rig(str(rig_at(address, **keys)), Lab(Path.cwd()))
    return found


def check(metrolab, address, **keys):
    outcome = metrolab("check", rig_at(address, **keys), "--json")
    assert outcome.status == (0 if outcome.json["ok"] else 1)
    return outcome.json["instruments"][0]


def test_a_port_by_its_usb_serial_number(metrolab, monkeypatch):
    with served(ElcomatDevice(make_bench())) as port:
        ports = [usb("COM9", "OTHER"), usb(f"socket://127.0.0.1:{port}", "A6008ISPA")]
        monkeypatch.setattr("metrolab.instruments.addresses.serial_ports", lambda: ports)
        assert check(metrolab, "usb:A6008isP")["serial"] == "9001"
    assert "OTHER, A6008ISPA" in check(metrolab, "usb:B1")["error"]


class Answering(Device):
    def __init__(self, answer):
        super().__init__(make_bench().clock, 1e5)
        self._answer = answer

    def receive(self, data):
        if b"d" in data:
            self.reply(self._answer)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (b"", "diagnosis.silence"),
        (b"\xf8\x80\x00\xe6\x98\xfe", "diagnosis.no_text"),
        (b"8 1207 3 6 2021 300;", "diagnosis.wrong_terminator"),
        (b"ESP301 Version 1.1.1\r\n", "diagnosis.wrong_protocol"),
        (b"\x02\xd2\x04\0\0\0\0\x03" * 5, "diagnosis.binary_frames"),
    ],
)
def test_check_names_the_likely_cause(answer, cause):
    with served(Answering(answer)) as port:
        found = checked(f"socket://127.0.0.1:{port}")
    assert (code_of(found["cause"]), found["sent"], bool(found["received"])) == (
        cause,
        "d\\r\\n",
        bool(answer),
    ), found
    assert mentions(found["cause"], "check.ports_swapped") == bool(answer)


def test_check_of_ports_that_cannot_be_opened(metrolab):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        cause = checked(f"socket://127.0.0.1:{unused.getsockname()[1]}")["cause"]
    assert code_of(cause) == "diagnosis.nothing_listens"
    missing = str(Path("ttyNone").resolve())
    cause = checked(missing)["cause"]
    assert (code_of(cause), check(metrolab, missing)["cause"]) == ("diagnosis.no_such_port", cause)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a Linux pseudo-terminal")
def test_check_of_a_port_that_another_program_has():
    import os

    import serial

    ends = os.openpty()
    with serial.Serial(os.ttyname(ends[1]), exclusive=True):
        assert code_of(checked(os.ttyname(ends[1]))["cause"]) == "diagnosis.port_in_use"
    for end in ends:
        os.close(end)


def test_check_reads_every_example_rig_and_moves_nothing(metrolab, monkeypatch):
    monkeypatch.setattr("metrolab_sim.benches.axis.Axis.start_move", lambda *_, **__: pytest.fail("it moved"))
    metrolab("init", ".")
    for rig in Path("rigs").iterdir():
        assert metrolab("check", rig.stem).status == 0, rig
    assert ": 12.500000°" in metrolab("check", "angle-bench").out


@pytest.mark.parametrize(
    ("registered", "stated", "ok"),
    [("SN 09001", None, True), ("9002", None, False), ("9002", "9001", True), ("9001", "77", False)],
)
def test_the_serial_number_must_be_the_rigs_or_the_registers(registered, stated, ok):
    write_yaml("standards/AC.yaml", {"serial": registered})
    with served(ElcomatDevice(make_bench())) as port:
        found = checked(f"socket://127.0.0.1:{port}", standard="AC", serial=stated)
    assert (found["ok"], found["code"]) == (ok, None if ok else "instrument.wrong_serial")
    assert ok or mentions(found["error"], "instrument.ports_swapped")
    assert ok or mentions(found["error"], "rig.the_rig" if stated else "rig.the_register")


def test_a_run_refuses_swapped_ports(metrolab):
    with served(ElcomatDevice(make_bench())) as port:
        job = write_rig_job(
            REAL_DRIVERS | {"autocollimator": {"driver": "elcomat", "address": f"socket://127.0.0.1:{port}"}}
        )
        write_yaml(
            job,
            merged(yaml.safe_load(job.read_bytes()), {"standards": {"autocollimator": {"serial": "1207"}}}),
        )
        outcome = metrolab("run", job, "--yes", "--json")
    assert (outcome.status, outcome.code, Path("runs").exists()) == (2, "instrument.wrong_serial", False)
    assert " 9001" in outcome.err and " 1207" in outcome.err


def test_every_spelling_of_an_address_is_one_place():
    sockets = [
        "TCPIP::127.0.0.1::50::SOCKET",
        "tcpip0::localhost::50::SOCKET",
        "socket://127.0.0.1:50",
        "ASRLsocket://127.0.0.1:50::INSTR",
    ]
    assert {place_of(each) for each in sockets} == {"127.0.0.1:50"}
    assert {place_of(each) for each in ("ASRL3::INSTR", "com3", "ASRLCOM3::INSTR", "\\\\.\\COM3")} == {"COM3"}


def test_a_rig_and_its_addresses_serve_one_run_until_its_process_dies(metrolab, tmp_path):
    port = str(tmp_path / "port")
    job = write_rig_job(REAL_DRIVERS | {"encoder": {"driver": "heidenhain-nd", "address": port}})
    write_yaml(
        "other.yaml", {"instruments": {"table": {"driver": "newport-esp", "address": f"ASRL{port}::INSTR"}}}
    )
    holder = (
        "from pathlib import Path; from metrolab.instruments.locks import claimed\n"
        "from metrolab.lab.rigfile import read_rig\n"
        "with claimed(read_rig(Path('rig.yaml')), 'run 7f3a'): print(flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", holder], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        for command in (("run", job), ("check", "other.yaml")):
            outcome = metrolab(*command, "--json")
            assert (outcome.status, outcome.code, "run 7f3a" in outcome.err) == (2, "rig.busy", True)
        process.kill()
    assert metrolab("check", "other.yaml").status == 1


def test_a_rig_in_memory_is_never_busy():
    job = write_rig_job(REAL_DRIVERS)
    with claimed(read_rig(Path("rig.yaml")), "another"):
        assert calibrate(job, yes=True)[1]["status"] == "complete"


@pytest.mark.parametrize("kind", ["late", "babble", "dropped", "restart"])
def test_a_wire_log_replays_with_its_faults(kind):
    faults = [{"role": role, "kind": kind, "after": 60} for role in ("table", "encoder")]
    simulation = {"faults": faults, "table": {"start": "20 deg"}, "encoder": {"start": "50 deg"}}
    record, first = calibrate(write_rig_job(REAL_DRIVERS, simulation), yes=True)
    again = calibrate("job.yaml", rig=str(record.folder / "wire.log"), yes=True)[1]
    assert (first["status"], again["results"], again["simulated"]) == ("complete", first["results"], True)
    assert (
        [each["kind"] for each in again["incidents"]] == [each["kind"] for each in first["incidents"]] != []
    )


def test_a_replay_that_leaves_its_log_stops():
    record = calibrate(write_rig_job(REAL_DRIVERS), yes=True)[0]
    log = shutil.copy(record.folder / "wire.log", "wire.log")
    reason = calibrate(write_rig_job(samples=6), rig=log, yes=True)[1]["reason"]
    assert code_of(reason) == "replay.other_command" and "'1PA" in reason
    edit(log, "\t>\t", " > ")
    with refused("wire_log.bad_line", "wire.log") as caught:
        calibrate("job.yaml", rig=log, yes=True)
    assert list(arguments_named("line", str(caught.value))) == ["3"]


def test_a_stored_wire_log_of_format_1(metrolab):
    found = metrolab("check", SAMPLES / "wire-format-1.log", "--json").json["instruments"]
    assert [(each["ok"], each["serial"], re.findall(r"\S+″", each["reading"])) for each in found] == [
        (True, "1207", ["12.35″", "-7.89″"])
    ]
