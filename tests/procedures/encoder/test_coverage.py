"""The short form of benchmarks/coverage_study.py."""

import pytest
from scipy.stats import binom

from helpers import DIRECT, merged, sharp_job, write_yaml
from metrolab.lab.folder import Lab
from metrolab_sim.coverage import covered

RUNS = 60


@pytest.mark.parametrize("method", ["table", "polygon", "permutation"])
def test_u95_covers_the_true_error(method, tmp_path):
    # Seven faces keep a permutation quick. The uncertainties are those of JJF 1115 Annex D.
    deviations = [
        {"face": face, "deviation": f"{(face - 1) * (-1) ** face / 4} arcsec"} for face in range(1, 8)
    ]
    standards = {
        "polygon": {
            "faces": 7,
            "deviations": deviations,
            "uncertainty": {"band": None, "U": "0.5″", "k": 3, "dof": 50},
        },
        "autocollimator": {"uncertainty": {"band": "0.2″", "dof": 50}},
        "table": {"uncertainty": {"band": "1″", "dof": 50}},
    }
    job = sharp_job(method=method, grade=3, points=7, resolution="0.1″", repeatability="0.3″")
    part = "permutation" if method == "permutation" else "division"
    path = write_yaml("job.yaml", merged(job, {"standards": standards, "parts": [part]}))
    outcomes = covered(path, Lab(tmp_path), str(write_yaml("rig.yaml", {"instruments": DIRECT})), range(RUNS))
    # One point a run: the points of one run share its first reading, so they are not independent.
    hits = sum(points[seed % len(points)] for seed, points in enumerate(outcomes))
    assert hits >= binom.ppf(0.001, RUNS, 0.93)
