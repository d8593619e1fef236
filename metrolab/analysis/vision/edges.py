"""Grey levels across an edge, and where the edge lies in them."""

import math

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from metrolab.analysis.robust import MAD_TO_SIGMA, Floats, median

Image = NDArray[np.float32]

_ROW = 4096  # cv2.remap takes fewer than 32767 rows and columns
# Even a perfect edge is spread by its pixel, and again by interpolation.
LEAST_BLUR_PX = 0.6


def as_image(pixels: ArrayLike) -> Image:
    return np.ascontiguousarray(pixels, dtype=np.float32)


def noise_of(image: Image) -> float:
    """The standard deviation of a pixel, from differences that most edges do not reach."""
    rows = image[:: max(len(image) // 64, 1)]
    steps = np.abs(rows[:, 2:] - rows[:, :-2])
    return MAD_TO_SIGMA * float(np.median(steps)) / math.sqrt(2)


def sample(image: Image, x: Floats, y: Floats) -> Image:
    """Grey levels between pixels; NaN outside the picture. Bilinear, since OpenCV's cubic shifts an edge."""
    maps = np.zeros((2, (x.size // _ROW + 1) * _ROW), np.float32)
    maps[0, : x.size], maps[1, : x.size] = x.ravel(), y.ravel()
    np.nan_to_num(maps, copy=False, nan=-9, posinf=-9, neginf=-9)
    along, down = maps.reshape(2, -1, _ROW)
    levels = cv2.remap(image, along, down, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    levels[(along < 0) | (along > image.shape[1] - 1) | (down < 0) | (down > image.shape[0] - 1)] = np.nan
    return as_image(levels.ravel()[: x.size].reshape(x.shape))


def steps_across(reach: float, blur: float) -> Floats:
    """Where to sample on either side of an edge, in pixels."""
    count = min(max(math.ceil(reach / max(0.9, blur / 3)), 3), 40)
    return np.linspace(-reach, reach, 2 * count + 1, dtype=np.float32)


def profiles(image: Image, points: Floats, normals: Floats, steps: Floats) -> Image:
    """For each point (the last axis is x, y), the grey levels along its normal."""
    points, normals = points.astype(np.float32), normals.astype(np.float32)
    return sample(image, *(points[..., axis, None] + normals[..., axis, None] * steps for axis in (0, 1)))


def end_levels(levels: Floats) -> tuple[Floats, Floats]:
    """The grey level at the inner and the outer end of each profile."""
    count = max(levels.shape[-1] // 6, 1)
    mean = np.full(count, 1 / count, np.float32)
    return levels[..., :count] @ mean, levels[..., -count:] @ mean


def rising(levels: Floats, inside: Floats, outside: Floats) -> Floats:
    """Profiles scaled to run from 0 inside to 1 outside; NaN where there is no contrast."""
    contrast = np.where(outside == inside, np.nan, outside - inside).astype(np.float32)
    return (levels - inside.astype(np.float32)[..., None]) / contrast[..., None]


def rough_offsets(rise: Floats, steps: Floats) -> Floats:
    """How far out each edge lies, from the area under its profile: noisy, but right over the whole reach."""
    offsets: Floats = (0.5 - np.clip(rise, -0.2, 1.2)) @ np.full(len(steps), steps[1] - steps[0])
    return offsets


def blur_of(rise: Floats, steps: Floats) -> Floats:
    """The standard deviation of the blur along each outline, in pixels."""
    return np.fmax(
        math.sqrt(math.pi) * (steps[1] - steps[0]) * median(np.sum(rise * (1 - rise), -1)), LEAST_BLUR_PX
    )


def fine_offsets(rise: Floats, steps: Floats, blur: Floats) -> Floats:
    """How far out each edge lies, if within about its blur. Weighting by the edge's slope is least noisy.

    `rise` has the axes outline, profile, step.
    """
    weights = np.exp(-0.5 * (steps / blur[:, None]) ** 2).astype(np.float32)
    # The response to a shift comes from the outline's own profile, whatever shape that has.
    slopes = median((rise @ -np.gradient(weights, steps, axis=1)[..., None])[..., 0])
    slopes = slopes + weights[:, -1]
    offsets: Floats = ((0.5 - rise) @ weights[..., None])[..., 0] / np.where(slopes > 0, slopes, np.nan)[
        :, None
    ]
    return offsets
