"""A division turn in real time, through the real drivers, against the motion, settling and sampling it needs."""

import sys
import tempfile
from pathlib import Path

from common import METROLAB, served_angle_bench, timed
from metrolab.index.runs import find_folder
from metrolab.lab.folder import Lab
from metrolab.record.journal import read_journal

LIMIT = 1.1
# The example lab's polygon, and the defaults of a job and of the simulated table, which needs no time to speed up.
FACES, SETTLE_S, SAMPLES, DEG_PER_S = 24, 1.0, 5, 20.0

# From the simulated devices, and not from the drivers: the delay, and the shortest reply that holds a value.
READOUT_S = 0.02 + len(b"+123.456789 G  \r") / 870
AUTOCOLLIMATOR_S = len(b"4 003 0.000 0.000\r") / 1920
AUTOCOLLIMATOR_FRAME_S = 1 / 25
# The method reads the two in turn. No time is allowed for talking to the table, for the room, or for the disk.
NEEDS_S = {
    "motion": 360 / DEG_PER_S,
    "settling": FACES * SETTLE_S,
    "sampling": FACES * SAMPLES * max(READOUT_S + AUTOCOLLIMATOR_S, AUTOCOLLIMATOR_FRAME_S),
}


def turn_seconds(folder: Path) -> tuple[float, float]:
    """From the stored reading at the start: to the one that closes the turn, and to the end of the block."""
    entries = read_journal(find_folder(Lab(folder).runs, "last"))
    # The sign check comes first, and has readings too.
    begins = next(
        entry for entry in entries if entry.kind == "block_started" and entry.body["part"] == "division"
    )
    entries = entries[entries.index(begins) :]
    readings = [entry for entry in entries if entry.kind == "reading"]
    if len(readings) != FACES + 1:
        raise RuntimeError(f"the turn has {len(readings)} readings, not {FACES + 1}")
    done = next(entry for entry in entries if entry.kind == "block_done")
    return tuple((entry.time - readings[0].time).total_seconds() for entry in (readings[-1], done))


def main(folder: Path) -> int:
    table = {"speed": f"{DEG_PER_S} deg/s"}
    with served_angle_bench(folder, ["division"], table, settle=f"{SETTLE_S} s", samples=SAMPLES):
        timed([*METROLAB, "run", "turn", "--yes", "--lab", "."], folder)
    (took, with_room), needs = turn_seconds(folder), sum(NEEDS_S.values())
    print(f"it needs {needs:.1f} s:", ", ".join(f"{what} {each:.1f} s" for what, each in NEEDS_S.items()))
    print(f"it took {took:.1f} s, {1000 * (took - needs) / FACES:.0f} ms more at each of {FACES} points")
    print(f"{took / needs:.3f} times the need (limit {LIMIT})")
    # The served hygrometer measures every 2 s, so this wait is chance, and no part of the need.
    print(
        f"{with_room / needs:.3f} times with the fresh reading of the room that follows ({with_room - took:.1f} s)"
    )
    return int(took / needs > LIMIT)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
