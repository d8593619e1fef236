"""Checker corners. Each looks the same when turned by half a turn, in any perspective and at any blur."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from metrolab.analysis.outlines import FeatureNotFound
from metrolab.analysis.robust import MAD_TO_SIGMA, Floats, Mask, median
from metrolab.analysis.vision.edges import Image, as_image, noise_of, sample
from metrolab.analysis.vision.grid import DOUBTFUL, Grid, clearance, numbered
from metrolab.analysis.vision.lattice import WITHIN, Indices, Lattice, find_lattice, in_steps
from metrolab.errors import NotMeasurable
from metrolab.messages import Message

_RING_PX, _RING_POINTS = 4.0, 16
_MOST_CANDIDATES = 60_000
# A wider window is less noisy, but a lens bends the edges within it.
_WIDEST_PX = 20.0
_MOST_REJECTED = 0.6
_LEAST_BALANCE = 0.1
_MOST_ASYMMETRY = 0.4
_SOFT_STEPS = 6
_AT_ONCE = 1000


@dataclass(frozen=True)
class Corners:
    points: Floats
    sound: Mask
    rejected: Floats
    # The second harmonic of the grey level round each. It changes sign from one corner to the next.
    phases: NDArray[np.complex128]


def _rings(image: Image, points: Floats, radii: Floats | float) -> tuple[NDArray[np.complex128], Mask]:
    """The second harmonic round each point, and whether it is the main thing there."""
    angles = np.arange(_RING_POINTS) * math.tau / _RING_POINTS
    reach = np.reshape(radii, (-1, 1))
    levels = sample(image, points[:, :1] + reach * np.cos(angles), points[:, 1:] + reach * np.sin(angles))
    waves = np.fft.rfft(levels.astype(float), axis=1) / _RING_POINTS
    power = np.abs(waves) ** 2
    # A line is symmetric too, but its middle is not half way between light and dark.
    off_level = np.abs(sample(image, points[:, 0], points[:, 1]) - waves[:, 0].real)
    crossed = (power[:, 1::2].sum(axis=1) < 0.3 * power[:, 2]) & (power[:, 4] < 0.6 * power[:, 2])
    return waves[:, 2], crossed & (off_level < 1.1 * np.abs(waves[:, 2]))


def _saddles(image: Image) -> tuple[Floats, NDArray[np.complex128]]:
    smooth = as_image(cv2.GaussianBlur(image, (0, 0), 1.4))
    xx, xy, yy = (cv2.Sobel(smooth, cv2.CV_32F, 2 - order, order) for order in range(3))
    strength = xy * xy - xx * yy
    least = max(0.005 * float(strength.max()), (0.4 * noise_of(image)) ** 2)
    rows, columns = np.nonzero(
        (strength >= cv2.dilate(strength, np.ones((5, 5), np.uint8))) & (strength > least)
    )
    best = np.argsort(-strength[rows, columns])[:_MOST_CANDIDATES]
    rows, columns = rows[best], columns[best]
    # To the point where the slope vanishes, by one Newton step.
    x, y = (cv2.Sobel(smooth, cv2.CV_32F, 1 - order, order)[rows, columns] / 2 for order in range(2))
    a, b, c, size = (values[rows, columns] for values in (xx, xy, yy, strength))
    shift = np.column_stack([c * x - b * y, a * y - b * x]) / size[:, None]
    points = (np.column_stack([columns, rows]) + shift)[np.abs(shift).max(axis=1, initial=0) < 1.5]
    # A corner between pixels gives equal peaks, side by side.
    points = points[np.sort(np.unique(np.rint(points + 0.23), axis=0, return_index=True)[1])]
    phases, crossed = _rings(smooth, points, _RING_PX)
    crossed &= np.abs(phases) > 0.7 * noise_of(image)
    return points[crossed], phases[crossed]


def _half_disc(radius: float) -> Floats:
    """About a pixel apart and askew to the pixels, so that the errors of interpolation average out."""
    count = int(np.clip(math.pi * radius**2 / 2, 40, 700))
    order = np.arange(count) + 0.5
    angles = (order * math.pi * (math.sqrt(5) - 1) / 2) % math.pi
    return np.sqrt(order / count)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


class _Symmetry:
    """Moves points to where the picture is most nearly the same either side of them."""

    def __init__(self, image: Image) -> None:
        self._smooth = as_image(cv2.GaussianBlur(image, (0, 0), 0.8))
        self._slopes = [as_image(cv2.Sobel(self._smooth, cv2.CV_32F, 1 - n, n, scale=1 / 8)) for n in (0, 1)]
        # The blur took in mirrored pixels here.
        self._smooth[[0, -1]] = self._smooth[:, [0, -1]] = np.nan

    def refine(self, points: Floats, radii: Floats) -> Corners:
        parts = [
            self._refine(points[i : i + _AT_ONCE], radii[i : i + _AT_ONCE])
            for i in range(0, len(points), _AT_ONCE)
        ]
        moved, sound, rejected = (np.concatenate(column) for column in zip(*parts, strict=True))
        rings = [
            _rings(self._smooth, moved, np.minimum(share * radii, clearance(self._smooth, moved) - 1.1))
            for share in (0.25, 0.5, 0.75, 1)
        ]
        crossed = np.any([ring[1] for ring in rings], axis=0)
        return Corners(moved, sound & crossed, rejected, np.nan_to_num(rings[2][0]))

    def _refine(self, points: Floats, radii: Floats) -> tuple[Floats, Mask, Floats]:
        from scipy.spatial import cKDTree

        disc = _half_disc(float(np.median(radii)))
        beside = cKDTree(np.vstack([disc, -disc])).query(disc, 9)[1] % len(disc)
        reach = (radii[:, None, None] * disc).astype(np.float32)
        weights, start = np.ones(reach.shape[:2], np.float32), points
        for iteration in range(_SOFT_STEPS + 3):
            sides = [points[:, None] + reach, points[:, None] - reach]
            (one, other), *slopes = (
                [sample(layer, side[..., 0], side[..., 1]) for side in sides]
                for layer in (self._smooth, *self._slopes)
            )
            seen = np.isfinite(one + other)
            difference, level = np.nan_to_num(one - other), (one + other) / 2
            level = np.nan_to_num(level - median(level)[:, None])
            spread = (
                np.sqrt(np.sum((level - level.mean(axis=1, keepdims=True)) ** 2, axis=1) / len(disc)) + 1e-9
            )
            shift = np.nan_to_num(np.stack([b - a for a, b in slopes], axis=2))
            # Uneven light adds a slope to the grey level, and another to the contrast.
            design = np.concatenate(
                [shift, disc * seen[..., None], disc * (level / spread[:, None])[..., None]], axis=2
            )
            weighted = (design * weights[..., None]).transpose(0, 2, 1)
            terms = np.linalg.solve(weighted @ design + 1e-6 * np.eye(6), weighted @ difference[..., None])
            step = np.clip(terms[:, :2, 0], -radii[:, None] / 4, radii[:, None] / 4)
            points = points + step
            misses = np.abs(difference - (design @ terms)[..., 0])
            scatter = np.fmax(MAD_TO_SIGMA * median(np.where(seen, misses, np.nan)), 0.004 * spread)
            allowed = 4.5 * scatter[:, None] + np.linalg.norm(shift, axis=2) * (0.04 + 0.5**iteration)
            worst = (misses / allowed)[:, beside].max(axis=2)
            # Gentle at first, so that an edge which is still on its way is not taken for dust.
            weights = 1 / (1 + worst**2) if iteration < _SOFT_STEPS else 1.0 * (worst <= 1)
        # What is kept must fix the point in every direction. Dust has edges too, so the best direction is the measure.
        fixing = np.linalg.eigvalsh((shift * weights[..., None]).transpose(0, 2, 1) @ shift)
        one_sided = fixing[:, 0] < _LEAST_BALANCE * fixing[:, 1]
        asymmetry = (
            np.sqrt(np.sum(misses**2 * weights, axis=1) / np.maximum(np.sum(weights * seen, axis=1), 1))
            / spread
        )
        rejected = 1 - weights.mean(axis=1)
        sound = (
            ~one_sided
            & (rejected <= _MOST_REJECTED)
            & (asymmetry < _MOST_ASYMMETRY)
            & (np.abs(step).max(axis=1) < 0.05)
        )
        sound &= (np.linalg.norm(points - start, axis=1) < radii) & (
            clearance(self._smooth, points) >= _RING_PX
        )
        return points, sound, rejected


def _is_checkered(image: Image, lattice: Lattice) -> bool:
    """The necks between crowded dots are symmetric too, but are not half way between light and dark."""
    some = lattice[np.arange(0, len(lattice), len(lattice) // 100 + 1)]
    steps = lattice.predict(some.cells)[1]
    here, one, other = (
        sample(image, *(some.points + 0.4 * np.array(way) @ steps).T) for way in ((0, 0), (1, 1), (1, -1))
    )
    return bool(median(np.abs(here - (one + other) / 2) - 0.3 * np.abs(one - other)) < 0)


def _first_look(image: Image) -> tuple[Lattice, float]:
    """The largest grid at any scale, and the size of that scale's pixel."""
    pyramid = [image]
    while min(pyramid[-1].shape) >= 100:
        pyramid.append(as_image(cv2.pyrDown(pyramid[-1])))
    best: tuple[Lattice, float] | None = None
    for level in reversed(range(len(pyramid))):
        points, phases = _saddles(pyramid[level])

        def alike(new: Indices, known: Indices, odd: Mask, phases: NDArray[np.complex128] = phases) -> Mask:
            ratio = phases[new] / phases[known] * np.where(odd, -1, 1)
            return (np.abs(np.angle(ratio)) < 1) & (np.abs(np.log(np.abs(ratio))) < 1.2)

        found = find_lattice(points * 2**level, alike, np.arange(len(points)))
        if found is None or not _is_checkered(image, found):
            continue
        if best is not None and len(found) == len(best[0]) >= 9:
            return found, 2.0**level
        if best is None or len(found) >= len(best[0]):
            best = found, 2.0**level
    if best is None:
        raise NotMeasurable(
            Message(
                "vision.no_checkerboard",
                "no checkerboard was found. It takes 2 × 2 or more corners, 8 pixels or more apart",
            )
        )
    return best


