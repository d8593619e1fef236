"""Adds to `metrolab measure`, which measures one file outside any run."""

from metrolab.measure.measurement import Measurement
from metrolab.procedure import MeasureOptions

__all__ = ["MeasureOptions", "Measurement"]
