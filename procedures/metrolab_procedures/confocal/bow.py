"""The bow of the field: a microscope that shows a flat as curved adds that curvature to a ball's."""

import numpy as np

from metrolab.extend.geometry import Array
from metrolab.extend.maps import HeightMap
from metrolab.extend.surfaces import Form

_AT_UM = 1000.0
_MOST_POINTS = 50_000


def unit_bow(x: Array, y: Array) -> Array:
    """Gives the heights that a bow of 1 µm adds. Where its middle lies changes only a tilt."""
    return (x * x + y * y) / _AT_UM**2


def _some_points(heights: HeightMap, values: Array) -> tuple[Array, Array, Array]:
    """Gives x, y and z of a sample of the points at which `values` are known."""
    rows, columns = np.nonzero(np.isfinite(values))
    some = np.s_[:: len(rows) // _MOST_POINTS | 1]
    return heights.x[columns[some]], heights.y[rows[some]], heights.z[rows[some], columns[some]]


def bow_of(flat: HeightMap) -> float:
    x, y, z = _some_points(flat, flat.z)
    return float(
        np.linalg.lstsq(np.column_stack([unit_bow(x, y), x, y, np.ones(len(z))]), z, rcond=None)[0][0]
    )


def response_to_bow(heights: HeightMap, sphere: Form) -> float:
    """Gives how the logarithm of the fitted radius follows a bow of 1 µm."""
    x, y, z = np.array(_some_points(heights, sphere.residuals.astype(float))) - sphere.centre[:, None]
    # The heights' derivatives by that logarithm, and by the centre's place.
    design = np.column_stack([sphere.radius**2 / z, x / z, y / z, np.ones(len(z))])
    return float(np.linalg.lstsq(design, unit_bow(x, y), rcond=None)[0][0])
