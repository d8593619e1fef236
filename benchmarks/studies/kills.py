"""Kills the real command at a seeded moment, and resumes its run: is anything lost or doubled?"""

import shutil
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from metrolab.calibrating.examples import example_lab
from metrolab.calibrating.resume import resume_run
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import StorageError
from metrolab.lab.folder import Lab
from metrolab.record.journal import Line, read_journal
from metrolab.record.record import Record
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from metrolab.validation.coverage import bench_of
from studies import JOBS

_EXAMPLES = example_lab().folder / "jobs"
# Each with its rig.
METHODS = {
    "encoder": (_EXAMPLES / "encoder.yaml", "angle-bench"),
    "plate": (JOBS / "plate.yaml", str(JOBS / "stage-and-camera.yaml")),
    "planimeter": (_EXAMPLES / "planimeter.yaml", "tracing-bench"),
    "confocal": (JOBS / "confocal.yaml", str(JOBS / "microscope.yaml")),
    "fibre": (JOBS / "fibre.yaml", str(JOBS / "camera.yaml")),
}


@dataclass(frozen=True)
class Outcome:
    # False if the run had finished before the kill reached it.
    was_cut_short: bool
    problems: list[str]
    # For each main value, whether its U covers the truth.
    covered: list[bool]


def _steps_that_count(record: Record) -> Counter[tuple[str, str | None]]:
    counting = [reading for part in record.start.measured for reading in record.tables.get(part, ())]
    # After a break, the encoder's subdivision has one more reading, at its datum.
    return Counter((reading.part, reading.block) for reading in counting if reading.key != "datum")


@cache
def undisturbed(method: str) -> tuple[int, Counter[tuple[str, str | None]]]:
    """How many entries its journal has, and how many readings each block."""
    job, rig = METHODS[method]
    with TemporaryDirectory() as folder:
        record = run_job(
            job, Lab(Path(folder)), Unattended(), RunOptions(rig, seed=0, yes=True, source=example_lab())
        )
        return len(read_journal(record.folder)), _steps_that_count(record)


def judged(method: str, acknowledged: list[Line], folder: Path) -> Outcome:
    """Resumes a run, and holds it against what its journal held before."""
    broken = read_record(folder)
    record = resume_run(broken, Lab(folder.parent.parent), Unattended())
    problems = [] if record.status == "complete" else [f"it did not finish: {record.reason}"]
    if read_journal(folder)[: len(acknowledged)] != acknowledged:
        problems.append("an acknowledged entry was lost or changed")
    keys = Counter((r.part, r.block, r.key) for table in record.tables.values() for r in table if r.block)
    if _steps_that_count(record) != undisturbed(method)[1] or max(keys.values()) > 1:
        problems.append("a step is missing, or counts twice")
    misses = [] if problems else bench_of(record).against_truth(result_of(record))
    return Outcome(broken.status == "interrupted", problems, [abs(off) <= U for off, U in misses])


def killed_and_resumed(method: str, seed: int) -> Outcome:
    (job, rig), random = METHODS[method], Random(f"{method} {seed}")
    entries = random.randrange(1, undisturbed(method)[0] - 2)
    with TemporaryDirectory() as scratch:
        lab = Path(
            shutil.copytree(example_lab().folder, Path(scratch, "lab"), ignore=shutil.ignore_patterns("runs"))
        )
        command = [
            sys.executable,
            "-m",
            "metrolab",
            "run",
            str(job),
            "--rig",
            rig,
            "--seed",
            str(seed),
            "--yes",
        ]
        acknowledged: list[Line] = []
        nowhere = subprocess.DEVNULL
        with subprocess.Popen(command, cwd=lab, stdin=nowhere, stdout=nowhere, stderr=nowhere) as process:
            while len(acknowledged) < entries and process.poll() is None:
                time.sleep(0.001)
                with suppress(StopIteration, StorageError):
                    acknowledged = read_journal(next(lab.glob("runs/*/record.sqlite")).parent)
            time.sleep(random.uniform(0, 0.002))
            process.kill()
        return judged(method, acknowledged, next(lab.glob("runs/*/record.sqlite")).parent)
