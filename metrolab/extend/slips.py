"""Looks for signs of a mistake in the readings: copied values, a wrong resolution, or packed angles.

A procedure reports what it finds with `Evaluation.slip`, and the core then withholds the pass or the verdict.
"""

from metrolab.analysis.slips.copies import is_too_steady, no_scatter, too_good
from metrolab.analysis.slips.packed import may_be_packed
from metrolab.analysis.slips.steps import coarser_step, common_step, finer_step, last_digit

__all__ = [
    "coarser_step",
    "common_step",
    "finer_step",
    "is_too_steady",
    "last_digit",
    "may_be_packed",
    "no_scatter",
    "too_good",
]
