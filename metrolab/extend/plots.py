"""Plots in the house style, and tables, for a certificate or for the page of a run."""

from metrolab.report.columns import columns_table
from metrolab.report.overlays import end_face_overlay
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
    "end_face_overlay",
    "series_plot",
]
