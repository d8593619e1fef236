import pytest

from helpers import DIRECT, assert_covered, merged, sharp_job, write_yaml


@pytest.mark.parametrize("method", ["table", "polygon", "permutation"])
@pytest.mark.slow
def test_u95_covers_the_true_error(method):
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
    assert_covered(path, write_yaml("rig.yaml", {"instruments": DIRECT}), 30)
