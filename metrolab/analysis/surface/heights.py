"""A height map, its least-squares plane, and a step in it."""

from dataclasses import dataclass, replace

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.analysis.robust import MAD_TO_SIGMA, Mask, median
from metrolab.errors import NotMeasurable
from metrolab.messages import Message


@dataclass(frozen=True, eq=False)
class HeightMap:
    """The heights of a surface on a regular grid, in µm.

    `z` has a row for each y and a column for each x, with NaN where the instrument measured nothing. A profile has one
    row. `pitch_x` and `pitch_y` are the distances between neighbouring points. `objective` is the objective's name, if
    the file gives one.
    """

    z: Array
    pitch_x: float
    pitch_y: float
    objective: str | None = None

    @property
    def x(self) -> Array:
        """The place of each column, from the first."""
        return np.arange(self.z.shape[1], dtype=float) * self.pitch_x

    @property
    def y(self) -> Array:
        """The place of each row, from the first."""
        return np.arange(self.z.shape[0], dtype=float) * self.pitch_y

    @property
    def measured(self) -> Mask:
        """Whether each point was measured."""
        return np.isfinite(self.z)

    @property
    def rms(self) -> float:
        """The root mean square of the heights about their mean."""
        return float(np.nanstd(self.z))

    @property
    def peak_to_valley(self) -> float:
        """The highest point minus the lowest."""
        return float(np.nanmax(self.z) - np.nanmin(self.z))


def levelled(heights: HeightMap, by: Mask | None = None) -> HeightMap:
    """Gives the map without its least-squares plane, which is fitted in height.

    `by` is True for the points to which the plane is fitted. By default these are all that were measured.
    """
    used = heights.measured if by is None else by
    if used.sum() < 4:
        raise NotMeasurable(Message("surface.nearly_all_unmeasured", "nearly all of it is unmeasured"))
    count, z = used.astype(float), np.where(used, heights.z, 0)
    x, y = (
        heights.x - heights.x @ count.sum(axis=0) / count.sum(),
        heights.y - heights.y @ count.sum(axis=1) / count.sum(),
    )
    normal = [[x**2 @ count.sum(axis=0), y @ count @ x], [y @ count @ x, y**2 @ count.sum(axis=1)]]
    along, down = np.linalg.lstsq(normal, [x @ z.sum(axis=0), y @ z.sum(axis=1)], rcond=None)[0]
    return replace(heights, z=heights.z - z.sum() / count.sum() - along * x - down * y[:, None])


def step_height(heights: HeightMap) -> float | None:
    """Gives the height between two parallel plateaus in µm, or None unless the map plainly has two."""
    z = heights.z[:: len(heights.z) // 300 + 1, :: heights.z.shape[1] // 300 + 1]
    if min(z.shape) < 8 or np.isfinite(z).mean() < 0.3:
        return None
    rows, columns = np.nonzero(np.isfinite(z))
    # The median slope is that of the plateaus. A plane through both would lean toward the step.
    slopes = [np.nan_to_num(median(np.diff(z, axis=axis).ravel())) for axis in (0, 1)]
    levels = z[rows, columns] - slopes[0] * rows - slopes[1] * columns
    upper, kept = levels > np.percentile(levels, [2, 98]).mean(), np.ones(len(levels), bool)
    for _ in range(8):
        if not 0.03 < upper.mean() < 0.97:
            return None
        design = np.column_stack([upper, np.ones(len(upper)), rows, columns])
        terms = np.linalg.lstsq(design[kept], z[rows, columns][kept], rcond=None)[0]
        levels = z[rows, columns] - design[:, 1:] @ terms[1:]
        upper = levels > terms[0] / 2
        misses = np.abs(levels - upper * terms[0])
        scatter = MAD_TO_SIGMA * float(np.median(misses))
        kept = misses <= 3.5 * scatter + 1e-9
    return float(terms[0]) if terms[0] > 10 * scatter and kept.mean() > 0.8 else None
