"""How often the checks for slips find one that is there, and raise an alarm where none is."""

from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.random import Generator

from metrolab.analysis.fits import Array
from metrolab.calibrating.prepare import prepare
from metrolab.errors import InputError
from metrolab.lab.folder import Lab
from studies.written_readings import EncoderWork, Table, encoder_job, planimeter_job, plate_job

QUIET, WARNED, WITHHELD, REFUSED = "quiet", "warned", "withheld", "refused"
_STOPS: list[Any] = ["set", "null", "motor"]
# By grade: the limit of peak to valley, and the resolutions that such encoders have.
_GRADES: dict[int, tuple[float, list[float]]] = {
    3: (2, [0.1, 0.2]),
    4: (4, [0.1, 0.2, 0.5]),
    5: (10, [0.1, 0.5, 1]),
    6: (20, [0.1, 1, 2]),
    7: (60, [1, 2, 5]),
}


def _one_sign_wrong(deviations: Array, random: Generator) -> Array:
    return np.where(np.abs(deviations) == np.abs(deviations).max(), -deviations, deviations)


POLYGON_SLIPS: dict[str, Table] = {
    "another polygon": lambda deviations, random: np.append(0, random.normal(0, 0.8, len(deviations) - 1)),
    "face to face": lambda deviations, random: deviations - np.roll(deviations, 1),
    "opposite sign": lambda deviations, random: -deviations,
    "µrad as arcsec": lambda deviations, random: deviations * 4.848,
    "arcmin as arcsec": lambda deviations, random: deviations / 60,
    "one sign wrong": _one_sign_wrong,
}


def sound_job(folder: Path, random: Generator) -> Path:
    """Eight in ten are encoders, of any grade and size. Half of those have high harmonics."""
    if (kind := random.integers(10)) == 0:
        return plate_job(folder, int(random.integers(2, 8)), int(random.integers(2, 8)), random)
    if kind == 1:
        return planimeter_job(folder, random.choice([2, 6, 12]), random)
    grade = int(random.integers(3, 8))
    limit, resolutions = _GRADES[grade]
    work = EncoderWork(
        method="table" if random.random() < 0.25 else "polygon",
        stops=_STOPS[random.integers(3)],
        points=int(random.choice([12, 17, 18, 23, 24, 36, 72])),
        grade=grade,
        resolution=float(random.choice(resolutions)),
        eccentricity=limit * random.uniform(0.1, 0.4),
        high_harmonics=limit * random.choice([0, 0, 0.01, 0.03]),
        noise=random.uniform(0.02, 0.06) * limit**0.5,
        polygon_scatter=random.choice([0.1, 0.3, 0.8, 1, 2]),
        polygon_U=random.choice([0.1, 0.2, 0.3]),
        unflatness=random.choice([0, 0, 0.1]),
    )
    return encoder_job(folder, work, random)


def job_with(slip: str) -> Callable[[Path, Generator], Path]:
    """A polygon of 24 faces that scatter by 0.8″, whose table has one of the POLYGON_SLIPS."""
    return lambda folder, random: encoder_job(
        folder, EncoderWork(stops=_STOPS[random.integers(3)], table=POLYGON_SLIPS[slip]), random
    )


def _outcome(job: Path) -> str:
    try:
        prepared = prepare(job, Lab(job.parent), None, None)
    except InputError:
        return REFUSED
    found = prepared.procedure.evaluate(prepared.job, prepared.imported)
    if any(slip.withholds != "nothing" for slip in found.slips):
        return WITHHELD
    return WARNED if found.warnings or prepared.warnings else QUIET


def outcomes(write_job: Callable[[Path, Generator], Path], seeds: Iterable[int]) -> Counter[str]:
    """Any warning counts, and not only those of the checks for slips."""
    with TemporaryDirectory() as folder:
        return Counter(_outcome(write_job(Path(folder), np.random.default_rng(seed))) for seed in seeds)
