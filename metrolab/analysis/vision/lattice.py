"""Numbering the points of a grid of unknown size, seen in perspective, with strays and gaps."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, product

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from metrolab.analysis.robust import Floats, Mask

Indices = NDArray[np.intp]
# Whether points could be of one grid with others, which lie an odd or an even number of steps away.
Alike = Callable[[Indices, Indices, Mask], Mask]

# Shares of the pitch.
_SEED_WITHIN, WITHIN, _TYPICALLY_WITHIN = 0.17, 0.3, 0.06
_FLAWLESS = 19  # a seed that explains twelve neighbours, and has all eight round it
_SEEDS, _ATTEMPTS, _WIDEST_GAP = 12, 4, 3


def _ring(reach: int) -> Indices:
    return np.array([step for step in product(range(-reach, reach + 1), repeat=2) if any(step)])


def _keys(cells: Indices) -> Indices:
    return cells[..., 0] * 2**24 + cells[..., 1]


@dataclass(frozen=True)
class Lattice:
    # For each member: its (column, row), where it lies, and which of the given points it is.
    cells: Indices
    points: Floats
    members: Indices

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, which: Mask | Indices) -> "Lattice":
        return Lattice(self.cells[which], self.points[which], self.members[which])

    def plus(self, cells: Indices, points: Floats, members: Indices) -> "Lattice":
        return Lattice(
            np.vstack([self.cells, cells]), np.vstack([self.points, points]), np.append(self.members, members)
        )

    def vacant(self, cells: Indices) -> Indices:
        """Those of these cells that have no member, once each."""
        keys, first = np.unique(_keys(cells), return_index=True)
        return np.asarray(cells[first[~np.isin(keys, _keys(self.cells))]])

    def around(self, reach: int) -> Indices:
        return self.vacant((self.cells[:, None] + _ring(reach)).reshape(-1, 2))

    def _perspective(self) -> Callable[[Floats], Floats]:
        every = max(len(self) // 150, 1) | 1
        cells, points = self.cells[::every].astype(float), self.points[::every]
        matrix = cv2.findHomography(cells, points)[0] if len(cells) >= 6 else None
        if matrix is None:
            flat = np.linalg.lstsq(
                np.column_stack([self.cells, np.ones(len(self))]), self.points, rcond=None
            )[0]
            matrix = np.vstack([flat.T, [0, 0, 1]])
        return lambda at: np.asarray(cv2.perspectiveTransform(at.reshape(1, -1, 2), matrix), float).reshape(
            at.shape
        )

    def predict(self, cells: Indices, *, others: bool = False) -> tuple[Floats, Floats, Indices]:
        """Where cells should lie, the two steps of the grid there (as rows), and the nearest member.

        One perspective serves for the whole grid, and the nearest members correct it for the lens.
        With `others`, a member's place is predicted without it.
        """
        project, at = self._perspective(), cells.astype(float)
        distances, near = (
            x[:, others:] for x in cKDTree(self.cells).query(cells, min(10 + others, len(self)))
        )
        design = np.concatenate([np.ones((*near.shape, 1)), self.cells[near] - at[:, None]], axis=2)
        weighted = design.transpose(0, 2, 1) / (0.5 + distances[:, None] ** 2)
        misses = self.points[near] - project(self.cells[near].astype(float))
        local = np.linalg.solve(weighted @ design + np.diag([0, 0.1, 0.1]), weighted @ misses)
        steps = project(at[:, None] + np.eye(2) / 2) - project(at[:, None] - np.eye(2) / 2) + local[:, 1:]
        return project(at) + local[:, 0], steps, near[:, 0]


def in_steps(offsets: Floats, steps: Floats) -> Floats:
    """Each offset as multiples of its two steps."""
    (a, b), (c, d) = steps[..., 0, :].T, steps[..., 1, :].T
    x, y = offsets.T
    with np.errstate(all="ignore"):
        return np.asarray((np.array([x * d - y * c, y * a - x * b]) / (a * d - b * c)).T)


def _seed_at(points: Floats, tree: cKDTree, centre: int, alike: Alike) -> tuple[float, Lattice] | None:
    """The best small grid about one point: it explains most neighbours, and leaves the fewest gaps."""
    near = tree.query(points[centre], min(21, len(points)))[1][1:]
    offsets, here = points[near] - points[centre], np.full(len(near), centre)
    fits = np.array([alike(near, here, np.full(len(near), odd)) for odd in (False, True)])
    best = None
    for pair in combinations(np.flatnonzero(fits[1])[:6], 2):
        steps = offsets[list(pair)]
        lengths = np.linalg.norm(steps, axis=1)
        if abs(np.linalg.det(steps)) <= 0.5 * lengths.prod():
            continue
        exact = in_steps(offsets, steps)
        cells = np.rint(exact).astype(np.intp)
        reach = np.abs(cells).max(axis=1)
        on = np.abs(exact - cells).max(axis=1) < _SEED_WITHIN * np.minimum(reach, 1.5)
        on &= fits[cells.sum(axis=1) % 2, np.arange(len(near))]
        inner = np.flatnonzero(on & (reach == 1))
        inner = inner[np.unique(_keys(cells[inner]), return_index=True)[1]]
        score = on[:12].sum() + len(inner) - 0.5 * lengths.sum() / np.linalg.norm(offsets[-1])
        if len(inner) >= 3 and (best is None or score > best[0]):
            members = np.append(centre, near[inner])
            best = score, Lattice(np.vstack([[0, 0], cells[inner]]), points[members], members)
    return best


def _grow(lattice: Lattice, points: Floats, tree: cKDTree, alike: Alike) -> Lattice:
    newest, reach = lattice.cells, 1
    while reach <= _WIDEST_GAP and len(lattice) < len(points):
        cells = lattice.vacant((newest[:, None] + _ring(reach)).reshape(-1, 2))
        taken = np.zeros(0, np.intp)
        if len(cells):
            expected, steps, beside = lattice.predict(cells)
            found = tree.query(np.nan_to_num(expected))[1]
            misses = np.linalg.norm(in_steps(points[found] - expected, steps), axis=1)
            odd = (cells - lattice.cells[beside]).sum(axis=1) % 2 == 1
            good = (misses < (WITHIN if reach == 1 else _SEED_WITHIN)) & ~np.isin(found, lattice.members)
            taken = np.flatnonzero(good & alike(found, lattice.members[beside], odd))
            taken = taken[np.unique(found[taken], return_index=True)[1]]
        if len(taken):
            lattice = lattice.plus(cells[taken], points[found[taken]], found[taken])
            newest, reach = cells[taken], 1
        else:
            newest, reach = lattice.cells, reach + (len(newest) == len(lattice))
    return lattice


def _is_a_grid(lattice: Lattice) -> bool:
    """Enough scattered points always fall near some grid, but not this near, nor side by side."""
    keys = _keys(lattice.cells)
    paired = [
        np.isin(_keys(lattice.cells[:, None] + np.array([step, -step], np.intp)), keys).any(axis=1).mean()
        for step in np.eye(2, dtype=np.intp)
    ]
    expected, steps, _ = lattice.predict(lattice.cells, others=True)
    misses = np.linalg.norm(in_steps(lattice.points - expected, steps), axis=1)
    return bool(min(paired) >= 0.3 and np.median(misses) < _TYPICALLY_WITHIN)


def find_lattice(points: Floats, alike: Alike, seeds: Indices) -> Lattice | None:
    """The largest grid that holds one of the `seeds`. A very small one must hold nearly all of them."""
    if len(points) < 4:
        return None
    tree, best, left = cKDTree(points), None, seeds
    for attempt in range(_ATTEMPTS):
        if len(left) < 4 or (best is not None and len(left) < len(best) / 4):
            break
        inward = left[np.argsort(np.linalg.norm(points[left] - np.median(points[left], axis=0), axis=1))]
        # At first from the middle; if that fails, from all over.
        tried = inward[:: max(len(inward) // _SEEDS, 1) if attempt else 1][:_SEEDS]
        starts: list[tuple[float, Lattice]] = []
        for centre in tried:
            starts += filter(None, [_seed_at(points, tree, centre, alike)])
            if starts and starts[-1][0] > _FLAWLESS:
                break
        if starts:
            grown = _grow(max(starts, key=lambda start: start[0])[1], points, tree, alike)
            enough = len(grown) >= 9 or len(grown) >= 0.8 * len(seeds)
            if enough and _is_a_grid(grown):
                best = grown if best is None or len(grown) > len(best) else best
                tried = np.append(tried, grown.members)
        left = np.setdiff1d(left, tried)
    return best
