"""Pictures of grids and fibres with known geometry, for tests and benchmarks.

Dots are drawn finely, blurred and then binned, so they share no formula with the code that measures them.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class GridScene:
    """Lengths in pixels. The defaults are the scene of the published figures."""

    width: int = 2448
    height: int = 2048
    rows: int = 20
    columns: int = 20
    pitch: float = 90.37
    angle_deg: float = 1.7
    diameter: float = 30.0
    blur: float = 1.0
    feature_level: float = 40.0
    ground_level: float = 200.0
    noise: float = 1.6
    # The light changes by this share across the width.
    gradient: float = 0.2
    shift: tuple[float, float] = (0.0, 0.0)
    # (row, column), from 1.
    absent: Collection[tuple[int, int]] = ()
    # (x, y, radius), as dark as a feature.
    specks: Sequence[tuple[float, float, float]] = ()

    @property
    def _axes(self) -> Array:
        angle = math.radians(self.angle_deg)
        return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])

    def centres(self) -> Array:
        """Indexed by row and column from 0; the last axis is x, y."""
        row, column = np.mgrid[: self.rows, : self.columns]
        steps = np.stack([column - (self.columns - 1) / 2, row - (self.rows - 1) / 2], axis=2)
        middle = (np.array([self.width, self.height]) - 1) / 2 + self.shift
        return np.asarray(middle + self.pitch * steps @ self._axes)

    def _add_disc(self, cover: Array, x: float, y: float, radius: float) -> None:
        from scipy.ndimage import gaussian_filter

        fine, reach = 5, math.ceil(radius + 5 * self.blur + 2)
        left, top, size = round(x) - reach, round(y) - reach, 2 * reach + 1
        places = (np.arange(size * fine) + 0.5) / fine - 0.5
        distance = np.hypot(left + places - x, top + places[:, None] - y)
        disc = gaussian_filter(np.clip((radius - distance) * fine + 0.5, 0, 1), self.blur * fine)
        disc = disc.reshape(size, fine, size, fine).mean(axis=(1, 3))[max(-top, 0) :, max(-left, 0) :]
        patch = cover[max(top, 0) : max(top + size, 0), max(left, 0) : max(left + size, 0)]
        patch += disc[: len(patch), : patch.shape[1]] * (1 - patch)

    def dot_cover(self) -> Array:
        """The share of each pixel that is a feature."""
        cover = np.zeros((self.height, self.width))
        for row, centres in enumerate(self.centres(), 1):
            for column, (x, y) in enumerate(centres, 1):
                if (row, column) not in self.absent:
                    self._add_disc(cover, x, y, self.diameter / 2)
        return cover

    def checker_cover(self) -> Array:
        """A board whose inner corners are the centres."""
        from scipy.special import ndtr

        def step(pitches: Array) -> Array:
            """A blurred edge, averaged over a pixel."""
            far, near = ((pitches * self.pitch + side) / self.blur for side in (0.5, -0.5))
            bells = (np.exp(-(far**2) / 2) - np.exp(-(near**2) / 2)) / math.sqrt(math.tau)
            return np.asarray(self.blur * (far * ndtr(far) - near * ndtr(near) + bells))

        first = self.centres()[0, 0]
        x, y = np.arange(self.width) - first[0], (np.arange(self.height) - first[1])[:, None]
        stripes, boards = [], []
        for (a, b), count in zip(self._axes, (self.columns, self.rows), strict=True):
            along = (a * x + b * y) / self.pitch
            edge = np.clip(np.rint(along), 0, count - 1)
            boards.append(step(along + 1) - step(along - count))
            stripes.append((2 * step(along - edge) - 1) * (-1) ** edge * boards[-1])
        return np.asarray((boards[0] * boards[1] + stripes[0] * stripes[1]) / 2)

    def picture(self, cover: Array, seed: int = 0) -> NDArray[np.uint8]:
        cover = cover.copy()
        for speck in self.specks:
            self._add_disc(cover, *speck)
        levels = self.ground_level + (self.feature_level - self.ground_level) * cover
        return _exposed(levels, self.gradient, self.noise, seed)


@dataclass(frozen=True)
class FibreScene:
    """Lengths in pixels. The defaults are the scene of the published figures, without its chips."""

    size: int = 1024
    diameter: float = 800.0
    non_circularity_percent: float = 0.0
    major_axis_deg: float = 30.0
    shift: tuple[float, float] = (0.0, 0.0)
    blur: float = 1.5
    ground_level: float = 40.0
    cladding_level: float = 200.0
    core_level: float = 245.0
    core_diameter: float = 56.0
    core_offset: tuple[float, float] = (2.0, -1.5)
    noise: float = 1.6
    gradient: float = 0.0
    # Half-sine notches: (direction, width, both in degrees; depth).
    chips: Sequence[tuple[float, float, float]] = ()
    # The width of a dark line just inside the edge.
    rim: float = 0.0

    @property
    def centre(self) -> Array:
        return np.add(self.shift, (self.size - 1) / 2)

    def levels(self) -> Array:
        from scipy.ndimage import gaussian_filter

        fine = 2
        along = (np.arange(self.size * fine) + 0.5) / fine - 0.5
        places = along - self.centre[0] + 1j * (along[:, None] - self.centre[1])
        angles, oval = np.degrees(np.angle(places)), self.non_circularity_percent / 200
        turned = np.radians(angles - self.major_axis_deg)
        edge = self.diameter / 2 / np.hypot(np.cos(turned) / (1 + oval), np.sin(turned) / (1 - oval))
        for direction, width, depth in self.chips:
            off = ((angles - direction + 180) % 360 - 180) / width
            edge -= depth * np.cos(math.pi * off) * (np.abs(off) < 0.5)

        def within(distance: Array) -> Array:
            return np.clip(distance * fine + 0.5, 0, 1)

        inward = edge - np.abs(places)
        levels = self.ground_level * (1 - within(inward)) + self.cladding_level * within(inward - self.rim)
        core = within(self.core_diameter / 2 - np.abs(places - complex(*self.core_offset)))
        levels = gaussian_filter(levels + (self.core_level - self.cladding_level) * core, self.blur * fine)
        return levels.reshape(self.size, fine, self.size, fine).mean(axis=(1, 3))

    def picture(self, seed: int = 0) -> NDArray[np.uint8]:
        return _exposed(self.levels(), self.gradient, self.noise, seed)


def _exposed(levels: Array, gradient: float, noise: float, seed: int) -> NDArray[np.uint8]:
    levels = levels * (1 + gradient * np.linspace(-0.5, 0.5, levels.shape[1]))
    levels += np.random.default_rng(seed).normal(0, noise, levels.shape)
    return np.clip(np.rint(levels), 0, 255).astype(np.uint8)
