"""What the benchmarks share."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from metrolab.calibrating.examples import create_lab
from metrolab.lab.folder import Lab
from metrolab.rigs.serving import serve_rig

METROLAB = [sys.executable, "-m", "metrolab"]
# The exit status of a benchmark that lacks a program it needs. Automake's, for a skipped test.
CANNOT_RUN = 77


def timed(command: Sequence[str], folder: Path) -> tuple[float, str]:
    """The seconds from its launch to its end, and what it printed."""
    began = time.perf_counter()
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True)
    seconds = time.perf_counter() - began
    printed, complaint = (each.decode(errors="replace") for each in (done.stdout, done.stderr))
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} ended with {done.returncode}:\n{printed}{complaint}")
    return seconds, printed


def medians_in_turn(commands: Sequence[Sequence[str]], folder: Path, rounds: int) -> list[float]:
    """Interleaved, since a shared machine's speed wanders."""
    times = [[timed(command, folder)[0] for command in commands] for _ in range(rounds)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


@contextmanager
def served_angle_bench(
    folder: Path, parts: list[str], table: dict[str, str], **settings: Any
) -> Iterator[None]:
    """Makes a lab whose job `turn` runs in real time, with the real drivers on loopback ports."""
    create_lab(folder)

    def read(name: str) -> Any:
        return yaml.safe_load((folder / name).read_text(encoding="utf-8"))

    def write(name: str, content: Any) -> Path:
        (folder / name).write_text(yaml.safe_dump(content), encoding="utf-8")
        return folder / name

    job, rig = read("jobs/encoder.yaml"), read("rigs/angle-bench.yaml")
    job["parts"] = parts
    job["settings"] = {
        "method": "polygon",
        "grade": 3,
        "resolution": "0.1 arcsec",
        "repeatability": "0.1 arcsec",
    }
    job["settings"] |= settings
    rig["simulation"]["table"] |= table
    write("rigs/angle-bench.yaml", rig)
    with serve_rig("angle-bench", Lab(folder), write("jobs/turn.yaml", job)) as served:
        write("rigs/served.yaml", served.rig)
        write("jobs/turn.yaml", job | {"rig": "served"})
        yield
