"""How often U95 covers the true error, over seeded simulated calibrations by each method.

Usage: python benchmarks/encoder_coverage.py [RUNS]
"""

import sys

import numpy as np

from metrolab.operations.examples import example_lab
from metrolab_sim.coverage import covered

JOBS = {"table": "encoder-table", "polygon": "encoder", "permutation": "encoder-permutation"}
TARGET = 0.93


def main(runs: int) -> int:
    lab, worst = example_lab(), 1.0
    for method, job in JOBS.items():
        outcomes = np.array(covered(lab.folder / "jobs" / f"{job}.yaml", lab, "two-axis-bench", range(runs)))
        at_each_point = outcomes.mean(axis=0)
        print(
            f"{method:12} {runs} runs: all points {outcomes.mean():.1%}, worst point {at_each_point.min():.1%}"
        )
        worst = min(worst, at_each_point.min())
    return int(worst < TARGET)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
