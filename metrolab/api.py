"""What `import metrolab` offers. All of it is promised for good; see docs/python.md."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any, cast

from metrolab.analysis.inputs import Input
from metrolab.analysis.monte_carlo import MonteCarlo, monte_carlo
from metrolab.calibrating import resume, run
from metrolab.calibrating.ending import wrap_up
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import InputError, InstrumentError, MetrolabError
from metrolab.index.runs import find_run
from metrolab.instruments.roles import Position
from metrolab.lab.folder import Lab, find_lab
from metrolab.record.record import Record
from metrolab.record.result import Result
from metrolab.results.result import result_of
from metrolab.rigs.check import rig_alone

__all__ = [
    "Input",
    "InputError",
    "InstrumentError",
    "MetrolabError",
    "MonteCarlo",
    "Position",
    "monte_carlo",
    "open_rig",
    "read_result",
    "resume_run",
    "run_job",
]

PathLike = str | Path


def _lab(folder: PathLike | None) -> Lab:
    return find_lab(None if folder is None else Path(folder))


def _plain_data(record: Record) -> Result:
    """A program may hand its result to YAML or the like, which takes no string of ours."""
    return cast(Result, json.loads(json.dumps(result_of(record))))


def _finished(record: Record, lab: Lab) -> Result:
    return _plain_data(wrap_up(record, lab))


@contextmanager
def open_rig(rig: PathLike, *, lab: PathLike | None = None) -> Iterator[Mapping[str, Any]]:
    """Gives the rig's instruments by role, connected and identified. Its axes are stopped at the end."""
    with rig_alone(str(rig), _lab(lab)) as opened:
        yield MappingProxyType(opened.instruments)


def run_job(
    job: PathLike,
    *,
    lab: PathLike | None = None,
    rig: PathLike | None = None,
    operator: str | None = None,
    seed: int | None = None,
    yes: bool = False,
) -> Result:
    """Runs a job as `metrolab run --json` does, with nobody to ask, and gives its result.

    `job` is a file, or a name in the lab's jobs/. `lab` is the lab folder, and `rig` overrides the job's rig. `seed` is
    for a simulated bench. `yes` states that the set-up is done. It raises MetrolabError if nothing was started.
    """
    place, options = _lab(lab), run.RunOptions(None if rig is None else str(rig), operator, seed, yes)
    return _finished(run.run_job(place.find("job", str(job), Path()), place, Unattended(), options), place)


def resume_run(
    run_id: PathLike,
    *,
    lab: PathLike | None = None,
    rig: PathLike | None = None,
    operator: str | None = None,
    yes: bool = False,
) -> Result:
    """Goes on with an interrupted run as `metrolab resume --json` does. The arguments are those of `run_job`."""
    place, options = _lab(lab), run.RunOptions(None if rig is None else str(rig), operator, yes=yes)
    return _finished(
        resume.resume_run(find_run(place.runs, str(run_id)), place, Unattended(), options), place
    )


def read_result(run_id: PathLike, *, lab: PathLike | None = None) -> Result:
    """Gives the result of a stored run as `metrolab show --json` does. `run_id` may be `last`."""
    return _plain_data(find_run(_lab(lab).runs, str(run_id)))
