"""How often U covers the truth, over seeded simulated calibrations.

Usage: python benchmarks/coverage_study.py [RUNS [STUDY ...]]
"""

import sys

import numpy as np

from metrolab.calibrating.examples import example_lab
from metrolab.validation.coverage import covered
from studies import JOBS

EXAMPLES = example_lab().folder / "jobs"
STUDIES = {
    "encoder-table": (EXAMPLES / "encoder-table.yaml", "two-axis-bench"),
    "encoder-polygon": (EXAMPLES / "encoder.yaml", "two-axis-bench"),
    "encoder-permutation": (EXAMPLES / "encoder-permutation.yaml", "two-axis-bench"),
    "plate-camera": (JOBS / "plate.yaml", str(JOBS / "stage-and-camera.yaml")),
    "plate-ipp": (JOBS / "plate.yaml", "cmm-bench"),
    "planimeter": (EXAMPLES / "planimeter.yaml", "tracing-bench"),
    "fibre": (JOBS / "fibre.yaml", str(JOBS / "camera.yaml")),
    "confocal": (JOBS / "confocal.yaml", str(JOBS / "microscope.yaml")),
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
