"""How often U covers the truth, over seeded simulated calibrations.

Usage: python benchmarks/coverage_study.py [RUNS [STUDY ...]]
"""

import sys
from pathlib import Path

import numpy as np

from metrolab.operations.examples import example_lab
from metrolab_sim.coverage import covered

HERE, JOBS = Path(__file__).resolve().parent, example_lab().folder / "jobs"
STUDIES = {
    "encoder-table": (JOBS / "encoder-table.yaml", "two-axis-bench"),
    "encoder-polygon": (JOBS / "encoder.yaml", "two-axis-bench"),
    "encoder-permutation": (JOBS / "encoder-permutation.yaml", "two-axis-bench"),
    "plate-camera": (HERE / "jobs" / "small-plate.yaml", str(HERE / "jobs" / "stage-and-camera.yaml")),
    "plate-ipp": (HERE / "jobs" / "small-plate.yaml", "cmm-bench"),
    "planimeter": (JOBS / "planimeter.yaml", "tracing-bench"),
    "fibre": (HERE / "jobs" / "small-fibre.yaml", str(HERE / "jobs" / "camera.yaml")),
}
TARGET = 0.93


def main(runs: int, names: list[str]) -> int:
    worst = 1.0
    for name in names or STUDIES:
        job, rig = STUDIES[name]
        outcomes = np.array(covered(job, example_lab(), rig, range(runs)))
        least = outcomes.mean(axis=0).min()
        print(
            f"{name:20} {runs} runs: all values {outcomes.mean():.1%}, the least covered {least:.1%}",
            flush=True,
        )
        worst = min(worst, least)
    return int(worst < TARGET)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000, sys.argv[2:]))
