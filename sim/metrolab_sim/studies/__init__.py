"""Many seeded runs, held against the hidden truth. The tests make a few, and `benchmarks/` many."""

from pathlib import Path

# Small jobs and rigs, which take their standards from the example lab.
JOBS = Path(__file__).parent / "jobs"
