"""Angles on a circle, least-squares fits, and the outlines of dots and squares."""

from metrolab.analysis.angles import fourier_basis, wrap_deg
from metrolab.analysis.fits import Array, algebraic_ball, fit_circle, fit_line
from metrolab.analysis.outlines import FeatureKind, feature_name, fit_outline, nominal_outline
from metrolab.analysis.robust import median

__all__ = [
    "Array",
    "FeatureKind",
    "algebraic_ball",
    "feature_name",
    "fit_circle",
    "fit_line",
    "fit_outline",
    "fourier_basis",
    "median",
    "nominal_outline",
    "wrap_deg",
]
