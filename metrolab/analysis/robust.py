"""Linear fits along an outline that leave out the stretches which dust or a chip has spoiled.

Each works on many outlines at once: `values` has one row an outline, and NaN where nothing was found.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating]
Mask = NDArray[np.bool_]

MAD_TO_SIGMA = 1.4826
_FAR = 1e6
_TRIAL_POINTS = 48


@dataclass(frozen=True)
class RobustFit:
    terms: Floats
    kept: Mask
    residuals: Floats
    # The standard deviation of the residuals that were kept.
    scatter: Floats


def median(values: Floats) -> Floats:
    """Gives the median of `values` along their last axis, and passes over NaN.

    On many short rows it is far quicker than numpy's own.
    """
    ordered = np.sort(values, axis=-1)
    count = np.sum(~np.isnan(values), axis=-1, keepdims=True)
    low, high = (np.take_along_axis(ordered, np.maximum(at, 0), -1) for at in ((count - 1) // 2, count // 2))
    middle: Floats = (low[..., 0] + high[..., 0]) / 2
    return middle


def weighted_fit(values: Floats, basis: Floats, weights: Mask | Floats) -> Floats:
    count, size = basis.shape
    products = (basis[:, :, None] * basis[:, None, :]).reshape(count, -1)
    normal = (weights @ products).reshape(-1, size, size)
    # The tiny ridge lets an outline with nothing left give zeros, for its caller to refuse.
    normal = normal + np.diag(1e-10 * np.sum(basis**2, axis=0) + 1e-300)
    moments = (np.where(weights, values, 0) * weights) @ basis
    terms: Floats = np.linalg.solve(normal, moments[..., None])[..., 0]
    return terms


@cache
def _trial_subsets(count: int) -> Mask:
    """Ways to leave out one long stretch, or two short ones."""
    place = np.arange(count) / count

    def without(start: float, length: float) -> Mask:
        return np.asarray((place - start) % 1 >= length)

    one = [without(start / 16, 0.4) for start in range(16)]
    two = [
        without(a / 10, 0.2) & without(b / 10, 0.2) for a in range(10) for b in range(a + 3, min(a + 8, 10))
    ]
    return np.array([np.ones(count, bool), *one, *two])


@lru_cache(maxsize=64)
def _trial_solvers(packed: bytes, count: int) -> Floats:
    basis, subsets = np.frombuffer(packed).reshape(count, -1), _trial_subsets(count)[:, :, None]
    # One that leaves a term undetermined, such as a square without one side, would fit the rest too well.
    strengths = np.linalg.svd(subsets * np.linalg.qr(basis)[0], compute_uv=False)[:, -1]
    return np.linalg.pinv(subsets[strengths >= min(0.04, strengths[0])] * basis)


def _least_trimmed(values: Floats, basis: Floats) -> Floats:
    """A start that a large defect cannot pull, as it would pull least squares and so hide itself."""
    every = max(len(basis) // _TRIAL_POINTS, 1)
    values, basis = np.nan_to_num(values[:, ::every], nan=_FAR), basis[::every]
    solvers = _trial_solvers(basis.astype(float).tobytes(), len(basis))
    terms = (values @ solvers.reshape(-1, len(basis)).T).reshape(len(values), len(solvers), -1)
    misses = np.sort(np.abs(values[:, None] - terms @ basis.T).astype(np.float32), axis=-1)
    best = np.sum(misses[..., : (len(basis) + basis.shape[1] + 1) // 2 + 1] ** 2, axis=-1).argmin(axis=1)
    return np.asarray(terms[np.arange(len(values)), best])


def widened(spoiled: Mask, by: int) -> Mask:
    """A defect's blurred flanks are too faint to be seen, but still pull. The outline is closed."""
    wide = spoiled.copy()
    for shift in range(1, by + 1):
        wide |= np.roll(spoiled, shift, -1) | np.roll(spoiled, -shift, -1)
    return wide


def robust_fit(
    values: Floats,
    basis: Floats,
    floor: ArrayLike,
    *,
    flanks: int = 0,
    near: bool = False,
    beyond: float = 4.0,
) -> RobustFit:
    """`floor` is the least scatter believed. `near` says that the terms are known to be close to zero.

    A value is left out if it lies `beyond` so many standard deviations, and so are `flanks` on either side.
    """
    count, size = basis.shape
    residuals = values if near else values - _least_trimmed(values, basis) @ basis.T
    # Rousseeuw's correction: the best of many trials fits a small sample too well.
    scatter = MAD_TO_SIGMA * median(np.abs(residuals)) * (1 + 5 / max(count - size, 1))
    for _ in range(3):
        spoiled = ~(np.abs(residuals) <= beyond * np.fmax(scatter, floor)[:, None])
        kept = ~widened(spoiled, flanks)
        terms = weighted_fit(values, basis, kept)
        residuals = values - terms @ basis.T
        squares = np.sum(np.where(kept, residuals, 0) ** 2, axis=1)
        scatter = np.sqrt(squares / np.maximum(kept.sum(axis=1) - size, 1))
    return RobustFit(terms, kept, residuals, scatter)
