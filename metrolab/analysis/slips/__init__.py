"""Signs in the readings themselves that something slipped, for every method to use.

Each test asks how likely the readings would be if all were well, and speaks only when that is very unlikely.
A procedure reports what it finds with `Evaluation.slip`, and the core then withholds the pass or the verdict.
"""

# What happens by chance less often than this is taken for a slip.
UNLIKELY = 1e-3
