"""A fibre's core: a small bright spot, or a wide disc that is flat or graded."""

import math
from collections.abc import Iterator

import cv2
import numpy as np

from metrolab.analysis.robust import Floats, median, robust_fit
from metrolab.analysis.vision import edges
from metrolab.analysis.vision.edges import Image
from metrolab.analysis.vision.ellipses import Rays, moved_ellipses
from metrolab.analysis.vision.rims import Rim, crossings, radial_profile

# Shares of the cladding's radius.
LARGEST_SPOT, _LEAST_SPOT, _LARGEST_DISC, _RING, _FARTHEST = 0.25, 0.025, 0.82, 0.89, 0.2
# A first centre and radius; and the grey levels inside and outside.
Start = tuple[Floats, float, float, float]


def _evenly_lit(image: Image, cladding: Rim) -> tuple[Image, Floats, float]:
    """The fibre's part of the picture, without the slope of the light; its corner; the cladding's level."""
    steps = np.linspace(-0.02, 0.02, 5, dtype=np.float32) * np.float32(cladding.radius)
    ring = Rays(image, cladding.centre[None], _RING * cladding.shape[None], 96, steps)
    level, down, along = robust_fit(ring.levels.mean(axis=2), ring.basis[:, :3], 0.2).terms[0]
    low = np.maximum(cladding.centre - cladding.radius, 0).astype(int)
    part = image[
        low[1] : low[1] + int(2 * cladding.radius) + 2, low[0] : low[0] + int(2 * cladding.radius) + 2
    ]
    x, y = (
        (np.arange(size) + start - middle) / (_RING * cladding.radius)
        for size, start, middle in zip(part.shape[::-1], low, cladding.centre, strict=True)
    )
    # A nearly black cladding's slope is mostly noise, and must not be scaled up to a bright core.
    light = max(level, cladding.outside, 1e-9)
    slope = (along * x).astype(np.float32) + (down * y).astype(np.float32)[:, None]
    return (
        edges.as_image((part - slope - level) / (1 + slope / max(level, light / 5)) + level),
        low,
        float(level),
    )


def _disc(image: Image, centre: Floats, radius: float, level: float, least: float) -> Iterator[Start]:
    relief = radial_profile(image, centre, _RING * radius) - level
    # Over a wide band, in which a single-mode spot has ended and faint rings cancel.
    height = float(np.median(relief[int(0.1 * radius) : int(0.3 * radius)]))
    if abs(height) > least:
        size = float(np.sum(np.clip(relief / height, 0, 1) > 0.5))
        if 0.2 < size / radius < _LARGEST_DISC:
            yield centre, size, level + height, level


def _spots(image: Image, centre: Floats, radius: float, least: float) -> Iterator[Start]:
    """The nearest to the middle first. A small one that lies far out is a speck."""
    reach = math.ceil((_FARTHEST + 0.15) * radius)
    corner = np.rint(centre).astype(int) - reach
    near = cv2.GaussianBlur(
        image[corner[1] :, corner[0] :][: 2 * reach + 1, : 2 * reach + 1], (0, 0), max(radius / 60, 0.8)
    )
    ground = float(np.median(near))
    peaks = np.argwhere((near >= cv2.dilate(near, np.ones((5, 5), np.uint8))) & (near > ground + least))
    for peak in peaks[np.argsort(np.linalg.norm(peaks - reach, axis=1))][:6]:
        top = float(near[tuple(peak)])
        labels = cv2.connectedComponents(np.asarray(near > (ground + top) / 2, np.uint8))[1]
        spot = np.argwhere(labels == labels[tuple(peak)])[:, ::-1]
        size, middle = math.sqrt(len(spot) / math.pi), spot.mean(axis=0) + corner
        if (
            _LEAST_SPOT < size / radius < LARGEST_SPOT
            and math.dist(middle, centre) < 0.05 * radius + 1.2 * size
        ):
            yield middle, size, top, ground


def _outline(image: Image, start: Start, room: float) -> tuple[Floats, float] | None:
    """Where the level is half way. One level serves all round, so a graded core needs no plateau."""
    centre, radius, inside, outside = start
    smooth = edges.as_image(cv2.GaussianBlur(image, (0, 0), min(max(radius / 25, 0.7), 2)))
    centres: Floats = centre[None]
    shapes: Floats = radius * np.eye(2)[None]
    for share, count in ((0.6, 48), (0.25, 4 * int(np.clip(1.6 * radius, 12, 200)))):
        steps = np.linspace(-1, 1, 41, dtype=np.float32) * np.float32(min(max(share * radius, 2), room))
        rays = Rays(smooth, centres, shapes, count, steps)
        offsets = crossings((rays.levels[0] - inside) / (outside - inside), steps, 0.5)
        fit = robust_fit(offsets[None] * rays.per_pixel, rays.basis, 0.02 / radius, flanks=count // 48)
        centres, shapes = moved_ellipses(centres, shapes, fit.terms)
    major, minor = np.linalg.svd(shapes[0], compute_uv=False)
    is_round = fit.scatter[0] < 0.04 + 0.1 / radius and major < 1.25 * minor and fit.kept.mean() > 0.55
    return (centres[0], float(major + minor) / 2) if is_round and np.isfinite(median(offsets)) else None


def find_core(image: Image, cladding: Rim, noise: float) -> tuple[Floats, float] | None:
    """Its centre and radius, if it can be seen and is round."""
    part, corner, level = _evenly_lit(image, cladding)
    centre, radius, contrast = (
        cladding.centre - corner,
        cladding.radius,
        abs(cladding.outside - cladding.inside),
    )
    faintest_spot = max(2.5 * noise / max(radius / 60, 0.8), 0.12 * contrast)
    for starts in (
        _disc(part, centre, radius, level, max(1.5 * noise, 0.04 * contrast)),
        _spots(part, centre, radius, faintest_spot),
    ):
        for start in starts:
            found = _outline(part, start, 0.97 * radius - start[1])
            if found is not None and math.dist(found[0], centre) < _FARTHEST * radius:
                return found[0] + corner, found[1]
    return None
