"""The time for each feature of a 100 × 100 plate, against that of a 30 × 30 one: pictures, record and certificate.

Usage: python benchmarks/plate_scaling.py [FOLDER_TO_KEEP_THE_RUNS_IN]
"""

import sys
import tempfile
import time
from pathlib import Path

from metrolab.calibrating.examples import example_lab
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.certificates.documents import write_certificate
from metrolab.dialogue.prompts import Unattended
from metrolab.lab.folder import Lab
from studies import JOBS

LIMIT = 1.2


def seconds_a_feature(side: int, folder: Path) -> float:
    job = folder / f"plate-{side}.yaml"
    text = (JOBS / "plate.yaml").read_text(encoding="utf-8")
    job.write_text(
        text.replace("rows: 4, columns: 4, pitch: 4", f"rows: {side}, columns: {side}, pitch: 2"),
        encoding="utf-8",
    )
    options = RunOptions(str(JOBS / "stage-and-camera.yaml"), seed=1, yes=True, source=example_lab())
    began = time.perf_counter()
    record = run_job(job, Lab(folder), Unattended(), options)
    measured = time.perf_counter()
    write_certificate(record)
    ended = time.perf_counter()
    print(
        f"{side} x {side}: {measured - began:.1f} s to measure, {ended - measured:.1f} s for the certificate"
    )
    return (ended - began) / side**2


def main(folder: Path) -> int:
    seconds_a_feature(3, folder)  # so that no import is timed
    # The small plate on both sides of the large one, since a shared machine's speed wanders.
    before, large, after = (seconds_a_feature(side, folder) for side in (30, 100, 30))
    small = (before + after) / 2
    print(
        f"{1000 * small:.1f} ms and {1000 * large:.1f} ms a feature: {large / small:.2f} times (limit {LIMIT})"
    )
    return int(large / small > LIMIT)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()))
