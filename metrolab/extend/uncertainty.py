"""Further ways of getting an uncertainty, beside `combine`, `propagate` and `Budget`."""

from metrolab.analysis.budget import Term, coverage_factor
from metrolab.analysis.decision import decide
from metrolab.analysis.monte_carlo import MonteCarlo, monte_carlo
from metrolab.analysis.thermal import ThermalCorrection
from metrolab.analysis.uncertainty import figure, sampling_scatter, scatter_of_mean, small_sample_factor

__all__ = [
    "MonteCarlo",
    "Term",
    "ThermalCorrection",
    "coverage_factor",
    "decide",
    "figure",
    "monte_carlo",
    "sampling_scatter",
    "scatter_of_mean",
    "small_sample_factor",
]
