"""Orthogonal least-squares lines, planes, circles, spheres and cylinders. Points are rows, in any one unit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metrolab.errors import NotMeasurable
from metrolab.messages import Message

Array = NDArray[np.float64]
"""A numpy array of floats. Points are its rows, and their coordinates its columns."""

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


def shape_name(shape: str) -> str:
    """Gives the word for a shape, as it stands within a sentence."""
    names = {
        "line": Message("fits.line", "line"),
        "plane": Message("fits.plane", "plane"),
        "circle": Message("fits.circle", "circle"),
        "sphere": Message("fits.sphere", "sphere"),
        "cylinder": Message("fits.cylinder", "cylinder"),
    }
    return names.get(shape, shape)


def _too_flat(needs: int, shape: str) -> Message:
    """Says that the points span fewer axes than the shape needs."""
    if needs == 1:
        return Message(
            "fits.at_one_place", "the points lie at one place, so they define no {shape}", shape=shape
        )
    if needs == 2:
        return Message(
            "fits.on_one_line", "the points lie on one line, so they define no {shape}", shape=shape
        )
    return Message("fits.in_one_plane", "the points lie in one plane, so they define no {shape}", shape=shape)


def principal_axes(points: ArrayLike, needs: int, shape: str) -> tuple[Array, Array, Array]:
    """The centroid, the axes (rows) by falling spread, and the points on them. They must span `needs` axes."""
    given = np.asarray(points, dtype=float)
    if len(given) <= needs or not np.isfinite(given).all():
        raise NotMeasurable(
            Message(
                "fits.too_few_points",
                "a {shape} needs at least {least} points, all finite",
                shape=shape_name(shape),
                least=needs + 1,
            )
        )
    centroid = given.mean(axis=0)
    _, spreads, axes = np.linalg.svd(given - centroid, full_matrices=False)
    if spreads[needs - 1] <= 1e-12 * (spreads[0] + np.abs(centroid).max()) * math.sqrt(len(given)):
        raise NotMeasurable(_too_flat(needs, shape_name(shape)))
    return centroid, axes, (given - centroid) @ axes.T


def _rms(*distances: Array) -> float:
    return math.sqrt(sum(float(np.sum(part**2)) for part in distances) / len(distances[0]))


def fit_line(points: ArrayLike) -> Line:
    """Fits a straight line to `points` in a plane or in space, by least squares of their distances from it.

    The result has a `point` on the line, its `direction` as a unit vector from the first point toward the last, and the
    `rms` of the distances.
    """
    centroid, axes, local = principal_axes(points, 1, "line")
    return Line(centroid, axes[0] * math.copysign(1, local[-1, 0] - local[0, 0]), _rms(local[:, 1:]))


def fit_plane(points: ArrayLike) -> Plane:
    centroid, axes, local = principal_axes(points, 2, "plane")
    return Plane(centroid, np.cross(axes[0], axes[1]), _rms(local[:, 2:]))


def algebraic_ball(points: Array) -> tuple[Array, float]:
    """Gives a quick estimate of the centre and the radius of a circle or a sphere through `points`.

    It is biased on a short or noisy arc, so use `fit_circle` for a result.
    """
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
        raise NotMeasurable(Message("fits.no_fit", "no {shape} fits these points", shape=shape_name(shape)))
    residuals = np.linalg.norm(points - centre, axis=1) - radius
    if (dof := len(points) - design.shape[1]) > 0:
        u = math.sqrt(float(residuals @ residuals) / dof * np.linalg.pinv(design.T @ design)[-1, -1])
        if u > _WORST_RADIUS * radius:
            raise NotMeasurable(
                Message(
                    "fits.size_uncertain",
                    "the points fix the {shape}'s size only to {share:.0%}: they cover too little of it, "
                    "or do not lie on a {shape}",
                    shape=shape_name(shape),
                    share=u / radius,
                )
            )
    return centre, radius, residuals


def fit_circle(points: ArrayLike) -> Circle:
    """Fits a circle to `points` by least squares of their distances from it.

    The result has its `centre`, its `diameter` and the `residuals`. Points in space are first projected onto the plane
    that fits them best. It raises NotMeasurable if the points cover too little of the circle.
    """
    centroid, axes, local = principal_axes(points, 2, "circle")
    centre, radius, residuals = orthogonal_ball(local[:, :2], "circle")
    angles = np.sort(np.degrees(np.arctan2(*(local[:, :2] - centre).T)))
    arc = 360 - float(np.diff(angles, append=angles[0] + 360).max())
    if arc < _LEAST_ARC_DEG:
        raise NotMeasurable(
            Message(
                "fits.arc_too_short",
                "the points cover only {arc:.1f}° of a circle; {least:g}° are needed",
                arc=arc,
                least=_LEAST_ARC_DEG,
            )
        )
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
        raise NotMeasurable(
            Message("fits.too_few_for_cylinder", "a cylinder needs at least 6 points; five lie on several")
        )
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
        raise NotMeasurable(Message("fits.not_on_cylinder", "the points do not lie on a cylinder"))
    along = found.direction @ axes
    along *= math.copysign(1, along[np.abs(along).argmax()])
    return Solid(centroid + found.centre @ axes, found.diameter, found.residuals, along)
