"""The spans of a chrome mask: an annulus, or an array of dots or lines. Lengths are in pixels."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from metrolab.analysis.robust import Floats, median
from metrolab.analysis.vision.dots import find_dots
from metrolab.analysis.vision.edges import Image, noise_of
from metrolab.analysis.vision.ellipses import Rays
from metrolab.analysis.vision.grid import CUT_OFF
from metrolab.analysis.vision.marks import find_marks
from metrolab.analysis.vision.rims import (
    EdgeRule,
    Rim,
    likely_centres,
    radial_profile,
    require_unclipped,
    trace_rim,
)
from metrolab.errors import NotMeasurable
from metrolab.messages import Message

MaskPattern = Literal["annulus", "dots", "lines"]

MOST_ASKEW_DEG = 20.0


@dataclass(frozen=True)
class Spans:
    """Between the outermost features, along the mask's own axes. A line mask may show only one of them."""

    x: float | None
    y: float | None
    # How far the mask's x axis is turned from the camera's.
    angle_deg: float = 0.0
    # From each feature of an array to the next.
    intervals_x: tuple[float, ...] = ()
    intervals_y: tuple[float, ...] = ()


def find_annulus(image: Image, rule: EdgeRule) -> tuple[Rim, Rim]:
    """Its inner and its outer edge."""
    least = max(5 * noise_of(image), 0.1 * float(np.ptp(image[::4, ::4])))
    for centre in likely_centres(image):
        if len(profile := radial_profile(image, centre)) < 20:
            continue
        relief = profile - np.median(profile[: len(profile) // 5])
        peak = int(np.abs(relief).argmax())
        off = np.flatnonzero(relief / (relief[peak] or 1) < 0.5)
        if abs(relief[peak]) < least or not (off < peak).any() or not (off > peak).any():
            continue
        inner, outer, sign = (
            off[off < peak][-1] + 0.5,
            off[off > peak][0] - 0.5,
            math.copysign(1, relief[peak]),
        )
        trace = partial(trace_rim, image, subject=Message("vision.the_annulus", "the annulus"))
        # Unequal pixels smear a narrow ring's profile. Its two edges still have the same shape.
        first = trace(centre, outer * np.eye(2), -sign, rule, max(outer - inner, 0.1 * outer), sound=False)
        width = _ring_width(image, first)
        outside = trace(first.centre, first.shape, -sign, rule, width)
        return trace(first.centre, first.shape * (1 - width / first.radius), sign, rule, width), outside
    raise NotMeasurable(Message("vision.no_annulus", "no annulus was found in the picture"))


def _ring_width(image: Image, outer: Rim) -> float:
    steps = np.arange(0, -0.8 * outer.radius, -0.5, dtype=np.float32)
    relief = np.abs(
        median(Rays(image, outer.centre[None], outer.shape[None], 96, steps).levels[0].T) - outer.outside
    )
    beyond = np.flatnonzero((relief < relief.max() / 2) & (np.arange(len(steps)) > relief.argmax()))
    if not len(beyond):
        raise NotMeasurable(Message("vision.annulus_is_a_disc", "the annulus is a disc, with no inner edge"))
    return float(-steps[beyond[0]])


def _annulus(image: Image, rule: EdgeRule) -> Spans:
    """The mean of the two edges, in which etching and the edge criterion cancel."""
    x, y = np.mean(
        [2 / np.linalg.norm(np.linalg.inv(rim.shape), axis=0) for rim in find_annulus(image, rule)], axis=0
    )
    return Spans(float(x), float(y))


def _steps_of(centres: Floats) -> tuple[Floats, Floats]:
    """The mean vector from the first column to the last, and the length from each column to the next."""
    whole = centres[np.isfinite(centres).all(axis=(1, 2))]
    if len(whole) < len(centres) / 2:
        raise NotMeasurable(
            Message("vision.mask_dots_missing", "too many of the mask's dots are missing, dirty or cut off")
        )
    return (whole[:, -1] - whole[:, 0]).mean(axis=0), np.linalg.norm(
        np.diff(whole, axis=1).mean(axis=0), axis=1
    )


def _dots(image: Image) -> Spans:
    grid = find_dots(image)
    if any(gap.reason == CUT_OFF for gap in grid.missing):
        raise NotMeasurable(Message("vision.mask_cut_off", "the mask is cut off by the edge of the picture"))
    centres = np.full((grid.rows, grid.columns, 2), np.nan)
    for dot in grid.features:
        centres[dot.row - 1, dot.column - 1] = dot.x_px, dot.y_px
    (x, intervals_x), (y, intervals_y) = _steps_of(centres), _steps_of(centres.transpose(1, 0, 2))
    angle = math.degrees(math.atan2(x[1], x[0]) + math.atan2(-y[0], y[1])) / 2
    return Spans(
        math.hypot(*x), math.hypot(*y), angle, tuple(intervals_x.tolist()), tuple(intervals_y.tolist())
    )


def _lines(image: Image) -> Spans:
    found, problem = {}, None
    for toward in (0, 90):
        try:
            found[toward] = find_marks(image, toward_deg=toward)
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


def measure_mask(image: Image, pattern: MaskPattern, rule: EdgeRule) -> Spans:
    if pattern == "annulus":
        return _annulus(image, rule)
    require_unclipped(image, image[::2, ::2])
    spans = _dots(image) if pattern == "dots" else _lines(image)
    if abs(spans.angle_deg) > MOST_ASKEW_DEG:
        raise NotMeasurable(
            Message(
                "vision.mask_askew",
                "the mask lies {angle:.0f}° askew; turn it to within {allowed:g}° of the camera's axes",
                angle=spans.angle_deg,
                allowed=MOST_ASKEW_DEG,
            )
        )
    return spans
