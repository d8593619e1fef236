"""A sphere or a cylinder in a height map, by Gauss-Newton on the heights, without the outliers.

The noise is in the height alone. An orthogonal fit would be biased by about its own uncertainty.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from metrolab.analysis.fits import Array, shape_name
from metrolab.analysis.robust import Floats, Mask
from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import NotMeasurable
from metrolab.messages import Message

Shape = Literal["sphere", "cylinder"]
# From the terms, x and y: the heights; their derivatives by each term (rows); their slopes along x and y.
Model = Callable[[Array, Array, Array], tuple[Array, Floats, tuple[Floats, Floats]]]

_REJECT_BEYOND = 3.5 / 0.6745  # medians
_SOME, _AT_ONCE = 4000, 32768
_MOST_REJECTED = 0.3


@dataclass(frozen=True)
class Form:
    """A sphere or a cylinder that was fitted to heights, in µm.

    `centre` is x, y and z of the sphere, or of the point of the cylinder's axis that is nearest to the middle of the
    map. `direction_deg` is the direction of that axis, from +x toward +y, and None for a sphere.

    `residuals` are the heights minus the fit, with NaN for unmeasured and rejected points, and `rms` is their root mean
    square. `rejected` is the share of the points that were left out, and `depth` the height that the others cover.

    For a budget: `covariance` is that of the signed radius, the top's height, and then its place (and a cylinder's
    direction and slope). `sensitivities` says how the radius's logarithm follows that of a stretch along x, one along
    y, and a shear. `u_for_sideways_noise` is the radius's uncertainty for a sideways noise of 1 µm in each point.
    """

    radius: float
    centre: Array
    direction_deg: float | None
    rms: float
    covariance: Array
    sensitivities: Array
    u_for_sideways_noise: float
    residuals: Floats
    rejected: float
    depth: float

    @property
    def u(self) -> float:
        """The standard uncertainty of the radius, from the scatter of the heights alone."""
        return math.sqrt(self.covariance[0, 0])


def _root(radius: float, squares: Array) -> Array:
    """With the radius's sign, which is negative for a hollow. Points beyond the rim get far-off heights."""
    return math.copysign(1, radius) * np.sqrt(np.maximum(radius**2 - squares, 1e-6 * radius**2))


def _sphere(terms: Array, x: Array, y: Array) -> tuple[Array, Floats, tuple[Floats, Floats]]:
    # By its top, not its centre, whose height could hardly be told from the radius.
    radius, top, x, y = terms[0], terms[1], x - terms[2], y - terms[3]
    root = _root(radius, x * x + y * y)
    design = np.ones((4, len(x)), np.float32)
    design[0], design[2], design[3] = radius / root - 1, x / root, y / root
    return root + (top - radius), design, (-design[2], -design[3])


def _cylinder(terms: Array, x: Array, y: Array) -> tuple[Array, Floats, tuple[Floats, Floats]]:
    radius, top, offset, angle, slope = terms
    cos, sin, stretch = math.cos(angle), math.sin(angle), math.hypot(1, slope)
    along, across = x * cos + y * sin, y * cos - x * sin - offset
    root = _root(radius, across * across)
    steep = stretch * across / root
    design = np.ones((5, len(x)), np.float32)
    design[0], design[2] = stretch * (radius / root - 1), steep
    design[3], design[4] = (
        steep * along + slope * (across + offset),
        along + slope / stretch * (root - radius),
    )
    return (
        top + slope * along + stretch * (root - radius),
        design,
        (steep * sin + slope * cos, slope * sin - steep * cos),
    )


