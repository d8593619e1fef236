"""The example lab: copied by `init`, and run by `demo`."""

from datetime import date
from functools import cache
from pathlib import Path

from pydantic import Field

from metrolab import plugins
from metrolab.calibrating.prepare import prepare
from metrolab.errors import InputError, suggest
from metrolab.files.schema import Model
from metrolab.files.writing import write_file
from metrolab.files.yamlfile import read_yaml
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.lab.job import AnyJob
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message


class Demo(Model):
    """A simulated job of the example lab, and the rigs that may borrow its bench."""

    name: str
    roles: list[str]
    blocks: list[str] = Field(default_factory=list)


class _Demos(Model):
    demos: list[Demo]


@cache
def demos() -> dict[str, Demo]:
    """Gives the demos by name. The first is the one that is run if none is named."""
    listed = read_yaml(shipped_configs() / "demos.yaml", lambda file: file.validate(_Demos, file.data))
    return {demo.name: demo for demo in listed.demos}


def example_lab() -> Lab:
    return Lab(shipped_configs() / "lab")


def demo_jobs(name: str | None) -> list[Path]:
    """Gives the simulated job of one procedure, or those of `all`."""
    jobs = {known: example_lab().folder / "jobs" / f"{known}.yaml" for known in sorted(demos())}
    name = name or next(iter(demos()))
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
    by_block = [name for name, demo in demos().items() if blocks.intersection(demo.blocks)]
    by_role = [name for name, demo in demos().items() if roles.intersection(demo.roles)]
    name = next(iter([*by_block, *by_role]), None)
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
