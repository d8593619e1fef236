"""Jobs, rigs and simulated instruments on loopback ports, for tests."""

import select
import shutil
import socket
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import yaml
from scipy.stats import binom

from metrolab.calibrating.run import RunOptions, run_job
from metrolab.clock import SystemClock
from metrolab.dialogue.prompts import Unattended
from metrolab.exporting.job_folder import export_run
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.record.replay import NeverBegan, read_record
from metrolab.results.result import result_of
from metrolab.validation.coverage import bench_of, covered
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_sim.benches.abilities import drives_of
from metrolab_sim.benches.angle import AngleBench
from metrolab_sim.benches.angle_simulation import AngleSimulation
from metrolab_sim.devices.newport_esp import EspDevice

EXAMPLES = shipped_configs() / "examples"
SAMPLES = Path(__file__).parent / "samples"

DEVIATIONS = [0, 2.1, 2.4, -2.8, 0.3, -1.2, 3.3, -1.7, -2.9, -0.4, 0.6, 2.5]
REAL_DRIVERS = {
    "table": {"driver": "newport-esp", "address": "sim"},
    "autocollimator": {"driver": "elcomat", "address": "sim"},
    "encoder": {"driver": "heidenhain-nd", "address": "sim"},
}
DIRECT = {role: {"driver": "sim"} for role in ("table", "autocollimator", "encoder", "environment")}
BY_HAND = {role: {"driver": "manual", "address": "sim"} for role in DIRECT}


def write_yaml(name, data):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(yaml.safe_dump(data, allow_unicode=True), encoding="utf-8")
    return Path(name)


def example(name, **changes):
    """A copy of a worked example. Mappings in `changes` are merged in, and None removes a key."""
    shutil.copytree(next(EXAMPLES.glob(f"*{name}")), name, dirs_exist_ok=True)
    job = yaml.safe_load(Path(name, "job.yaml").read_text(encoding="utf-8"))
    return write_yaml(Path(name, "job.yaml"), merged(job, changes))


def merged(base, changes):
    out = dict(base)
    for key, value in changes.items():
        out[key] = merged(out[key], value) if isinstance(value, dict) and key in out else value
    return {key: value for key, value in out.items() if value is not None}


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


def sharp_job(**settings):
    """Standards so good that any slip of sign or numbering stands far out of the noise."""
    fine = {"uncertainty": {"band": "0.02 arcsec"}}
    deviations = [{"face": face, "deviation": f"{d} arcsec"} for face, d in enumerate(DEVIATIONS, 1)]
    return {
        "procedure": "encoder",
        "item": {"name": "Encoder", "serial": "7"},
        "settings": {
            "method": "polygon",
            "grade": 5,
            "resolution": "0.01 arcsec",
            "repeatability": "0.05 arcsec",
        }
        | settings,
        "standards": {
            "polygon": {"faces": 12, "deviations": deviations} | fine,
            "autocollimator": fine,
            "table": fine,
        },
    }


def write_rig_job(instruments=DIRECT, simulation=None, parts=("division",), **settings):
    write_yaml("rig.yaml", {"instruments": instruments, "simulation": {"seed": 3} | (simulation or {})})
    return write_yaml("job.yaml", sharp_job(**settings) | {"rig": "rig.yaml", "parts": parts and list(parts)})


def calibrate(job, operator=None, **options):
    """Runs a job without its certificate. Gives the record and the result."""
    record = run_job(Path(job), Lab(Path.cwd()), operator or Unattended(), RunOptions(**options))
    return record, result_of(record)


def worst_miss(record, result):
    """The largest distance of a stated error from the hidden truth, in arcsec."""
    assert result["status"] == "complete", result["reason"]
    return max(abs(off) for off, _ in bench_of(record).against_truth(result))


def assert_covered(job, rig, runs):
    """The short form of benchmarks/coverage_study.py, judged by a binomial bound so that it cannot be flaky."""
    outcomes = covered(Path(job), Lab(Path.cwd()), str(rig), range(runs))
    # One value a run: those of one run share its standards, so they are not independent.
    hits = sum(values[seed % len(values)] for seed, values in enumerate(outcomes))
    assert hits >= binom.ppf(0.001, runs, 0.93)


def assert_export_gives_the_same(record, result):
    export_run(record, Path("exported"))
    again = calibrate("exported/job.yaml")[1]
    for key in ("results", "tables", "verdict", "checks", "deviations", "simulated"):
        assert again[key] == result[key], key


def make_bench(clock=None, settings=None, **simulation):
    job = EncoderJob.model_validate(sharp_job(**(settings or {})))
    return AngleBench(job, AngleSimulation.model_validate(simulation), 3, clock or SystemClock())


def esp_on(bench, *roles):
    return EspDevice(bench.clock, dict(enumerate((d for role in roles for d in drives_of(bench, role)), 1)))


@contextmanager
def pumped(device, fileno, receive, send):
    """Carries bytes between a device and one end of a connection, in the background."""
    done = threading.Event()

    def pump():
        with suppress(OSError):
            while not done.is_set():
                end = fileno()
                if select.select([end], [], [], 0.002)[0]:
                    if not (data := receive()):
                        return
                    device.write(data)
                if reply := device.read(wait=False):
                    send(reply)

    thread = threading.Thread(target=pump, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join(5)


@contextmanager
def served(device):
    """A device on a loopback port, for one connection. Gives the port's number."""
    connections = []
    with socket.create_server(("127.0.0.1", 0)) as server:

        def connection():
            if not connections:
                connections.append(server.accept()[0])
                connections[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return connections[0]

        with pumped(
            device, connection, lambda: connection().recv(4096), lambda data: connection().sendall(data)
        ):
            yield server.getsockname()[1]
    for opened in connections:
        opened.close()


def all_runs():
    """Straight from their folders, oldest first."""
    records = []
    for path in Path("runs").glob("*/record.sqlite"):
        with suppress(NeverBegan):
            records.append(read_record(path.parent))
    return sorted(records, key=lambda record: record.filed)


def pdf_text(path):
    from pypdf import PdfReader

    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
