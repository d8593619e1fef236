"""Measures one picture or list of points, outside any run."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from metrolab.analysis import fits
from metrolab.errors import InputError, NotMeasurable, suggest
from metrolab.lab.quantities import conversion, unit_name
from metrolab.lab.schema import Millimetres
from metrolab.lab.tables import Row, read_table
from metrolab.record.files import write_file
from metrolab.report import overlays

_PLOT_KINDS = ("png", "svg", "pdf", "jpg", "jpeg")


@dataclass(frozen=True)
class Measurement:
    # As `--json` prints it.
    values: dict[str, Any]
    summary: list[str]
    # Draws it, as a file of this kind.
    plot: Callable[[str], bytes]


class Point(Row):
    x: Millimetres
    y: Millimetres
    z: Millimetres | None = None


def _grid(kind: str, path: Path) -> Measurement:
    from metrolab.analysis.vision import corners, dots, edges
    from metrolab.lab.images import read_image

    pixels = read_image(path)
    grid = (dots.find_dots if kind == "dots" else corners.find_corners)(edges.as_image(pixels))
    values = asdict(grid)
    values["features"] = [
        {key: v for key, v in found.items() if v is not None} for found in values["features"]
    ]
    summary = [
        f"{len(grid.features)} {kind} in {grid.rows} rows and {grid.columns} columns, {len(grid.missing)} missing.",
        f"At the middle, the pitch is {grid.pitch_px:.3f} px and the rows run at {grid.angle_deg:.3f}°.",
    ]
    return Measurement(values, summary, partial(overlays.grid_overlay, pixels, grid))


def _points(path: Path) -> tuple[fits.Array, str]:
    """In the unit of the table's x column."""
    rows = read_table(path, Point)
    if len({row.z is None for row in rows}) > 1:
        raise next(row for row in rows if row.z is None).error("has no z, but other points have one.")
    unit = unit_name(rows.units.get("x", "mm"), "mm")
    points = np.array([[row.x, row.y] if row.z is None else [row.x, row.y, row.z] for row in rows])
    return points * float(conversion("mm", unit)), unit


def _circle(path: Path) -> Measurement:
    points, unit = _points(path)
    circle = fits.fit_circle(points)
    values = {"diameter": circle.diameter, "centre": circle.centre.tolist(), "rms": circle.rms, "unit": unit}
    summary = [
        f"Diameter {circle.diameter:.9g} {unit}, centre ({', '.join(f'{c:.9g}' for c in circle.centre)}) {unit}.",
        f"{len(points)} points over {circle.arc_deg:.0f}°, at {circle.rms:.3g} {unit} rms from the circle.",
    ]
    values |= {"points": len(points), "arc_deg": circle.arc_deg}
    return Measurement(values, summary, partial(overlays.circle_overlay, points, circle, unit))


KINDS: dict[str, Callable[[Path], Measurement]] = {
    "dots": partial(_grid, "dots"),
    "corners": partial(_grid, "corners"),
    "circle": _circle,
}


def measure(kind: str, path: Path, plot: Path | None = None) -> Measurement:
    if kind not in KINDS:
        raise InputError(f"'{kind}' cannot be measured. {suggest(kind, KINDS)}")
    if plot is not None and plot.suffix.lower()[1:] not in _PLOT_KINDS:
        raise InputError(f"{plot}: name a file that ends in .png, .svg, .pdf or .jpg.")
    if plot is not None and plot.exists() and path.exists() and plot.samefile(path):
        raise InputError(f"{plot}: the plot would overwrite the file that is measured.")
    try:
        measurement = KINDS[kind](path)
    except NotMeasurable as error:
        raise InputError(f"{path}: {error}.") from None
    if plot is not None:
        write_file(plot, measurement.plot(plot.suffix.lower()[1:]))
    return measurement
