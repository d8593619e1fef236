"""Circles, spheres and cylinders: in a table of points, or in a height map."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from metrolab.analysis import fits
from metrolab.analysis.surface.forms import Shape, fit_in_map
from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import InputError, NotMeasurable
from metrolab.files.maps.reader import read_map
from metrolab.files.maps.text import NoGrid
from metrolab.files.schema import Millimetres
from metrolab.files.tables.choosing import NoTable
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Layout, Row
from metrolab.measure.measurement import Measurement
from metrolab.messages import Message
from metrolab.procedure import MeasureOptions
from metrolab.report import overlays, surfaces
from metrolab.units.quantities import conversion, unit_name

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".xyz", ".dat", ".asc")
# A smaller grid is a table of probed points.
_LEAST_MAP = 400


class Point(Row):
    x: Millimetres
    y: Millimetres
    z: Millimetres | None = None


def _points(path: Path, options: MeasureOptions) -> tuple[fits.Array, str]:
    """In the unit of the table's x column."""
    rows = read_table(
        path, Point, Layout(units=dict.fromkeys("xyz", options.given.unit) if options.given.unit else {})
    )
    if len({row.z is None for row in rows}) > 1:
        raise next(row for row in rows if row.z is None).error(
            Message("measure.point_lacks_z", "has no z, but other points have one.")
        )
    unit = unit_name(rows.units.get("x", "mm"), "mm")
    points = np.array([[row.x, row.y] if row.z is None else [row.x, row.y, row.z] for row in rows])
    return points * float(conversion("mm", unit)), unit


def _map_or_points(path: Path, options: MeasureOptions) -> HeightMap | tuple[fits.Array, str]:
    try:
        heights = read_map(path, options.given)
    except NotMeasurable as as_a_map:
        if path.suffix.lower() not in _TABLES:
            raise
        try:
            return _points(path, options)
        except InputError as as_a_table:
            if isinstance(as_a_table, NoTable) and isinstance(as_a_map, NoGrid):
                raise NoTable(
                    Message(
                        "measure.points_lack_header",
                        "{path}: has points that lie on no grid. As a list of points it needs a header: a "
                        "first line such as x,y or x,y,z.",
                        path=path,
                    )
                ) from None
            raise (as_a_map if isinstance(as_a_table, NoTable) else as_a_table) from None
    if path.suffix.lower() in _TABLES and heights.measured.sum() < _LEAST_MAP:
        with suppress(InputError):
            return _points(path, options)
    return heights


def _found(
    diameter: float, centre: fits.Array, rms: float, unit: str, more: str
) -> tuple[dict[str, object], list[str]]:
    place = ", ".join(f"{value:.9g}" for value in centre)
    summary: list[str] = [
        Message(
            "measure.diameter",
            "Diameter {diameter:.9g} {unit}, centre ({place}) {unit}.",
            diameter=diameter,
            unit=unit,
            place=place,
        ),
        Message(
            "measure.residuals", "Residuals {rms:.3g} {unit} rms; {more}.", rms=rms, unit=unit, more=more
        ),
    ]
    return {"diameter": diameter, "centre": centre.tolist(), "rms": rms, "unit": unit}, summary


def _farthest(residuals: fits.Array) -> str:
    return Message(
        "measure.farthest_point",
        "the farthest is point {number}, at {distance:.3g}",
        number=np.abs(residuals).argmax() + 1,
        distance=np.abs(residuals).max(),
    )


def circle(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    if isinstance(read := _map_or_points(path, options), HeightMap):
        if len(read.z) > 1:
            raise NotMeasurable(
                Message(
                    "measure.circle_in_map",
                    "a circle is fitted to a profile or a table of points; this map may hold a sphere or "
                    "a cylinder",
                )
            )
        read = np.column_stack([read.x, read.z[0]])[read.measured[0]], "um"
    points, unit = read
    fit = fits.fit_circle(points)
    values, summary = _found(fit.diameter, fit.centre, fit.rms, unit, _farthest(fit.residuals))
    values |= {"points": len(points), "arc_deg": fit.arc_deg}
    return Measurement(values, summary, partial(overlays.circle_overlay, points, fit, unit))


def solid(kind: Shape, path: Path, options: MeasureOptions) -> Measurement:
    if isinstance(read := _map_or_points(path, options), HeightMap):
        form = fit_in_map(kind, read)
        values, summary = _found(
            2 * form.radius,
            form.centre,
            form.rms,
            "um",
            Message(
                "measure.points_rejected", "{rejected:.1%} of the points rejected", rejected=form.rejected
            ),
        )
        values |= {"diameter_u": 2 * form.u, "rejected_fraction": form.rejected}
        values |= {} if form.direction_deg is None else {"angle_deg": form.direction_deg}
        return Measurement(values, summary, partial(surfaces.form_plot, read, form))
    points, unit = read
    if points.shape[1] < 3:
        raise NotMeasurable(Message("measure.needs_z", "a {kind} needs the column z too", kind=kind))
    fit = fits.fit_sphere(points) if kind == "sphere" else fits.fit_cylinder(points)
    values, summary = _found(fit.diameter, fit.centre, fit.rms, unit, _farthest(fit.residuals))
    values |= {"points": len(points)} | (
        {} if fit.direction is None else {"direction": fit.direction.tolist()}
    )
    return Measurement(values, summary, partial(surfaces.residuals_plot, fit.residuals, unit))
