"""The spans of a chrome mask: an annulus, or an array of dots or lines. Lengths are in pixels."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from metrolab.extend import Message, NotMeasurable
from metrolab.extend.geometry import Array
from metrolab.extend.pictures import Pixels
from metrolab.extend.vision import find_annulus, find_dots, find_marks, require_unsaturated
from metrolab_procedures.fibre.job import FibreSettings

MaskPattern = Literal["annulus", "dots", "lines"]

MOST_ASKEW_DEG = 20.0


@dataclass(frozen=True)
class Spans:
    """The distances between the outermost features, along the mask's own axes. A line mask may show only one."""

    x: float | None
    y: float | None
    # How far the mask's x axis is turned from the camera's.
    angle_deg: float = 0.0
    # From each feature of an array to the next.
    intervals_x: tuple[float, ...] = ()
    intervals_y: tuple[float, ...] = ()


def _annulus(pixels: Pixels, settings: FibreSettings) -> Spans:
    """Gives the mean of the two edges, in which etching and the edge criterion cancel."""
    rims = find_annulus(pixels, **settings.edge_rule)
    x, y = np.mean([2 / np.linalg.norm(np.linalg.inv(rim.shape), axis=0) for rim in rims], axis=0)
    return Spans(float(x), float(y))


def _steps_of(centres: Array) -> tuple[Array, Array]:
    """Gives the mean vector from the first column to the last, and the length from each column to the next."""
    whole = centres[np.isfinite(centres).all(axis=(1, 2))]
    if len(whole) < len(centres) / 2:
        raise NotMeasurable(
            Message("fibre.mask_dots_missing", "too many of the mask's dots are missing, dirty or cut off")
        )
    return (whole[:, -1] - whole[:, 0]).mean(axis=0), np.linalg.norm(
        np.diff(whole, axis=1).mean(axis=0), axis=1
    )


def _dots(pixels: Pixels) -> Spans:
    grid = find_dots(pixels)
    if any(gap.is_cut_off for gap in grid.missing):
        raise NotMeasurable(Message("fibre.mask_cut_off", "the mask is cut off by the edge of the picture"))
    centres = np.full((grid.rows, grid.columns, 2), np.nan)
    for dot in grid.features:
        centres[dot.row - 1, dot.column - 1] = dot.x_px, dot.y_px
    (x, intervals_x), (y, intervals_y) = _steps_of(centres), _steps_of(centres.transpose(1, 0, 2))
    angle = math.degrees(math.atan2(x[1], x[0]) + math.atan2(-y[0], y[1])) / 2
    return Spans(
        math.hypot(*x), math.hypot(*y), angle, tuple(intervals_x.tolist()), tuple(intervals_y.tolist())
    )


def _lines(pixels: Pixels) -> Spans:
    found, problem = {}, None
    for toward in (0, 90):
        try:
            found[toward] = find_marks(pixels, toward_deg=toward)
        except NotMeasurable as error:
            problem = error
    # The ends of one set of lines can pass for a few lines of another.
    most = max((len(marks.numbers) for marks in found.values()), default=0)
    found = {toward: marks for toward, marks in found.items() if len(marks.numbers) > 0.6 * most}
    if not found:
        raise NotMeasurable(str(problem))
    spans: dict[int, float] = {}
    intervals: dict[int, tuple[float, ...]] = {}
    for toward, marks in found.items():
        # At just under 180°, the scale is followed from right to left.
        order = -1 if marks.angle_deg - toward > 90 else 1
        steps = np.repeat(np.diff(marks.means) / np.diff(marks.numbers), np.diff(marks.numbers))
        steps[np.repeat(np.diff(marks.numbers) > 1, np.diff(marks.numbers))] = np.nan
        spans[toward], intervals[toward] = float(np.ptp(marks.means)), tuple(steps[::order].tolist())
    angle = np.mean([math.remainder(marks.angle_deg - toward, 180) for toward, marks in found.items()])
    return Spans(spans.get(0), spans.get(90), float(angle), intervals.get(0, ()), intervals.get(90, ()))


def measure_mask(pixels: Pixels, pattern: MaskPattern, settings: FibreSettings) -> Spans:
    if pattern == "annulus":
        return _annulus(pixels, settings)
    require_unsaturated(pixels)
    spans = _dots(pixels) if pattern == "dots" else _lines(pixels)
    if abs(spans.angle_deg) > MOST_ASKEW_DEG:
        raise NotMeasurable(
            Message(
                "fibre.mask_askew",
                "the mask lies {angle:.0f}° askew; turn it to within {allowed:g}° of the camera's axes",
                angle=spans.angle_deg,
                allowed=MOST_ASKEW_DEG,
            )
        )
    return spans
