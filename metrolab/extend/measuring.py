"""Measures pictures and height maps that are in files: those that a table names, or one for `metrolab measure`.

A new kind of `metrolab measure` is a function `(kind, path, options: MeasureOptions) -> Measurement`, with an entry
point in the group `metrolab.measures`.
"""

from metrolab.files.named_files import read_typed_or_measured
from metrolab.measure.measurement import Measurement
from metrolab.procedure import MeasureOptions

__all__ = ["MeasureOptions", "Measurement", "read_typed_or_measured"]
