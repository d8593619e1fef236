"""Plots in the house style, and tables, for a certificate or for the page of a run.

`chart` shows how to make a `Figure`.
"""

from metrolab.report.columns import columns_table
from metrolab.report.plots import ACCENT, BAND, INK, LIMIT, SERIES, Chart, chart
from metrolab.report.series import series_plot
from metrolab.report.surfaces import draw_map

__all__ = [
    "ACCENT",
    "BAND",
    "INK",
    "LIMIT",
    "SERIES",
    "Chart",
    "chart",
    "columns_table",
    "draw_map",
    "series_plot",
]
