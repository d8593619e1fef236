"""Many seeded runs, held against the hidden truth. The tests make a few, and `benchmarks/` many."""

from metrolab.lab.folder import shipped_configs

# Small jobs and rigs, which take their standards from the example lab.
JOBS = shipped_configs() / "validation"
