"""Kills each method's run at seeded moments, and resumes it.

Usage: python benchmarks/kill_study.py [KILLS_OF_EACH]
"""

import sys

from studies.kills import METHODS, killed_and_resumed

TARGET = 0.93


def main(kills: int) -> int:
    failed, shares = False, []
    for method in METHODS:
        outcomes, seed = [], 0
        # A quick run can be over before the kill reaches it. That does not count.
        while len(outcomes) < kills:
            outcome, seed = killed_and_resumed(method, seed), seed + 1
            outcomes += [outcome] * outcome.was_cut_short
            for problem in outcome.problems:
                failed = True
                print(f"{method}, seed {seed - 1}: {problem}")
        mine = [sum(each.covered) / len(each.covered) for each in outcomes if each.covered]
        print(f"{method:12} {kills} kills: U covers {sum(mine) / len(mine):.1%}", flush=True)
        shares += mine
    print(f"all          {sum(shares) / len(shares):.1%} (target {TARGET:.0%})")
    return int(failed or sum(shares) / len(shares) < TARGET)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 40))
