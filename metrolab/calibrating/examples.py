"""The example lab: copied by `init`, and run by `demo`."""

from datetime import date
from pathlib import Path

from metrolab import plugins
from metrolab.calibrating.prepare import prepare
from metrolab.errors import InputError, suggest
from metrolab.files.writing import write_file
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.lab.job import AnyJob
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message

_BENCH_OF = {
    "table": "encoder",
    "cmm": "plate",
    "stage": "plate",
    "camera": "fibre",
    "planimeter": "planimeter",
    "microscope": "confocal",
}


def example_lab() -> Lab:
    return Lab(shipped_configs() / "lab")


def demo_jobs(name: str) -> list[Path]:
    """The simulated job of one procedure, or of `all`."""
    jobs = {
        known: example_lab().folder / "jobs" / f"{known}.yaml" for known in plugins.installed("procedure")
    }
    jobs = {known: path for known, path in jobs.items() if path.is_file()}
    if name == "all":
        return list(jobs.values())
    if name not in jobs:
        raise InputError(
            Message(
                "examples.no_such_demo",
                "there is no demo of '{name}'. {advice}",
                name=name,
                advice=suggest(name, [*jobs, "all"]),
            )
        )
    return [jobs[name]]


def job_for_bench(job: AnyJob | None, rig: RigFile | None) -> AnyJob:
    """A bench is built to suit a job. With none, or one whose procedure has no bench, a demo's stands in."""
    if job is not None and job.procedure in plugins.installed("bench"):
        return job
    roles = set(rig.settings.instruments if rig else ())
    blocks = set(rig.settings.simulation if rig else ())
    name = next((name for role, name in _BENCH_OF.items() if role in roles), "encoder")
    name = "fibre" if blocks & {"test_set", "fibre", "mask"} else name
    return prepare(demo_jobs(name)[0], example_lab(), None, date.min).job


def create_lab(folder: Path) -> list[Path]:
    """Copies the example lab and the worked examples. Refuses, before writing, to overwrite anything."""
    copies = {}
    for source, target in (
        (example_lab().folder, folder),
        (shipped_configs() / "examples", folder / "examples"),
    ):
        for path in sorted(source.rglob("*")):
            if path.is_file() and "runs" not in path.relative_to(source).parts:
                copies[target / path.relative_to(source)] = path
    if taken := [target for target in copies if target.exists()]:
        raise InputError(
            Message(
                "examples.would_overwrite",
                "{path}: already exists; name a new folder, so that nothing is overwritten.",
                path=taken[0],
            )
        )
    for target, path in copies.items():
        write_file(target, path.read_bytes())
    return list(copies)
