"""Each fault, at seeded moments, on each driver that it applies to.

Usage: python benchmarks/fault_study.py [RUNS_OF_EACH [CASE ...]]
"""

import sys

from studies.fault_cases import CASES
from studies.faults import calm, with_a_fault


def main(runs: int, names: list[str]) -> int:
    total = struck = finished = samples = wrong = 0
    worst = 0.0
    for name in names or CASES:
        for kind in calm(CASES[name]).kinds:
            for seed in range(runs):
                outcome = with_a_fault(CASES[name], kind, seed)
                result = outcome.result
                total, struck = total + 1, struck + outcome.began
                as_it_should = (result["status"] == "complete") != (kind in CASES[name].stops_on)
                finished += as_it_should
                samples, wrong = samples + outcome.samples, wrong + len(outcome.wrong)
                worst = max(worst, outcome.worst_miss)
                if outcome.wrong or not as_it_should:
                    print(
                        name,
                        kind,
                        seed,
                        result["reason"],
                        outcome.wrong[:3],
                        f"{outcome.worst_miss:.1f} U",
                        flush=True,
                    )
    print(f"{total} runs, {struck} struck by their fault, {finished} ended as they should")
    print(f"{wrong} of {samples} stored samples were not shown by the bench")
    print(f"the worst result is {worst:.2f} U from the truth")
    return int(wrong > 0 or finished < total)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 5, sys.argv[2:]))