def _start(shape: Shape, x: Array, y: Array, z: Array) -> tuple[Array, Mask]:
    """From the curvatures of a quadric through the points that agree with it."""
    size = max(np.ptp(x), np.ptp(y))
    design = np.column_stack([np.ones_like(x), x, y, x * x / 2, x * y, y * y / 2]) / size ** np.array(
        [0, 1, 1, 2, 2, 2]
    )
    kept = np.ones(len(z), bool)
    for _ in range(8):
        fit = np.linalg.lstsq(design[kept], z[kept], rcond=None)[0]
        misses = np.abs(z - design @ fit)
        kept = misses <= 3 * np.median(misses)
    top, slope, bend = fit[0], fit[1:3] / size, np.array([[fit[3], fit[4]], [fit[4], fit[5]]]) / size**2
    curvatures, axes = np.linalg.eigh(bend)
    weak, strong = np.argsort(np.abs(curvatures))
    ratio = curvatures[weak] / (curvatures[strong] or 1)
    if abs(curvatures[strong]) * size**2 / 8 <= 4 * np.median(misses) + 1e-9 * size or (
        ratio < 0.7 if shape == "sphere" else abs(ratio) > 0.1
    ):
        raise NotMeasurable(
            Message("surface.shape_not_shown", "it does not show a {shape}", shape=shape_name(shape))
        )
    if shape == "sphere":
        place = -np.linalg.solve(bend, slope)
        reach = np.hypot(x - place[0], y - place[1])[kept].max()
        terms = [-2 / curvatures.sum(), top + slope @ place / 2, *place]
    else:
        along, across = axes[:, weak], np.array([-axes[1, weak], axes[0, weak]])
        offset = -(slope @ across) / curvatures[strong]
        reach = np.abs(x * across[0] + y * across[1] - offset)[kept].max()
        terms = [
            -1 / curvatures[strong],
            top + (slope @ across) * offset / 2,
            offset,
            math.atan2(along[1], along[0]),
            slope @ along,
        ]
    # A deep cap's parabola is narrower than its circle.
    terms[0] = math.copysign(max(abs(terms[0]), 1.02 * reach), terms[0])
    return np.array(terms), kept


def _converged(model: Model, terms: Array, x: Array, y: Array, z: Array, kept: Mask) -> Array:
    """On a few of the points, where the many steps from a poor start cost nothing."""
    for count in range(60):
        heights, design, _ = model(terms, x, y)
        if count > 2:
            misses = np.abs(z - heights)
            kept = misses <= _REJECT_BEYOND * np.median(misses) + 1e-12 * abs(terms[0])
        scales = np.linalg.norm(design[:, kept], axis=1) + 1e-30
        step = (
            np.linalg.lstsq(design[:, kept].T.astype(float) / scales, (z - heights)[kept], rcond=None)[0]
            / scales
        )
        terms = terms + step * min(1, 0.2 * abs(terms[0]) / max(abs(step[0]), 1e-30))
        if count > 3 and abs(step[0]) < 1e-6 * abs(terms[0]):
            break
    return terms


def _gram(design: Floats, other: Floats) -> Array:
    """In pieces and in double precision, so that neither memory nor rounding grows with the map."""
    pieces = (np.s_[..., i : i + _AT_ONCE] for i in range(0, design.shape[1], _AT_ONCE))
    return sum((design[piece].astype(float) @ other[piece].T.astype(float) for piece in pieces), np.zeros(1))


def _without_outliers(design: Floats, misses: Floats, floor: float) -> tuple[Array, Array, Mask, Floats]:
    """The step, the normal matrix, the points kept and the residuals.

    This near the end the model is linear, so a dropped point is just taken out of the sums.
    """
    sizes = np.abs(misses)
    kept = sizes <= 2 * _REJECT_BEYOND * float(np.median(sizes[::7])) + floor
    design[:, ~kept], misses[~kept] = 0, 0
    normal, moments = _gram(design, design), _gram(design, misses)
    while True:
        step = np.linalg.solve(normal, moments)
        residuals = misses - step.astype(np.float32) @ design
        sizes = np.abs(residuals)
        # The dropped ones are zeros, and so sort first.
        middle = len(sizes) - (int(kept.sum()) + 1) // 2
        dropped = np.flatnonzero(sizes > _REJECT_BEYOND * np.partition(sizes, middle)[middle] + floor)
        if not len(dropped):
            return step.astype(float), normal, kept, residuals
        gone = design[:, dropped].astype(float)
        normal, moments = normal - gone @ gone.T, moments - gone @ misses[dropped]
        design[:, dropped], misses[dropped], kept[dropped] = 0, 0, False


