"""Round outlines to a small fraction of a pixel: many at once, and not pulled by dust or uneven light."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from metrolab.analysis.angles import fourier_basis
from metrolab.analysis.robust import Floats, median, robust_fit
from metrolab.analysis.vision import edges
from metrolab.analysis.vision.blobs import radii_of
from metrolab.analysis.vision.edges import Image

_ROUGH_RAYS = 32
_LEAST_SCATTER_PX = 0.015
_NEIGHBOURS = 25
_TRUSTED_SPAN = 0.6
_SAMPLES_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Ellipses:
    centres: Floats
    # Each 2 × 2 matrix takes the unit circle to the outline.
    shapes: Floats
    # The grey level outside, minus that inside.
    contrasts: Floats
    blurs: Floats
    # Of the outline about the ellipse, in pixels.
    scatters: Floats
    # The share of the outline that was left out.
    rejected: Floats

    @property
    def radii(self) -> Floats:
        return radii_of(self.shapes)

    @property
    def diameters(self) -> Floats:
        """Blur draws a curved edge inward, by its variance over twice the radius."""
        return 2 * self.radii + self.blurs**2 / self.radii

    def __getitem__(self, which: NDArray[np.bool_] | NDArray[np.intp]) -> "Ellipses":
        return Ellipses(*(getattr(self, field.name)[which] for field in fields(self)))

    @staticmethod
    def joined(parts: "list[Ellipses]") -> "Ellipses":
        return Ellipses(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Ellipses)))

    def whole(self, image: Image) -> NDArray[np.bool_]:
        """Whether each lies inside the picture with its blurred edge."""
        extent = np.linalg.norm(self.shapes, axis=2) + self.blurs[:, None]
        size = np.array(image.shape[::-1]) - 1
        return np.asarray(np.all((self.centres >= extent) & (self.centres + extent <= size), axis=1))


class Rays:
    """Profiles across each ellipse's outline, evenly spaced round it."""

    def __init__(self, image: Image, centres: Floats, shapes: Floats, count: int, steps: Floats) -> None:
        self.centres, self.shapes, self.steps = centres, shapes, steps
        self.basis = fourier_basis(360 * (np.arange(count) + 0.3) / count, 2)
        unit = self.basis[:, [2, 1]]
        normals = unit @ np.linalg.inv(shapes)
        # What a step of one pixel along the normal is, as a share of the radius.
        self.per_pixel = np.hypot(normals[..., 0], normals[..., 1])
        self.normals = normals / self.per_pixel[..., None]
        self.points = centres[:, None] + unit @ shapes.transpose(0, 2, 1)
        self.levels = edges.profiles(image, self.points, self.normals, steps)

    def refit(
        self, offsets: Floats, floor_px: float, contrasts: Floats, blurs: Floats, flanks: int, near: bool
    ) -> Ellipses:
        """The ellipses through edges found so far outside these."""
        radii = radii_of(self.shapes)
        fit = robust_fit(offsets * self.per_pixel, self.basis, floor_px / radii, flanks=flanks, near=near)
        centres, shapes = moved_ellipses(self.centres, self.shapes, fit.terms)
        return Ellipses(centres, shapes, contrasts, blurs, fit.scatter * radii, 1 - fit.kept.mean(axis=1))


def moved_ellipses(centres: Floats, shapes: Floats, terms: Floats) -> tuple[Floats, Floats]:
    """`terms` are the first harmonics of how far outside them the outlines lie, as shares of the radius."""
    size, y, x, shear, stretch = np.clip(terms, -0.4, 0.4).T
    change = np.stack([1 + size + stretch, shear, shear, 1 + size - stretch], 1).reshape(-1, 2, 2)
    change[np.linalg.det(change) < 0.05] = np.eye(2)
    return centres + (shapes @ np.stack([x, y], 1)[..., None])[..., 0], shapes @ change


def _rough(image: Image, centres: Floats, shapes: Floats, reach: float) -> Ellipses:
    rays = Rays(image, centres, shapes, _ROUGH_RAYS, edges.steps_across(reach, 0))
    inside, outside = (median(level)[:, None] for level in edges.end_levels(rays.levels))
    rise = edges.rising(rays.levels, inside, outside)
    offsets, blurs = edges.rough_offsets(rise, rays.steps), edges.blur_of(rise, rays.steps)
    return rays.refit(offsets, 0.05, (outside - inside)[:, 0], blurs, flanks=0, near=False)


