"""Looks for signs in the readings that something went wrong at the bench or at the desk."""

from metrolab.analysis.slips import UNLIKELY
from metrolab.analysis.slips.copies import is_too_steady, no_scatter, too_good
from metrolab.analysis.slips.packed import may_be_packed
from metrolab.analysis.slips.steps import coarser_step, common_step, finer_step, last_digit

__all__ = [
    "UNLIKELY",
    "coarser_step",
    "common_step",
    "finer_step",
    "is_too_steady",
    "last_digit",
    "may_be_packed",
    "no_scatter",
    "too_good",
]
