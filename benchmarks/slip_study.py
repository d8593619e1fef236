"""How often the checks for slips raise a false alarm, and how often they find a wrong polygon table.

Usage: python benchmarks/slip_study.py [SOUND_JOBS [JOBS_OF_EACH_SLIP]]
"""

import sys

from studies.slips import POLYGON_SLIPS, QUIET, WITHHELD, job_with, outcomes, sound_job

MOST_FALSE_ALARMS = 0.01
LEAST_FOUND = dict.fromkeys(POLYGON_SLIPS, 0.98) | {"another polygon": 0.85}


def main(sound: int = 1000, each: int = 200) -> int:
    found = outcomes(sound_job, range(sound))
    print(f"{'sound':18} {sound} jobs: {dict(found)}", flush=True)
    missed = 1 - found[QUIET] / sound >= MOST_FALSE_ALARMS
    for slip, least in LEAST_FOUND.items():
        found = outcomes(job_with(slip), range(each))
        print(f"{slip:18} {each} jobs: {dict(found)}", flush=True)
        missed |= found[WITHHELD] / each < least or (slip == "another polygon" and found[QUIET] > 0)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
