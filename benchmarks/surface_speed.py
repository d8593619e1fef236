"""The sphere fit beside SciPy's, the Monte Carlo of a radius, and how both grow with the map."""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from metrolab.analysis.surface.forms import fit_in_map
from metrolab.analysis.surface.heights import HeightMap
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.dialogue.prompts import Unattended
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.procedure import MeasureOptions
from metrolab.register.calibrations import find_calibration
from metrolab_procedures.confocal.apply_calibration import Correction

RADIUS = 2000.0


def cap(columns: int, rows: int, *, bar: bool = False) -> HeightMap:
    """The same field of 1.27 mm, with noise of 0.9 µm and 1 % spikes."""
    random, pitch = np.random.default_rng(0), 1267.2 / columns
    y, x = np.mgrid[:rows, :columns] * pitch
    z = np.sqrt(RADIUS**2 - (x - 600) ** 2 - (0 if bar else (y - 500) ** 2)) - RADIUS
    z += random.normal(0, 0.9, z.shape) + (random.random(z.shape) < 0.01) * random.normal(0, 30, z.shape)
    return HeightMap(z, pitch, pitch)


def by_scipy(heights: HeightMap) -> float:
    """With its defaults, from a start that is nearly right, and without rejection."""
    x, y = (each.ravel() for each in np.meshgrid(heights.x, heights.y))
    z = heights.z.ravel()

    def misses(terms: np.ndarray) -> np.ndarray:
        return terms[3] + np.sqrt(terms[0] ** 2 - (x - terms[1]) ** 2 - (y - terms[2]) ** 2) - z

    return float(least_squares(misses, [1.02 * RADIUS, x.mean(), y.mean(), -1.02 * RADIUS]).x[0])


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least of some tries, in this process's own time."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main(folder: Path) -> int:
    small, large = cap(768, 576), cap(2430, 1820)
    ours, theirs = seconds(lambda: fit_in_map("sphere", small)), seconds(lambda: by_scipy(small), 3)
    print(
        f"sphere: {1000 * ours:.0f} ms; least_squares {1000 * theirs:.0f} ms: {ours / theirs:.2f} times (limit 0.5)"
    )
    print(
        f"  radius off by {fit_in_map('sphere', small).radius - RADIUS:.3f} um and {by_scipy(small) - RADIUS:.3f} um"
    )

    run_job(shipped_configs() / "examples/confocal/job.yaml", Lab(folder), Unattended(), RunOptions())
    correction = Correction(find_calibration(folder / "runs", "last")[0], MeasureOptions())
    bar = cap(768, 576, bar=True)
    trials = seconds(lambda: correction.solid("cylinder", bar), 3)
    print(f"cylinder, fit and a million trials: {trials:.2f} s (limit 5)")

    times = large.z.size / small.z.size
    slower = seconds(lambda: fit_in_map("sphere", large), 3) / ours
    larger = megabytes(lambda: fit_in_map("sphere", large)) / megabytes(lambda: fit_in_map("sphere", small))
    print(
        f"{times:.1f} times the points: {slower:.1f} times the time, {larger:.1f} times the memory (limit 12)"
    )
    return int(ours > theirs / 2 or trials > 5 or max(slower, larger) > 12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
