"""Angles, fits and outlines."""

from metrolab.analysis.angles import ARCSEC_PER_DEG, fourier_basis, harmonics, wrap_deg
from metrolab.analysis.fits import Array, algebraic_ball, fit_circle, fit_line
from metrolab.analysis.outlines import LEAST_POINTS, FeatureKind, feature_name, fit_outline, nominal_outline
from metrolab.analysis.robust import median

__all__ = [
    "ARCSEC_PER_DEG",
    "LEAST_POINTS",
    "Array",
    "FeatureKind",
    "algebraic_ball",
    "feature_name",
    "fit_circle",
    "fit_line",
    "fit_outline",
    "fourier_basis",
    "harmonics",
    "median",
    "nominal_outline",
    "wrap_deg",
]
