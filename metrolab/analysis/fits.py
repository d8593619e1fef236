"""Orthogonal least-squares lines, planes, circles, spheres and cylinders. Points are rows, in any one unit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metrolab.errors import NotMeasurable

Array = NDArray[np.float64]

# With less, the diameter is mostly an extrapolation.
_LEAST_ARC_DEG = 10.0
_WORST_RADIUS = 0.02


@dataclass(frozen=True)
class Line:
    point: Array
    direction: Array
    rms: float


@dataclass(frozen=True)
class Plane:
    point: Array
    normal: Array
    rms: float


@dataclass(frozen=True)
class Circle:
    centre: Array
    diameter: float
    # Each point's distance outside the circle, within its plane.
    residuals: Array
    # Its plane's two axes, as rows.
    axes: Array
    arc_deg: float
    rms: float


def principal_axes(points: ArrayLike, needs: int, shape: str) -> tuple[Array, Array, Array]:
    """The centroid, the axes (rows) by falling spread, and the points on them. They must span `needs` axes."""
    given = np.asarray(points, dtype=float)
    if len(given) <= needs or not np.isfinite(given).all():
        raise NotMeasurable(f"a {shape} needs at least {needs + 1} points, all finite")
    centroid = given.mean(axis=0)
    _, spreads, axes = np.linalg.svd(given - centroid, full_matrices=False)
    if spreads[needs - 1] <= 1e-12 * (spreads[0] + np.abs(centroid).max()) * math.sqrt(len(given)):
        where = ("at one place", "on one line", "in one plane")[needs - 1]
        raise NotMeasurable(f"the points lie {where}, so they define no {shape}")
    return centroid, axes, (given - centroid) @ axes.T


def _rms(*distances: Array) -> float:
    return math.sqrt(sum(float(np.sum(part**2)) for part in distances) / len(distances[0]))


def fit_line(points: ArrayLike) -> Line:
    """Its direction runs from the first point toward the last."""
    centroid, axes, local = principal_axes(points, 1, "line")
    return Line(centroid, axes[0] * math.copysign(1, local[-1, 0] - local[0, 0]), _rms(local[:, 1:]))


def fit_plane(points: ArrayLike) -> Plane:
    centroid, axes, local = principal_axes(points, 2, "plane")
    return Plane(centroid, np.cross(axes[0], axes[1]), _rms(local[:, 2:]))


def algebraic_ball(points: Array) -> tuple[Array, float]:
    """A first centre and radius, of a circle or a sphere. It is biased on a noisy arc."""
    design = np.column_stack([2 * points, np.ones(len(points))])
    *centre, rest = np.linalg.lstsq(design, np.sum(points**2, axis=1), rcond=None)[0]
    return np.array(centre), math.sqrt(rest + float(np.dot(centre, centre)))


def orthogonal_ball(points: Array, shape: str) -> tuple[Array, float, Array]:
    """Centre, radius and residuals, by Gauss-Newton. The points should be taken about their centroid."""
    centre, radius = algebraic_ball(points)
    for _ in range(500):
        distances = np.linalg.norm(points - centre, axis=1)
        design = np.column_stack(
            [(points - centre) / np.maximum(distances, 1e-300)[:, None], 1 + 0 * distances]
        )
        step = np.linalg.lstsq(design, distances - radius, rcond=None)[0]
        centre, radius = centre + step[:-1], radius + float(step[-1])
        if np.abs(step).max() <= 1e-12 * radius:
            break
    else:
        raise NotMeasurable(f"no {shape} fits these points")
    residuals = np.linalg.norm(points - centre, axis=1) - radius
    if (dof := len(points) - design.shape[1]) > 0:
        u = math.sqrt(float(residuals @ residuals) / dof * np.linalg.pinv(design.T @ design)[-1, -1])
        if u > _WORST_RADIUS * radius:
            raise NotMeasurable(
                f"the points fix the {shape}'s size only to {u / radius:.0%}: they cover too little of it, "
                f"or do not lie on a {shape}"
            )
    return centre, radius, residuals


def fit_circle(points: ArrayLike) -> Circle:
    """Points in space are projected onto their least-squares plane first."""
    centroid, axes, local = principal_axes(points, 2, "circle")
    centre, radius, residuals = orthogonal_ball(local[:, :2], "circle")
    angles = np.sort(np.degrees(np.arctan2(*(local[:, :2] - centre).T)))
    arc = 360 - float(np.diff(angles, append=angles[0] + 360).max())
    if arc < _LEAST_ARC_DEG:
        raise NotMeasurable(f"the points cover only {arc:.1f}° of a circle; {_LEAST_ARC_DEG:g}° are needed")
    return Circle(
        centroid + centre @ axes[:2], 2 * radius, residuals, axes[:2], arc, _rms(residuals, local[:, 2:])
    )


@dataclass(frozen=True)
class Solid:
    """A sphere; or a cylinder, whose centre is the point of its axis nearest to the points' centroid."""

    centre: Array
    diameter: float
    residuals: Array
    direction: Array | None = None

    @property
    def rms(self) -> float:
        return _rms(self.residuals)


