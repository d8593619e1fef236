"""Runs the benchmarks one after the other, and sums up. Exits with 1 if a limit is missed or a benchmark breaks."""

import argparse
import subprocess
import sys
import time
from pathlib import Path

from common import CANNOT_RUN

HERE = Path(__file__).resolve().parent
KNOWN = sorted({path.stem for path in HERE.glob("*.py")} - {"common", "run_all"})
STUDIES = [name for name in KNOWN if name.endswith("_study")]
MET, MISSED, BROKE, NOT_RUN = "met", "MISSED", "BROKE", "not run"


def outcome_of(name: str) -> str:
    """In its own process, since some set their number of threads before they import numpy."""
    done = subprocess.run([sys.executable, "-u", HERE / f"{name}.py"], stderr=subprocess.PIPE)
    print(done.stderr.decode(errors="replace"), end="", file=sys.stderr, flush=True)
    # Python's status for an exception is also that of a missed limit.
    if done.returncode == 1 and b"Traceback (most recent call last)" not in done.stderr:
        return MISSED
    return {0: MET, CANNOT_RUN: NOT_RUN}.get(done.returncode, BROKE)


def chosen() -> list[str]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"only these, of: {', '.join(KNOWN)}")
    parser.add_argument("--studies", action="store_true", help="also the studies, which take over an hour")
    given = parser.parse_args()
    names = [Path(name).stem for name in given.names]
    for name in names:
        if name not in KNOWN:
            parser.error(f"there is no benchmark '{name}'; there are: {', '.join(KNOWN)}")
        if name in STUDIES and not given.studies:
            parser.error(f"{name} is a long study; add --studies")
    return names or [name for name in KNOWN if name not in STUDIES] + STUDIES * given.studies


def main() -> int:
    names, lines, outcomes = chosen(), [], []
    for name in names:
        print(f"== {name}", flush=True)
        began = time.monotonic()
        outcomes.append(outcome_of(name))
        lines.append(f"{name:16} {outcomes[-1]:8} {time.monotonic() - began:5.0f} s")
        print()
    counts = [
        f"{outcomes.count(each)} {each.lower()}" for each in (MET, MISSED, BROKE, NOT_RUN) if each in outcomes
    ]
    print("== Summary", *lines, ", ".join(counts), sep="\n")
    return int(MISSED in outcomes or BROKE in outcomes)


if __name__ == "__main__":
    sys.exit(main())
