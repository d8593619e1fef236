"""Does the stated uncertainty cover the hidden truth as often as it claims?"""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Protocol, cast

from metrolab.calibrating.run import RunOptions, run_job
from metrolab.clock import VirtualClock
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import Stopped
from metrolab.instruments.rig import make_bench
from metrolab.lab.folder import Lab
from metrolab.lab.rigfile import read_rig
from metrolab.messages import Message
from metrolab.record.record import Record
from metrolab.record.result import Result
from metrolab.results.evaluation import job_of
from metrolab.results.result import result_of


class BenchWithTruth(Protocol):
    def against_truth(self, result: Result) -> Iterable[tuple[float, float]]:
        """Gives, for each stated value, how far it is from the hidden truth, and its U."""


def bench_of(record: Record) -> BenchWithTruth:
    """The bench of a simulated run, built again from its seed, so with the same truth."""
    rig = read_rig(record.folder / "inputs" / "rig.yaml")
    bench = make_bench(rig, job_of(record)[1], record.start.seed, VirtualClock())[0]
    bench.restore(record.past.bench, 0)
    return cast(BenchWithTruth, bench)


def covered(job: Path, lab: Lab, rig: str, seeds: Iterable[int]) -> list[list[bool]]:
    """One whole calibration a seed; for each of its values, whether the truth lies within U."""
    outcomes = []
    for seed in seeds:
        with TemporaryDirectory() as scratch:
            options = RunOptions(rig=rig, seed=seed, yes=True, source=lab, durable=False)
            record = run_job(job, Lab(Path(scratch)), Unattended(), options)
            if record.status != "complete":
                raise Stopped(
                    Message(
                        "validation.run_stopped",
                        "the run with seed {seed} stopped: {reason}",
                        seed=seed,
                        reason=record.reason,
                    )
                )
            outcomes.append([abs(off) <= U for off, U in bench_of(record).against_truth(result_of(record))])
    return outcomes