def fit_sphere(points: ArrayLike) -> Solid:
    centroid, axes, local = principal_axes(points, 3, "sphere")
    centre, radius, residuals = orthogonal_ball(local, "sphere")
    return Solid(centroid + centre @ axes, 2 * radius, residuals)


def _frame_about(direction: Array) -> Array:
    """Rows: two axes across the direction, and the direction."""
    return np.linalg.svd(direction[None])[2][::-1]


def _cylinder_from(points: Array, direction: Array) -> Solid:
    frame = _frame_about(direction)
    across, radius = algebraic_ball(points @ frame[:2].T)
    centre = across @ frame[:2]
    for _ in range(100):
        x, y, z = ((points - centre) @ frame.T).T
        distances = np.maximum(np.hypot(x, y), 1e-300)
        design = np.column_stack([x, y, x * z, y * z, distances]) / distances[:, None]
        step = np.linalg.lstsq(design, distances - radius, rcond=None)[0]
        centre, radius, frame = (
            centre + step[:2] @ frame[:2],
            radius + step[4],
            _frame_about(frame[2] + step[2:4] @ frame[:2]),
        )
        centre -= (centre @ frame[2]) * frame[2]
        if np.abs(design @ step).max() <= 1e-14 * abs(radius):
            break
    return Solid(
        centre, 2 * float(radius), np.linalg.norm((points - centre) @ frame[:2].T, axis=1) - radius, frame[2]
    )


def fit_cylinder(points: ArrayLike) -> Solid:
    """From the directions in which the points look most like a circle, since the fit has false minima."""
    centroid, axes, local = principal_axes(points, 3, "cylinder")
    if len(local) < 6:
        raise NotMeasurable("a cylinder needs at least 6 points; five lie on several")
    order, some = np.arange(400) + 0.5, local[:: len(local) // 500 + 1]
    heights, turns = order / len(order), order * math.pi * (3 - math.sqrt(5))
    spread = np.column_stack(
        [np.sqrt(1 - heights**2) * np.cos(turns), np.sqrt(1 - heights**2) * np.sin(turns), heights]
    )

    def misfit(direction: Array) -> float:
        flat = some @ _frame_about(direction)[:2].T
        centre, radius = algebraic_ball(flat)
        return _rms(np.linalg.norm(flat - centre, axis=1) - radius)

    trials = [_cylinder_from(some, direction) for direction in (*np.eye(3), *sorted(spread, key=misfit)[:12])]
    direction = min(trials, key=lambda trial: trial.rms).direction
    assert direction is not None
    found = _cylinder_from(local, direction)
    assert found.direction is not None
    if not found.rms <= 0.05 * found.diameter or found.diameter > 1000 * np.ptp(local):
        raise NotMeasurable("the points do not lie on a cylinder")
    along = found.direction @ axes
    along *= math.copysign(1, along[np.abs(along).argmax()])
    return Solid(centroid + found.centre @ axes, found.diameter, found.residuals, along)
