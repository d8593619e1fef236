"""A first look: the roughly elliptical patches of a picture, whatever their size and the light."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from metrolab.analysis.robust import Floats
from metrolab.analysis.vision.edges import Image, noise_of

_TILE_PX = 16
_LEAST_AREA_PX = 7
_LEAST_FULLNESS = 0.9
_MOST_BLOBS = 500_000


@dataclass(frozen=True)
class Blobs:
    centres: Floats
    # Each 2 × 2 matrix takes the unit circle to the outline.
    shapes: Floats
    dark: NDArray[np.bool_]

    @property
    def radii(self) -> Floats:
        return radii_of(self.shapes)

    def __getitem__(self, which: NDArray[np.bool_] | NDArray[np.intp]) -> "Blobs":
        return Blobs(self.centres[which], self.shapes[which], self.dark[which])


def radii_of(shapes: Floats) -> Floats:
    """The radius of the circle of equal area."""
    return np.asarray(
        np.sqrt(np.abs(shapes[..., 0, 0] * shapes[..., 1, 1] - shapes[..., 0, 1] * shapes[..., 1, 0]))
    )


def _thresholds(smooth: Image, noise: float) -> Image:
    """For each tile, the level half way between the light and the dark that are nearest to it."""
    tile, near = np.ones((_TILE_PX, _TILE_PX), np.uint8), np.ones((3, 3), np.uint8)
    middle = (slice(min(_TILE_PX // 2, min(smooth.shape) - 1), None, _TILE_PX),) * 2
    pyramid = [(cv2.erode(smooth, tile)[middle], cv2.dilate(smooth, tile)[middle])]
    while max(pyramid[-1][0].shape) > 1:
        low, high = pyramid[-1]
        pyramid.append((cv2.erode(low, near)[::2, ::2], cv2.dilate(high, near)[::2, ::2]))
    low, high = pyramid[-1]
    for tile_low, tile_high in reversed(pyramid):
        size = tile_low.shape[::-1]
        low, high = cv2.resize(low, size), cv2.resize(high, size)
        near_low, near_high = cv2.erode(tile_low, near), cv2.dilate(tile_high, near)
        # Where there is no edge nearby, as inside a large dot, the wider view stands.
        has_edge = near_high - near_low > np.maximum(0.4 * (high - low), 5 * noise)
        low, high = np.where(has_edge, near_low, low), np.where(has_edge, near_high, high)
    return np.asarray((low + high) / 2, np.float32)


def find_blobs(image: Image) -> Blobs:
    """Dark and light ones, apart from those that touch the picture's edge."""
    height, width = image.shape
    smooth = np.asarray(cv2.GaussianBlur(image, (5, 5), 0.9), np.float32)
    light = cv2.compare(smooth, cv2.resize(_thresholds(smooth, noise_of(image)), (width, height)), cv2.CMP_GT)
    found = []
    for contour in cv2.findContours(light, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0][:_MOST_BLOBS]:
        signed_area = cv2.contourArea(contour, oriented=True)
        if (area := abs(signed_area)) < _LEAST_AREA_PX:
            continue
        left, top, wide, high = cv2.boundingRect(contour)
        if left == 0 or top == 0 or left + wide == width or top + high == height:
            continue
        m = cv2.moments(contour)
        xx, xy, yy = m["mu20"] / area, m["mu11"] / area, m["mu02"] / area
        root = math.sqrt(max(xx * yy - xy**2, 1e-12))
        if area >= _LEAST_FULLNESS * 4 * math.pi * root and xx + yy < 4.3 * root:
            # A hole runs the other way round. Either contour goes through the light side's pixels.
            dark = signed_area > 0
            scale = (
                2
                / math.sqrt(xx + yy + 2 * root)
                * (1 + (-0.45 if dark else 0.45) / math.sqrt(area / math.pi))
            )
            shape = [scale * (xx + root), scale * xy, scale * xy, scale * (yy + root)]
            found.append([m["m10"] / area, m["m01"] / area, *shape, dark])
    table = np.array(found).reshape(-1, 7)
    return Blobs(table[:, :2], table[:, 2:6].reshape(-1, 2, 2), table[:, 6] > 0)
