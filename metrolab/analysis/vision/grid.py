"""A grid as it is reported: rows and columns from the top left, and the places that hold no feature."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy.spatial import cKDTree

from metrolab.analysis.robust import Floats, Mask
from metrolab.analysis.vision.edges import Image
from metrolab.analysis.vision.lattice import Indices, Lattice, in_steps

# With more than this share left out, what remains may be the edge of a scratch.
DOUBTFUL = 0.25


@dataclass(frozen=True)
class Feature:
    """One dot or corner of a grid. A corner has no diameter."""

    row: int
    column: int
    x_px: float
    y_px: float
    # The share of its outline, or of its surroundings, that was left out as spoiled.
    rejected_fraction: float
    diameter_px: float | None = None


# Why a grid has a gap. These are values in the JSON of `metrolab measure`.
ABSENT, CUT_OFF = "absent or damaged", "cut off"  # no message


@dataclass(frozen=True)
class Gap:
    """A place in a grid at which no sound feature was found."""

    row: int
    column: int
    reason: str
    expected_x_px: float
    expected_y_px: float

    @property
    def is_cut_off(self) -> bool:
        """Whether the feature would touch the edge of the picture. Otherwise it is absent or damaged."""
        return self.reason == CUT_OFF


@dataclass(frozen=True)
class Grid:
    """A grid of features, in pixels. Its `rows` and `columns` are numbered from 1, from the top left.

    `pitch_px` is the mean of its two pitches and `angle_deg` the direction of its rows, both at its middle.
    Each of the `features` has its `row`, `column`, `x_px`, `y_px` and `diameter_px`, and the `rejected_fraction` of its
    outline that was left out as spoiled. Each of the `missing` has its `row`, `column`, `expected_x_px` and
    `expected_y_px`, and says whether it `is_cut_off` by the edge of the picture.
    """

    rows: int
    columns: int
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


def _by_shortest_steps(lattice: Lattice) -> Lattice:
    """Beside a gap, the grid may have been followed along a diagonal."""
    for _ in range(8):
        steps = _middle_steps(lattice)
        short, long = np.argsort(np.linalg.norm(steps, axis=1))
        if not (surplus := round(float(steps[0] @ steps[1] / (steps[short] @ steps[short])))):
            break
        cells = lattice.cells.copy()
        cells[:, short] += surplus * cells[:, long]
        lattice = Lattice(cells, lattice.points, lattice.members)
    return lattice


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


def _body(lattice: Lattice) -> Mask:
    """The members within the grid's plain bounds: not those of an island, nor of a nearly empty outer line."""
    cells = lattice.cells - lattice.cells.min(axis=0)
    occupied = np.zeros(cells.max(axis=0) + 1, np.uint8)
    occupied[tuple(cells.T)] = 1
    groups = cv2.connectedComponents(occupied)[1][tuple(cells.T)]
    sizes = np.bincount(groups)[groups]
    main = cells[sizes >= min(4, sizes.max())]
    inside = np.ones(len(cells), bool)
    for axis in (0, 1):
        counts = np.bincount(main[:, axis])
        full = np.flatnonzero(counts > min(2, counts.max() / 4))
        inside &= (cells[:, axis] >= full[0]) & (cells[:, axis] <= full[-1])
    return inside


def _without_strays(lattice: Lattice, diameters: Floats | None) -> Lattice:
    """A speck beside the grid must not add a row. Out there, a feature has to be in its exact place and size."""
    inside = _body(lattice)
    if inside.all() or inside.sum() < 4:
        return lattice
    body = lattice[inside]
    expected, steps, _ = body.predict(body.cells, others=True)
    usual = np.median(np.linalg.norm(in_steps(body.points - expected, steps), axis=1))
    expected, steps, beside = body.predict(lattice.cells)
    exact = np.linalg.norm(in_steps(lattice.points - expected, steps), axis=1) < 0.02 + 6 * usual
    if diameters is not None:
        exact &= np.abs(diameters[lattice.members] / diameters[body.members[beside]] - 1) < 0.1
    return lattice[inside | exact]


def _without_the_spoiled(lattice: Lattice, rejected: Floats, diameters: Floats | None) -> Lattice:
    """A feature may be out of place, and it may be dirty or of an odd size. One that is both has been pulled."""
    if len(lattice) < 9:
        return lattice
    doubtful = rejected[lattice.members] > DOUBTFUL
    if diameters is not None:
        sizes = diameters[lattice.members]
        near = cKDTree(lattice.cells).query(lattice.cells, 9)[1]
        odd = np.abs(sizes / np.median(sizes[near], axis=1) - 1)
        doubtful |= odd > 0.02 + 6 * np.median(odd)
    if not doubtful.any() or doubtful.mean() > 0.5:
        return lattice
    clean = lattice[~doubtful]
    usual = np.median(np.linalg.norm(clean.points - clean.predict(clean.cells, others=True)[0], axis=1))
    misses = np.linalg.norm(lattice.points - clean.predict(lattice.cells)[0], axis=1)
    return lattice[~doubtful | (misses < 0.1 + 8 * usual)]


def numbered(
    lattice: Lattice, image: Image, margin: float, rejected: Floats, diameters: Floats | None = None
) -> Grid:
    """A feature needs `margin` pixels to the picture's edge. The last two arrays are indexed by member."""
    lattice = _upright(_along_its_sides(_by_shortest_steps(lattice)))
    lattice = _without_strays(lattice, diameters)
    low, high = lattice.cells.min(axis=0), lattice.cells.max(axis=0)
    lattice = _without_the_spoiled(lattice[np.lexsort(lattice.cells.T)], rejected, diameters)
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
            Gap(row, column, ABSENT if room > margin else CUT_OFF, x, y)
            for (column, row), (x, y), room in zip(
                (vacant - low + 1).tolist(), expected.tolist(), clearance(image, expected), strict=True
            )
            if room > -margin
        ]
    steps, (columns, rows) = _middle_steps(lattice), (high - low + 1).tolist()
    angle = float(np.degrees(np.arctan2(steps[0, 1], steps[0, 0])))
    return Grid(rows, columns, float(np.linalg.norm(steps, axis=1).mean()), angle, features, missing)
