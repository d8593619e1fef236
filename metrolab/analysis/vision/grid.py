"""A grid as it is reported: rows and columns from the top left, and the places that hold no feature."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from metrolab.analysis.robust import Floats, Mask
from metrolab.analysis.vision.edges import Image
from metrolab.analysis.vision.lattice import Indices, Lattice


@dataclass(frozen=True)
class Feature:
    row: int
    column: int
    x_px: float
    y_px: float
    # The share of its outline, or of its surroundings, that was left out as spoiled.
    rejected_fraction: float
    diameter_px: float | None = None


@dataclass(frozen=True)
class Gap:
    row: int
    column: int
    reason: str
    expected_x_px: float
    expected_y_px: float


@dataclass(frozen=True)
class Grid:
    rows: int
    columns: int
    # At the middle of the grid: the mean of the two pitches, and the direction of the rows.
    pitch_px: float
    angle_deg: float
    features: list[Feature]
    missing: list[Gap]


def clearance(image: Image, points: Floats) -> Floats:
    """How far inside the picture each point is."""
    return np.asarray(np.minimum(points, np.array(image.shape[::-1]) - 1 - points).min(axis=1))


def _box(low: Indices, high: Indices) -> Indices:
    return np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1].reshape(2, -1).T


def _middle_steps(lattice: Lattice) -> Floats:
    return np.asarray(lattice.predict(np.rint(np.median(lattice.cells, axis=0)).astype(np.intp)[None])[1][0])


def _along_its_sides(lattice: Lattice) -> Lattice:
    """From far to one side, a diagonal can be the shorter step. The plate's own sides then tell."""
    steps = _middle_steps(lattice)
    if abs(steps[0] @ steps[1]) < 0.15 * np.linalg.norm(steps, axis=1).prod():
        return lattice
    shears = [[[1, 0], [0, 1]], [[1, 1], [0, 1]], [[1, -1], [0, 1]], [[1, 0], [1, 1]], [[1, 0], [-1, 1]]]
    cells = min((lattice.cells @ shear for shear in shears), key=lambda c: (np.ptp(c, axis=0) + 1).prod())
    filled = len(lattice) > 0.8 * (np.ptp(cells, axis=0) + 1).prod()
    return Lattice(cells, lattice.points, lattice.members) if filled else lattice


def _upright(lattice: Lattice) -> Lattice:
    steps = _middle_steps(lattice)
    level = np.abs(steps[:, 0]) / np.linalg.norm(steps, axis=1)
    order = [0, 1] if level[0] >= level[1] else [1, 0]
    cells = lattice.cells[:, order] * np.where(np.diag(steps[order]) < 0, -1, 1)
    return Lattice(cells, lattice.points, lattice.members)


def _without_islands(lattice: Lattice) -> Lattice:
    """Leaves out a few points that lie apart from the grid, and beyond its bounds."""
    places = tuple((lattice.cells - lattice.cells.min(axis=0)).T)
    occupied = np.zeros(np.ptp(lattice.cells, axis=0) + 1, np.uint8)
    occupied[places] = 1
    groups = cv2.connectedComponents(occupied)[1][places]
    sizes = np.bincount(groups)[groups]
    main = lattice.cells[sizes >= min(4, sizes.max())]
    return lattice[np.all((lattice.cells >= main.min(axis=0)) & (lattice.cells <= main.max(axis=0)), axis=1)]


def _without_strays(lattice: Lattice, in_view: Callable[[Floats], Mask]) -> Lattice:
    """A speck that happens to lie in step with the grid, but outside it, must not add a row."""
    while True:
        low, high = lattice.cells.min(axis=0), lattice.cells.max(axis=0)
        box = _box(low, high)
        for axis, end in ((0, low[0]), (0, high[0]), (1, low[1]), (1, high[1])):
            there = lattice.cells[:, axis] == end
            line = box[box[:, axis] == end]
            if there.sum() <= 2 and len(lattice) - there.sum() >= 4:
                expected, _, beside = lattice[~there].predict(line)
                # Only places next to the grid count, for a round plate or a round field of view.
                close = np.abs(lattice[~there].cells[beside] - line).max(axis=1) <= 1
                if np.sum(in_view(expected) & close) >= 4 * there.sum() or not close.any():
                    lattice = lattice[~there]
                    break
        else:
            return lattice


def numbered(
    lattice: Lattice, image: Image, margin: float, rejected: Floats, diameters: Floats | None = None
) -> Grid:
    """A feature needs `margin` pixels to the picture's edge. The last two arrays are indexed by member."""
    lattice = _upright(_along_its_sides(lattice))
    lattice = _without_strays(_without_islands(lattice), lambda points: clearance(image, points) > margin)
    lattice = lattice[np.lexsort(lattice.cells.T)]
    low, high = lattice.cells.min(axis=0), lattice.cells.max(axis=0)
    features = [
        Feature(row, column, x, y, float(rejected[i]), None if diameters is None else float(diameters[i]))
        for (column, row), (x, y), i in zip(
            (lattice.cells - low + 1).tolist(), lattice.points.tolist(), lattice.members, strict=True
        )
    ]
    missing = []
    if len(vacant := lattice.vacant(_box(low, high))):
        vacant = vacant[np.lexsort(vacant.T)]
        expected = lattice.predict(vacant)[0]
        missing = [
            Gap(row, column, "absent or damaged" if room > margin else "cut off", x, y)
            for (column, row), (x, y), room in zip(
                (vacant - low + 1).tolist(), expected.tolist(), clearance(image, expected), strict=True
            )
            if room > -margin
        ]
    steps, (columns, rows) = _middle_steps(lattice), (high - low + 1).tolist()
    angle = float(np.degrees(np.arctan2(steps[0, 1], steps[0, 0])))
    return Grid(rows, columns, float(np.linalg.norm(steps, axis=1).mean()), angle, features, missing)
