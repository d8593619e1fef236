"""`metrolab runs` and `metrolab history` in a lab of 10,000 runs. Needs about 550 MB for a few minutes.

Usage: python benchmarks/many_runs.py [NEW_FOLDER_TO_KEEP_THE_LAB_IN]
"""

import json
import shutil
import sys
import tempfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

from common import METROLAB, medians_in_turn, timed
from metrolab.calibrating.run import run_job
from metrolab.certificates.verifying import verify_run
from metrolab.clock import VirtualClock
from metrolab.dialogue.prompts import Unattended
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.record.journal import FILE_NAME, Journal, Line, read_journal

RUNS, ITEMS, LIMIT_S = 10_000, 500, 1.0
EXAMPLES = ["encoder-polygon", "plate", "planimeter", "fibre", "confocal"]
APART = timedelta(hours=8)


def serial_of(number: int) -> str:
    return f"S{number % ITEMS:04}"


def copy_run(original: Path, entries: list[Line], number: int, runs: Path) -> Path:
    """With its own id, item, time and chain of hashes. Running each job anew would take far longer."""
    start, serial, began = entries[0].body, serial_of(number), datetime.now(UTC) - (RUNS - number) * APART
    folder = runs / f"{began.date()}-{start['job']['procedure']}-{serial}-{number:04x}"
    shutil.copytree(original, folder, ignore=shutil.ignore_patterns(FILE_NAME))
    job = start["job"] | {"item": start["job"]["item"] | {"serial": serial}}
    with closing(Journal(folder, VirtualClock(began), durable=False)) as journal, journal.together():
        journal.append("start", start | {"run": folder.name, "filed": began.timestamp(), "job": job})
        for entry in entries[1:]:
            journal.append(entry.kind, entry.body)
    return folder


def fill(lab: Lab) -> None:
    """Each method's worked example, in turn. An item always comes back for the same method."""
    with tempfile.TemporaryDirectory() as scratch:
        jobs = [shipped_configs() / "examples" / name / "job.yaml" for name in EXAMPLES]
        folders = [run_job(job, Lab(Path(scratch)), Unattended()).folder for job in jobs]
        originals = [(folder, read_journal(folder)) for folder in folders]
        copies = [copy_run(*originals[number % len(jobs)], number, lab.runs) for number in range(RUNS)]
    for folder in copies[: len(jobs)] + copies[-len(jobs) :]:
        if problems := verify_run(folder, lab)["problems"]:
            raise RuntimeError(f"{folder.name} is not a sound record: {problems}")


def main(folder: Path) -> int:
    fill(Lab(folder))
    commands = [["runs"], ["runs", "--json"], ["history", serial_of(0)]]
    runs, as_json, history = whole = [[*METROLAB, *command, "--lab", "."] for command in commands]
    cold, listing = timed(runs, folder)
    print(f"{RUNS} runs; the first listing, which builds the index: {cold:.1f} s (no limit)")
    # A quick answer counts only if it is whole.
    counts = (
        listing.count(" complete"),
        len({run["run"] for run in json.loads(timed(as_json, folder)[1])}),
        len(json.loads(timed([*history, "--json"], folder)[1])),
    )
    if counts != (RUNS, RUNS, RUNS // ITEMS):
        raise RuntimeError(f"the commands gave {counts} runs")
    medians = medians_in_turn(whole, folder, 7)
    for command, seconds in zip(commands, medians, strict=True):
        print(f"metrolab {' '.join(command):14} {seconds:.2f} s (limit {LIMIT_S:g} s)")
    return int(max(medians) > LIMIT_S)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()))
