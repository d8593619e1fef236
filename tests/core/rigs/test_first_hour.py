"""ports, check, serial numbers, locks and the wire log."""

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
from metrolab.errors import InputError
from metrolab.instruments.addresses import place_of
from metrolab.instruments.locks import claimed
from metrolab.lab.rigfile import read_rig
from metrolab_sim.devices.device import Device
from metrolab_sim.devices.elcomat import ElcomatDevice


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


def check(metrolab, address, **keys):
    slot = {"driver": "elcomat", "address": address, "timeout": "0.3 s"} | keys
    outcome = metrolab("check", write_yaml("rig.yaml", {"instruments": {"autocollimator": slot}}), "--json")
    assert outcome.status == (0 if outcome.json["ok"] else 1)
    return outcome.json["instruments"][0]


def test_a_port_by_its_usb_serial_number(metrolab, monkeypatch):
    with served(ElcomatDevice(make_bench())) as port:
        ports = [usb("COM9", "OTHER"), usb(f"socket://127.0.0.1:{port}", "A6008ISPA")]
        monkeypatch.setattr("metrolab.instruments.addresses.serial_ports", lambda: ports)
        assert check(metrolab, "usb:A6008isP")["serial"] == "9001"
    assert "found: OTHER, A6008ISPA" in check(metrolab, "usb:B1")["error"]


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
        (b"", "Nothing came back"),
        (b"\xf8\x80\x00\xe6\x98\xfe", "baud rate"),
        (b"8 1207 3 6 2021 300;", "terminator"),
        (b"ESP301 Version 1.1.1\r\n", "another instrument"),
        (b"\x02\xd2\x04\0\0\0\0\x03" * 5, "binary frames"),
    ],
)
def test_check_names_the_likely_cause(metrolab, answer, cause):
    with served(Answering(answer)) as port:
        found = check(metrolab, f"socket://127.0.0.1:{port}")
    assert (cause in found["cause"], found["sent"], bool(found["received"])) == (
        True,
        "d\\r\\n",
        bool(answer),
    ), found
    assert ("ports are swapped" in found["cause"]) == bool(answer)


def test_check_of_ports_that_cannot_be_opened(metrolab):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "Nothing listens" in check(metrolab, f"socket://127.0.0.1:{unused.getsockname()[1]}")["cause"]
    assert "No such port" in check(metrolab, str(Path("ttyNone").resolve()))["cause"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a Linux pseudo-terminal")
def test_check_of_a_port_that_another_program_has(metrolab):
    import os

    import serial

    ends = os.openpty()
    with serial.Serial(os.ttyname(ends[1]), exclusive=True):
        assert "in use" in check(metrolab, os.ttyname(ends[1]))["cause"]
    for end in ends:
        os.close(end)


def test_check_reads_every_example_rig_and_moves_nothing(metrolab, monkeypatch):
    monkeypatch.setattr("metrolab_sim.benches.axis.Axis.start_move", lambda *_, **__: pytest.fail("it moved"))
    metrolab("init", ".")
    for rig in Path("rigs").iterdir():
        assert metrolab("check", rig.stem).status == 0, rig
    assert "Reading: 12.5" in metrolab("check", "angle-bench").out


@pytest.mark.parametrize(
    ("registered", "stated", "ok"),
    [("SN 09001", None, True), ("9002", None, False), ("9002", "9001", True), ("9001", "77", False)],
)
def test_the_serial_number_must_be_the_rigs_or_the_registers(metrolab, registered, stated, ok):
    write_yaml("standards/AC.yaml", {"serial": registered})
    with served(ElcomatDevice(make_bench())) as port:
        found = check(metrolab, f"socket://127.0.0.1:{port}", standard="AC", serial=stated)
    assert found["ok"] == ok and (ok or "swapped" in found["error"])


def test_a_run_refuses_swapped_ports(metrolab):
    with served(ElcomatDevice(make_bench())) as port:
        job = write_rig_job(
            REAL_DRIVERS | {"autocollimator": {"driver": "elcomat", "address": f"socket://127.0.0.1:{port}"}}
        )
        write_yaml(
            job,
            merged(yaml.safe_load(job.read_bytes()), {"standards": {"autocollimator": {"serial": "1207"}}}),
        )
        outcome = metrolab("run", job, "--yes")
    assert (outcome.status, "the register has no. 1207" in outcome.err, Path("runs").exists()) == (
        2,
        True,
        False,
    )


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
            outcome = metrolab(*command)
            assert (outcome.status, "in use by run 7f3a" in outcome.err) == (2, True)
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
    assert "where the wire log has" in calibrate(write_rig_job(samples=6), rig=log, yes=True)[1]["reason"]
    edit(log, "\t>\t", " > ")
    with pytest.raises(InputError, match=r"wire\.log, line 3: is not a time"):
        calibrate("job.yaml", rig=log, yes=True)


def test_a_stored_wire_log_of_format_1(metrolab):
    found = metrolab("check", SAMPLES / "wire-format-1.log", "--json").json["instruments"]
    assert [(each["ok"], each["serial"], each["reading"]) for each in found] == [
        (True, "1207", "12.35″, across -7.89″")
    ]