def _windows(steps: Floats, pixel: float) -> Floats:
    """Radii that stay clear of the next edges."""
    heights = np.abs(np.linalg.det(steps)) / np.linalg.norm(steps, axis=2).max(axis=1)
    return np.asarray(np.clip(0.4 * heights, 3, max(_WIDEST_PX, _RING_PX * pixel)))


def find_corners(image: Image) -> Grid:
    lattice, pixel = _first_look(image)
    symmetry = _Symmetry(image)
    corners = symmetry.refine(lattice.points, _windows(lattice.predict(lattice.cells)[1], pixel))
    if corners.sound.sum() < max(4, len(lattice) / 2):
        raise NotMeasurable(
            Message(
                "vision.not_corners",
                "there is a grid, but its features are not checker corners, or are too faint or damaged",
            )
        )
    lattice = replace(lattice, points=corners.points, members=np.arange(len(lattice)))[corners.sound]
    rejected, phases, tried = corners.rejected, corners.phases, lattice
    while len(cells := tried.vacant(lattice.around(1))):
        expected, steps, beside = lattice.predict(cells)
        tried = tried.plus(cells, expected, np.zeros(len(cells), np.intp))
        if not (seen := clearance(image, expected) > _RING_PX).any():
            break
        cells, expected, steps, beside = cells[seen], expected[seen], steps[seen], beside[seen]
        more = symmetry.refine(expected, _windows(steps, pixel))
        turned = (-1.0) ** (cells - lattice.cells[beside]).sum(axis=1)
        good = more.sound & ((more.phases / phases[lattice.members[beside]]).real * turned > 0.3)
        good &= np.linalg.norm(in_steps(more.points - expected, steps), axis=1) < WITHIN
        lattice = lattice.plus(cells[good], more.points[good], len(rejected) + np.arange(good.sum()))
        rejected, phases = np.append(rejected, more.rejected[good]), np.append(phases, more.phases[good])
    return numbered(lattice, image, _RING_PX + 1, rejected)


def corner_near(image: Image, near: Floats, radius: float) -> tuple[Floats, float]:
    """The one corner nearest to a point, from a window of this radius, and the share of that left out."""
    starts, level, pixel = [near], image, 1
    while min(level.shape) >= 24 and pixel * _RING_PX <= max(2 * radius, _RING_PX):
        points = _saddles(level)[0] * pixel
        starts += list(points[np.argsort(np.linalg.norm(points - near, axis=1))[:1]])
        level, pixel = as_image(cv2.pyrDown(level)), 2 * pixel
    corners = _Symmetry(image).refine(np.array(starts), np.full(len(starts), radius))
    # In a blank picture every point is symmetric. And no neighbour can vouch for a doubtful one.
    sound = np.flatnonzero(
        corners.sound & (np.abs(corners.phases) > noise_of(image)) & (corners.rejected < DOUBTFUL)
    )
    if not len(sound):
        raise FeatureNotFound(
            Message("vision.no_corner_in_view", "missing or damaged: no sound corner is in view")
        )
    best = sound[np.linalg.norm(corners.points[sound] - near, axis=1).argmin()]
    return corners.points[best], float(corners.rejected[best])