def _level_round(
    levels: Floats, beyond: float, rays: Rays, floor: Floats, neighbours: NDArray[np.intp]
) -> Floats:
    """The grey level on one side of each outline, with the slope that uneven light gives it.

    The levels were read `beyond` the outline, where the same slope makes a larger or smaller difference.

    One outline's own slope is noisy enough to add a quarter to its centre's error. So it takes its
    neighbours' slope, unless its own clearly differs.
    """
    basis, middle = rays.basis[:, :3], median(levels)[:, None]
    fit = robust_fit(levels - middle, basis, floor, flanks=1, near=True)
    own = fit.terms[:, 1:]
    shared = median(own[neighbours].transpose(0, 2, 1))
    excess = np.sum((own - shared) ** 2, axis=1)
    # Neighbouring profiles share pixels, hence more than the usual factor of two.
    explained = 12 * 4 * fit.scatter**2 / len(basis)
    slope = shared + (own - shared) * np.clip(1 - explained / (excess + 1e-30), 0, 1)[:, None]
    # A small circle inside shows more noise than slope.
    span = 1 + beyond / radii_of(rays.shapes)[:, None]
    slope = slope * np.minimum(1 / np.maximum(span, 1e-3), (span / _TRUSTED_SPAN) ** 2 / _TRUSTED_SPAN)
    return np.asarray(middle + np.column_stack([fit.terms[:, 0], slope]) @ basis.T)


def _fine(image: Image, rough: Ellipses, room: float, neighbours: NDArray[np.intp]) -> Ellipses:
    radius, blur = float(np.median(rough.radii)), float(np.median(rough.blurs))
    count = 4 * int(np.clip(np.pi * radius / 2, 6, 360))
    rays = Rays(
        image, rough.centres, rough.shapes, count, edges.steps_across(min(3.5 * blur + 1.5, room), blur)
    )
    floor = np.nan_to_num(0.005 * np.abs(rough.contrasts))
    ends = zip(edges.end_levels(rays.levels), edges.end_levels(rays.steps), strict=True)
    inside, outside = (
        _level_round(levels, float(beyond), rays, floor, neighbours) for levels, beyond in ends
    )
    rise = edges.rising(rays.levels, inside, outside)
    blurs = np.minimum(edges.blur_of(rise, rays.steps), 2 * blur)
    flanks = min(round(1.5 * blur * count / (2 * np.pi * radius)), count // 24)
    offsets = edges.fine_offsets(rise, rays.steps, blurs)
    return rays.refit(offsets, _LEAST_SCATTER_PX, np.mean(outside - inside, axis=1), blurs, flanks, near=True)


def fit_ellipses(
    image: Image, centres: Floats, shapes: Floats, gap: float = np.inf, *, far: bool = False
) -> Ellipses:
    """From first guesses of much the same size. `gap` is the clear space between them.

    The guesses may be off by a quarter of the radius or, with `far`, by half of it.
    """
    from scipy.spatial import cKDTree

    radius = float(np.median(radii_of(shapes)))
    at_once = max(int(_SAMPLES_AT_ONCE / (100 * max(radius, 15))), 1)
    if len(centres) > at_once:
        parts = np.array_split(np.arange(len(centres)), -(-len(centres) // at_once))
        return Ellipses.joined([fit_ellipses(image, centres[p], shapes[p], gap, far=far) for p in parts])
    room = max(min(0.9 * radius, 0.7 * gap), 1.5)
    found = _rough(image, centres, shapes, min(room, max((0.7 if far else 0.35) * radius, 5)))
    if far:
        found = _rough(image, found.centres, found.shapes, min(room, max(0.35 * radius, 5)))
    count = min(_NEIGHBOURS, len(centres))
    neighbours = cKDTree(centres).query(centres, count)[1].reshape(len(centres), count)
    for _ in range(2):
        found = _fine(image, found, room, neighbours)
    return found
