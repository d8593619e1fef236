"""The errors drawn over the plate."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.report import plots
from metrolab.report.model import Figure
from metrolab_procedures.plate.job import PlateJob

Rows = Sequence[Mapping[str, Any]]

_MOST_ARROWS = 25  # along a side
_MAPS_FROM = 100  # features


def _columns(rows: Rows, *names: str) -> Array:
    return np.array([[row[name] for name in names] for row in rows]).reshape(-1, len(names))


def _block_means(job: PlateJob, rows: Rows, size: int) -> Array:
    settings = job.settings
    places = [
        np.searchsorted(lines, [row[key] for row in rows]) // size
        for key, lines in (("row", settings.measured_rows), ("column", settings.measured_columns))
    ]
    blocks = np.unique(places[0] * settings.columns + places[1], return_inverse=True)[1]
    values = _columns(rows, "nominal_x_mm", "nominal_y_mm", "dx_um", "dy_um")
    return np.array([np.bincount(blocks, column) / np.bincount(blocks) for column in values.T])


def _round_size(size: float) -> float:
    decade = 10.0 ** math.floor(math.log10(size))
    return max(step * decade for step in (1, 2, 5) if step * decade <= size * 1.0001)


def vector_map(job: PlateJob, tables: Mapping[str, Rows], limit: str) -> Figure:
    settings, rows = job.settings, tables["positions"]
    counts = len(settings.measured_rows), len(settings.measured_columns)
    block = math.ceil(max(counts) / _MOST_ARROWS)
    x, y, dx, dy = _block_means(job, rows, block)
    (left, top), (right, bottom) = (
        settings.nominal_mm(settings.cells[0]),
        settings.nominal_mm(settings.cells[-1]),
    )
    spacing = block * min((top - bottom) / (counts[0] - 1), (right - left) / (counts[1] - 1))
    # Never so magnified that mere uncertainty looks like a pattern.
    largest = max(float(np.hypot(dx, dy).max()), 2 * min(row["U_um"] for row in rows), 0.001)
    beyond = _columns(
        [r for r in rows if max(abs(r["dx_um"]), abs(r["dy_um"])) > settings.limit],
        "nominal_x_mm",
        "nominal_y_mm",
    )
    absent = np.array([settings.nominal_mm((row["row"], row["column"])) for row in tables["missing"]])
    height = min(
        max(6.0 * (top - bottom + 2 * spacing) / (right - left + 2 * spacing), 2.2),
        4.2 + max(counts) / 20,
        5.8,
    )
    with plots.chart("X (mm)", "Y (mm)", (6.7, height + 0.5)) as chart:
        axes = chart.axes
        axes.plot(x, y, "o", color="#9aa5b1", markersize=2.5, label="Nominal place")
        arrows = axes.quiver(
            x,
            y,
            dx,
            dy,
            color=plots.INK,
            angles="xy",
            scale_units="xy",
            scale=largest / (0.95 * spacing),
            units="inches",
            width=0.013,
            zorder=3,
        )
        axes.plot(0, 0, "+", color=plots.ACCENT, markersize=11, label="Origin")
        for places, style, label in ((beyond, "o", f"Beyond ±{limit}"), (absent, "x", "Not measured")):
            if len(places):
                axes.plot(
                    *places.T,
                    style,
                    color=plots.LIMIT,
                    fillstyle="none",
                    markersize=7 / block**0.5,
                    label=label,
                )
        key = _round_size(largest)
        axes.quiverkey(arrows, 0.0, 1.025, key, f"{key:g} µm", labelpos="E")
        axes.set_title(" ", size=8)  # room for the key
        axes.set(
            aspect="equal", xlim=(left - spacing, right + spacing), ylim=(bottom - spacing, top + spacing)
        )
        axes.grid(False)
        each = "each feature" if block == 1 else f"each block of {block} × {block} features, as their mean"
        return Figure(chart.svg(), f"The error of {each}, magnified.")


def error_maps(job: PlateJob, rows: Rows) -> list[Figure]:
    """Every feature in colour, for a plate on which one bad feature would be lost among the arrows."""
    if len(rows) <= _MAPS_FROM:
        return []
    settings = job.settings
    errors = np.full((2, len(settings.measured_rows), len(settings.measured_columns)), np.nan)
    cells = _columns(rows, "row", "column")
    places = (
        np.searchsorted(settings.measured_rows, cells[:, 0]),
        np.searchsorted(settings.measured_columns, cells[:, 1]),
    )
    errors[:, *places] = _columns(rows, "dx_um", "dy_um").T
    largest = max(float(np.nanmax(np.abs(errors))), 0.001)
    with plots.chart("Column", "Row", (6.7, 3.2), panels=2) as chart:
        for axes, values, name in zip(chart.figure.axes, errors, ("ΔX", "ΔY"), strict=True):
            mesh = axes.pcolormesh(
                settings.measured_columns,
                settings.measured_rows,
                values,
                cmap="RdBu_r",
                vmin=-largest,
                vmax=largest,
                rasterized=True,
            )
            axes.set(title=name, aspect="equal")
            axes.patch.set(visible=False)
            axes.invert_yaxis()
            axes.grid(False)
        chart.figure.colorbar(mesh, ax=chart.figure.axes, label="µm", shrink=0.85)
        return [Figure(chart.svg(), "The error of every feature.")]
