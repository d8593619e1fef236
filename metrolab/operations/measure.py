"""Measures one picture or list of points, outside any run."""

import cmath
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from metrolab.analysis import fits
from metrolab.analysis.rounding import with_uncertainty
from metrolab.clock import SystemClock
from metrolab.errors import InputError, NotMeasurable, suggest
from metrolab.lab.folder import Lab
from metrolab.lab.quantities import conversion, symbol, unit_name
from metrolab.lab.schema import Millimetres
from metrolab.lab.tables import Row, read_table
from metrolab.procedure import MeasureOptions, load_procedure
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
        f"Farthest: point {np.abs(circle.residuals).argmax() + 1}, at {np.abs(circle.residuals).max():.3g} {unit}.",
    ]
    values |= {"points": len(points), "arc_deg": circle.arc_deg}
    return Measurement(values, summary, partial(overlays.circle_overlay, points, circle, unit))


def _fibre(path: Path) -> Measurement:
    from metrolab.analysis.vision.edges import as_image
    from metrolab.analysis.vision.end_face import axes_of, find_end_face
    from metrolab.lab.images import read_image

    pixels = read_image(path)
    face = find_end_face(as_image(pixels))
    rim, (diameter, oval) = face.cladding, axes_of(face.cladding.shape)
    core = None if face.core_centre is None else complex(*(face.core_centre - rim.centre))
    angle = None if core is None else math.degrees(cmath.phase(core)) % 360
    values = {
        "diameter_px": diameter,
        "non_circularity_percent": oval,
        "centre_x_px": float(rim.centre[0]),
        "centre_y_px": float(rim.centre[1]),
        "concentricity_px": None if core is None else abs(core),
        "concentricity_angle_deg": angle,
        "rejected_fraction": rim.rejected,
        "blur_px": rim.blur,
    }
    summary = [
        f"Cladding diameter {diameter:.3f} px, non-circularity {oval:.3f} %; {rim.rejected:.0%} of the edge left out.",
        "No core is seen."
        if core is None
        else f"Concentricity error {abs(core):.3f} px, toward {angle:.0f}°.",
    ]
    return Measurement(values, summary, partial(overlays.end_face_overlay, pixels, face))


def _calibrated(
    measurement: Measurement, kind: str, path: Path, lab: Lab, options: MeasureOptions
) -> Measurement:
    from metrolab.operations.calibrations import find_calibration
    from metrolab.operations.findings import estimate_as_json

    assert options.calibration is not None
    calibration = find_calibration(lab.runs, options.calibration)
    found = load_procedure(calibration.job["procedure"]).measure(calibration, kind, path, options)
    if (
        calibration.valid_until is not None
        and calibration.valid_until < SystemClock().now().astimezone().date()
    ):
        found.warnings.append(f"The calibration ran out on {calibration.valid_until}.")
    summary = [
        *measurement.summary,
        f"By calibration {calibration.run}{', SIMULATED' * calibration.simulated}:",
    ]
    for name, estimate in found.results.items():
        (value, U), unit = with_uncertainty(estimate.value, estimate.U), symbol(estimate.unit)
        summary.append(f"  {found.labels[name]}: {value}{unit} ± {U}{unit} (k = {estimate.k:.2f})")
    values = measurement.values | {
        "calibration": calibration.run,
        "simulated": calibration.simulated,
        "results": {
            name: estimate_as_json(found.labels[name], estimate) for name, estimate in found.results.items()
        },
        "warnings": found.warnings,
    }
    return Measurement(values, summary + [f"Warning: {text}" for text in found.warnings], measurement.plot)


KINDS: dict[str, Callable[[Path], Measurement]] = {
    "dots": partial(_grid, "dots"),
    "corners": partial(_grid, "corners"),
    "fibre": _fibre,
    "circle": _circle,
}


def measure(kind: str, path: Path, plot: Path | None, lab: Lab, options: MeasureOptions) -> Measurement:
    if kind not in KINDS:
        raise InputError(f"'{kind}' cannot be measured. {suggest(kind, KINDS)}")
    if plot is not None and plot.suffix.lower()[1:] not in _PLOT_KINDS:
        raise InputError(f"{plot}: name a file that ends in .png, .svg, .pdf or .jpg.")
    if plot is not None and plot.exists() and path.exists() and plot.samefile(path):
        raise InputError(f"{plot}: the plot would overwrite the file that is measured.")
    try:
        measurement = KINDS[kind](path)
        if options.calibration is not None:
            measurement = _calibrated(measurement, kind, path, lab, options)
    except NotMeasurable as error:
        raise InputError(f"{path}: {error}.") from None
    if plot is not None:
        write_file(plot, measurement.plot(plot.suffix.lower()[1:]))
    return measurement