def fit_form(shape: Shape, x: Array, y: Array, z: Array) -> Form:
    """Fits a "sphere" or a "cylinder" to points that lie on no regular grid, such as a map's after a correction.

    `x`, `y` and `z` hold one number for each point, in µm and without NaN. Give x and y from the middle of the field.
    Outliers are left out. For a map as it was read, use `fit_in_map`.
    """
    if len(z) < 30:
        raise NotMeasurable(Message("surface.nearly_all_unmeasured", "nearly all of it is unmeasured"))
    model: Model = _sphere if shape == "sphere" else _cylinder
    some = np.random.default_rng(0).integers(len(z), size=_SOME) if len(z) > _SOME else np.arange(len(z))
    terms, kept = _start(shape, x[some], y[some], z[some])
    terms = _converged(model, terms, x[some], y[some], z[some], kept)
    design, misses = np.empty((len(terms), len(z)), np.float32), np.empty(len(z), np.float32)
    for _ in range(10):
        for piece in (slice(i, i + _AT_ONCE) for i in range(0, len(z), _AT_ONCE)):
            heights, design[:, piece], _ = model(terms, x[piece], y[piece])
            misses[piece] = z[piece] - heights
        try:
            step, normal, kept, residuals = _without_outliers(design, misses, 1e-10 * abs(terms[0]))
        except np.linalg.LinAlgError:
            raise NotMeasurable(
                Message("surface.shape_not_shown", "it does not show a {shape}", shape=shape_name(shape))
            ) from None
        terms = terms + step
        # What a further step could change is of the order of this one's square.
        if abs(step[0]) < 2e-3 * abs(terms[0]) * min(1, 10 * float(np.abs(residuals).mean()) + 1e-3):
            break
    else:
        raise NotMeasurable(Message("surface.no_fit", "no {shape} fits it", shape=shape_name(shape)))
    count, inverse = int(kept.sum()), np.linalg.inv(normal)
    if count < (1 - _MOST_REJECTED) * len(z):
        raise NotMeasurable(
            Message(
                "surface.points_off_shape",
                "{share:.0%} of its points do not lie on a {shape}",
                share=1 - count / len(z),
                shape=shape_name(shape),
            )
        )
    rms = math.sqrt(float(_gram(residuals[None], residuals)[0]) / (count - len(terms)))
    residuals[~kept] = np.nan
    sound = np.flatnonzero(kept)
    sound = sound[:: (len(sound) // (10 * _SOME)) | 1]
    sensitivities, sideways = _responses(model, terms, x[sound], y[sound])
    return Form(
        abs(float(terms[0])),
        *_placed(shape, terms),
        rms,
        rms**2 * inverse,
        sensitivities,
        sideways * math.sqrt(len(sound) / count),
        residuals,
        1 - count / len(z),
        float(np.ptp(model(terms, x[sound], y[sound])[0])),
    )


def _responses(model: Model, terms: Array, x: Array, y: Array) -> tuple[Array, float]:
    """A point that moves sideways is off in height by the slope there, and each height has its pull on the radius."""
    _, design, (by_x, by_y) = model(terms, x, y)
    pull = np.linalg.inv(_gram(design, design))[0] @ design
    moves = -np.array([by_x * x, by_y * y, (by_x * y + by_y * x) / 2])
    return moves @ pull / terms[0], math.sqrt(float(np.sum(pull**2 * (by_x**2 + by_y**2))))


def _placed(shape: Shape, terms: Array) -> tuple[Array, float | None]:
    if shape == "sphere":
        return np.array([terms[2], terms[3], terms[1] - terms[0]]), None
    radius, top, offset, angle, slope = terms
    centre = [-offset * math.sin(angle), offset * math.cos(angle), top - radius * math.hypot(1, slope)]
    return np.array(centre), math.degrees(angle) % 180


def fit_in_map(shape: Shape, heights: HeightMap) -> Form:
    """Fits a "sphere" or a "cylinder" to a height map, without its outliers.

        diameter_um = 2 * fit_in_map("sphere", heights).radius

    The centre is measured from the map's first point, and the residuals are shaped like the map.
    """
    if min(heights.z.shape) < 5:
        raise NotMeasurable(
            Message("surface.only_a_profile", "a profile defines no {shape}", shape=shape_name(shape))
        )
    known, middle = heights.measured, np.array([heights.x[-1], heights.y[-1], 0]) / 2
    x, y = np.broadcast_arrays(heights.x - middle[0], heights.y[:, None] - middle[1])
    form = fit_form(shape, x[known], y[known], heights.z[known])
    if form.rms > 0.1 * form.depth:
        raise NotMeasurable(
            Message(
                "surface.residuals_too_large",
                "it does not show a {shape}: the residuals are {rms:.2g} µm rms",
                shape=shape_name(shape),
                rms=form.rms,
            )
        )
    residuals = np.full(known.shape, np.nan, np.float32)
    residuals[known] = form.residuals
    return replace(form, centre=form.centre + middle, residuals=residuals)
