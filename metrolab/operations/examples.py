"""The example lab: copied by `init`, and run by `demo`."""

from pathlib import Path

from metrolab import plugins
from metrolab.errors import InputError, suggest
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.record.files import write_file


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
        raise InputError(f"there is no demo of '{name}'. {suggest(name, [*jobs, 'all'])}")
    return [jobs[name]]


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
        raise InputError(f"{taken[0]}: already exists; name a new folder, so that nothing is overwritten.")
    for target, path in copies.items():
        write_file(target, path.read_bytes())
    return list(copies)
