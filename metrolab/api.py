"""What `import metrolab` offers. All of it is promised for good; see docs/python.md."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any

from metrolab.analysis.monte_carlo import MonteCarlo, monte_carlo
from metrolab.analysis.uncertainty import Input
from metrolab.calibrating import resume, run
from metrolab.calibrating.ending import wrap_up
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import InputError, InstrumentError, MetrolabError
from metrolab.index.runs import find_run
from metrolab.instruments.roles import Position
from metrolab.lab.folder import Lab, find_lab
from metrolab.record.record import Record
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


def _finished(record: Record, lab: Lab) -> dict[str, Any]:
    return result_of(wrap_up(record, lab))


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
) -> dict[str, Any]:
    """As `metrolab run --json`, with nobody to ask. Raises MetrolabError if nothing was started."""
    place, options = _lab(lab), run.RunOptions(None if rig is None else str(rig), operator, seed, yes)
    return _finished(run.run_job(place.find("job", str(job), Path()), place, Unattended(), options), place)


def resume_run(
    run_id: PathLike,
    *,
    lab: PathLike | None = None,
    rig: PathLike | None = None,
    operator: str | None = None,
    yes: bool = False,
) -> dict[str, Any]:
    """As `metrolab resume --json`."""
    place, options = _lab(lab), run.RunOptions(None if rig is None else str(rig), operator, yes=yes)
    return _finished(
        resume.resume_run(find_run(place.runs, str(run_id)), place, Unattended(), options), place
    )


def read_result(run_id: PathLike, *, lab: PathLike | None = None) -> dict[str, Any]:
    """As `metrolab show --json`."""
    return result_of(find_run(_lab(lab).runs, str(run_id)))
