"""One large round edge, such as a fibre's: finding it, and tracing it by a stated grey level."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from metrolab.analysis.angles import fourier_basis
from metrolab.analysis.robust import Floats, Mask, median, robust_fit
from metrolab.analysis.vision import edges
from metrolab.analysis.vision.edges import Image
from metrolab.analysis.vision.ellipses import Rays, moved_ellipses
from metrolab.errors import NotMeasurable
from metrolab.messages import Message

_VOTING_PX, _VOTERS = 128, 600
_SPOKES, _ROUGH_RAYS, _SECTORS = 90, 96, 48
_LEAST_SCATTER_PX = 0.02
_MOST_REJECTED = 0.3
_WAVIEST = 0.0006  # of the radius
_FULL_SCALES = (255, 1023, 4095, 16383, 65472, 65520, 65535)


@dataclass(frozen=True)
class EdgeRule:
    # The edge lies at this share of the way from the inside's grey level to the outside's.
    level: float = 0.5
    # Points farther from the ellipse than so many standard deviations are left out.
    reject_beyond: float = 4.0


@dataclass(frozen=True)
class Rim:
    """One round edge, and the ellipse that was fitted to it, in pixels.

    `centre` is x and y of the ellipse, and `shape` the symmetric 2 × 2 matrix that takes the unit circle to it.
    `points` has x and y of the edge, evenly round it from +x toward +y, with NaN where none was found. `kept` says
    which of them were fitted. `blur` is the standard deviation of the edge's blur. `inside` and `outside` are the grey
    levels on its two sides.
    """

    centre: Floats
    shape: Floats
    points: Floats
    kept: Mask
    blur: float
    inside: float
    outside: float

    @property
    def radius(self) -> float:
        """The mean of the ellipse's two half axes."""
        return float(np.trace(self.shape)) / 2

    @property
    def diameter(self) -> float:
        """The mean of the ellipse's two axes."""
        return float(np.linalg.svd(self.shape, compute_uv=False).sum())

    @property
    def non_circularity_percent(self) -> float:
        """The difference of the ellipse's two axes, in percent of their mean."""
        major, minor = np.linalg.svd(self.shape, compute_uv=False)
        return float(200 * (major - minor) / (major + minor))

    @property
    def rejected(self) -> float:
        """The share of the edge that was left out of the fit."""
        return 1 - float(self.kept.mean())


def likely_centres(image: Image, count: int = 3) -> list[Floats]:
    """Where most edges point to. They may lie outside the picture."""
    shrink = max(round(max(image.shape) / _VOTING_PX), 1)
    whole = image[: len(image) // shrink * shrink, : image.shape[1] // shrink * shrink]
    small = cv2.resize(whole, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
    smooth = cv2.GaussianBlur(small, (0, 0), 1.2)
    slope = cv2.Sobel(smooth, cv2.CV_32F, 1, 0) + 1j * cv2.Sobel(smooth, cv2.CV_32F, 0, 1)
    steep = np.abs(slope).ravel()
    voters = np.argsort(-steep)[:_VOTERS]
    voters = voters[steep[voters] > 2.5 * np.median(steep)]
    if not len(voters):
        return []
    height, width = small.shape
    lengths = np.arange(4, 0.7 * max(height, width))
    lengths = np.concatenate([-lengths, lengths])
    votes = (voters % width + 1j * (voters // width))[:, None] + (slope.ravel() / (steep + 1e-30))[
        voters, None
    ] * lengths
    margin = max(height, width) // 3
    x, y = np.rint(votes.real).astype(int) + margin, np.rint(votes.imag).astype(int) + margin
    wide, high = width + 2 * margin, height + 2 * margin
    on = (x >= 0) & (x < wide) & (y >= 0) & (y < high)
    # A far vote counts for more, or every speck of dust would outdo a large edge.
    weights = np.broadcast_to(np.sqrt(np.abs(lengths)), on.shape)[on]
    tally = cv2.GaussianBlur(
        np.bincount((y * wide + x)[on], weights, wide * high).reshape(high, wide), (0, 0), 1.5
    )
    peaks = np.argwhere((tally >= cv2.dilate(tally, np.ones((9, 9), np.uint8))) & (tally > 0.4 * tally.max()))
    peaks = peaks[np.argsort(-tally[tuple(peaks.T)])][:count]
    return [(peak[::-1] - margin + 0.5) * shrink - 0.5 for peak in peaks]


def radial_profile(image: Image, centre: Floats, farthest: float | None = None) -> Floats:
    """The median grey level at each whole radius, as far out as a sixth of the circle is in the picture."""
    angles = np.arange(_SPOKES) * math.tau / _SPOKES
    radii = np.arange(int(farthest or 0.75 * max(image.shape)))[:, None]
    levels = edges.sample(image, centre[0] + radii * np.cos(angles), centre[1] + radii * np.sin(angles))
    seen = np.flatnonzero(np.isfinite(levels).mean(axis=1) >= 1 / 6)
    if not len(seen):
        return np.zeros(0)
    return np.interp(np.arange(seen[-1] + 1), seen, median(levels[seen]))


def steps_in(profile: Floats) -> list[tuple[float, float]]:
    """The radius and height of each step from one level to another. A thin ring or a slow shading is none."""
    radii = np.arange(len(profile), dtype=float)
    width = 0.06 * radii + 3

    def across(first: float, last: float) -> Floats:
        shifts = np.linspace(first, last, 7)[:, None] * width
        return np.mean(
            np.interp(radii + shifts, radii, profile) - np.interp(radii - shifts, radii, profile), axis=0
        )

    # A step is the same over a short and a long way; a slope is not.
    near, far = across(0.3, 1), across(1, 2.2)
    beyond_slope = (1.6 * near - 0.65 * far) / 0.95
    heights = np.where(
        beyond_slope * far > 0.3 * far**2, np.sign(far) * np.minimum(abs(beyond_slope), abs(far)), 0
    )
    strength = np.where(heights != 0, np.abs(heights + across(0.05, 0.5)), 0)
    found = []
    while strength.max(initial=0) > 0:
        radius = int(strength.argmax())
        found.append((float(radius), float(heights[radius])))
        strength[np.abs(radii - radius) < 2.5 * width[radius]] = 0
    return sorted(found)


def _cut_off(subject: str) -> NotMeasurable:
    return NotMeasurable(
        Message("vision.cut_off", "{subject} is cut off by the edge of the picture", subject=subject)
    )


def _rough(
    image: Image, centre: Floats, shape: Floats, sign: float, reach: float, subject: str
) -> tuple[Floats, Floats, float]:
    """Through the steepest point of each ray. Also the width of the edge."""
    from scipy.ndimage import gaussian_filter1d

    steps = edges.steps_across(reach, 0)
    rays = Rays(image, centre[None], shape[None], _ROUGH_RAYS, steps)
    slopes = sign * gaussian_filter1d(rays.levels[0], 1.5, order=1, mode="nearest")
    steepest = np.nan_to_num(slopes, nan=-np.inf).argmax(axis=1)
    offsets = np.where(np.isfinite(slopes).mean(axis=1) > 0.6, steps[steepest], np.nan)
    if np.isfinite(offsets).mean() < 0.75:
        raise _cut_off(subject)
    fit = robust_fit(
        offsets[None] * rays.per_pixel, rays.basis, (steps[1] - steps[0]) / 2 * rays.per_pixel.mean()
    )
    centres, shapes = moved_ellipses(rays.centres, rays.shapes, fit.terms)
    inside, outside = (float(median(ends[0])) for ends in edges.end_levels(rays.levels))
    peak = float(median(np.take_along_axis(slopes, steepest[:, None], 1)[:, 0])) / (steps[1] - steps[0])
    return centres[0], shapes[0], min(abs(outside - inside) / max(peak * math.sqrt(math.tau), 1e-9), reach)


def _local_levels(ends: Floats, beyond: float, radius: float) -> Floats:
    """Smooth round the edge, and blind to chips. `beyond` is how far outside the edge they were read."""
    sectors = median(ends.reshape(_SECTORS, -1))
    angles = 360 * (np.arange(len(ends)) + 0.3) / len(ends)
    terms = robust_fit(sectors[None], fourier_basis(angles.reshape(_SECTORS, -1).mean(axis=1), 2), 0.2).terms[
        0
    ]
    terms[1:3] /= 1 + beyond / radius
    return fourier_basis(angles, 2) @ terms


def crossings(rise: Floats, steps: Floats, level: float) -> Floats:
    """Where each profile rises through the level, nearest to its middle."""
    below, above = rise[:, :-1] - level, rise[:, 1:] - level
    distance = np.where((below <= 0) & (above > 0), np.abs(steps[:-1] + steps[1:]), np.inf)
    at, each = distance.argmin(axis=1), np.arange(len(rise))
    with np.errstate(all="ignore"):
        places = steps[at] - below[each, at] / (above - below)[each, at] * (steps[1] - steps[0])
    return np.where(np.isfinite(distance[each, at]), places, np.nan)


def require_unclipped(image: Image, ends: Floats) -> None:
    full = next((scale for scale in _FULL_SCALES if 0.99 * scale <= float(image.max()) <= scale), None)
    if full is not None and np.mean(ends >= 0.995 * full) > 0.05:
        raise NotMeasurable(
            Message(
                "vision.saturated",
                "the picture is saturated, which shifts the edge. Shorten the exposure, or dim the light",
            )
        )


def trace_rim(
    image: Image,
    centre: Floats,
    shape: Floats,
    sign: float,
    rule: EdgeRule,
    room: float = math.inf,
    *,
    subject: str,
    sound: bool = True,
) -> Rim:
    """From a first ellipse. `sign` is that of the outside's grey level minus the inside's.

    `subject` is what a refusal calls the thing whose rim this is, such as "the fibre".
    `room` is the distance to another edge. Without `sound`, a poor edge is not refused.
    """
    radius, blur = float(np.trace(shape)) / 2, 0.0
    for share in (0.14, 0.07):
        centre, shape, blur = _rough(
            image, centre, shape, sign, min(max(share * radius, 3 * blur, 5), 0.8 * room), subject
        )
    count = _SECTORS * int(np.clip(math.tau * radius / _SECTORS, 2, 60))
    for _ in range(2):
        # Far enough to be clear of the blur, and of the dark line that many edges have.
        reach = min(max(4 * blur + 2, 0.05 * radius), 0.25 * radius, 0.6 * room)
        margin = float(
            np.min(
                np.minimum(centre, np.array(image.shape[::-1]) - 1 - centre) - np.linalg.norm(shape, axis=1)
            )
        )
        if margin < min(2 * blur + 1, reach):
            raise _cut_off(subject)
        steps = np.linspace(-reach, reach, 2 * min(math.ceil(reach / 0.6), 35) + 1, dtype=np.float32)
        rays = Rays(image, centre[None], shape[None], count, steps)
        ends = [levels[0] for levels in edges.end_levels(rays.levels)]
        require_unclipped(image, ends[sign > 0])
        beyond = (float(place) for place in edges.end_levels(steps))
        inside, outside = (
            _local_levels(levels, far, radius) for levels, far in zip(ends, beyond, strict=True)
        )
        rise = edges.rising(rays.levels[0], inside, outside)
        quartiles = [crossings(median(rise[::8].T)[None], steps, level)[0] for level in (0.25, 0.75)]
        blur = float(np.nan_to_num((quartiles[1] - quartiles[0]) / 1.349, nan=reach))
        offsets = crossings(rise, steps, rule.level)
        flanks = min(math.ceil(2 * blur * count / (math.tau * radius)), count // 48)
        fit = robust_fit(
            offsets[None] * rays.per_pixel,
            rays.basis,
            _LEAST_SCATTER_PX / radius,
            flanks=flanks,
            beyond=rule.reject_beyond,
        )
        (centre,), (shape,) = moved_ellipses(rays.centres, rays.shapes, fit.terms)
        turn, sizes, _ = np.linalg.svd(shape)
        shape, radius = turn * sizes @ turn.T, float(sizes.mean())
    points = rays.points[0] + rays.normals[0] * offsets[:, None]
    rim = Rim(centre, shape, points, fit.kept[0], blur, float(inside.mean()), float(outside.mean()))
    if sound:
        _require_sound(
            rim, np.where(fit.kept, fit.residuals, np.nan)[0] * radius, edges.noise_of(image), subject
        )
    return rim


def _require_sound(rim: Rim, residuals: Floats, noise: float, subject: str) -> None:
    if rim.blur > (sharp := max(0.012 * rim.radius, 2.6)):
        raise NotMeasurable(
            Message(
                "vision.out_of_focus",
                "{subject} is out of focus: the edge is blurred over {blur:.1f} pixels, and {allowed:.1f} "
                "is allowed",
                subject=subject,
                blur=rim.blur,
                allowed=sharp,
            )
        )
    from_noise = noise * rim.blur * math.sqrt(math.tau) / max(abs(rim.outside - rim.inside), 1e-9)
    if rim.rejected > _MOST_REJECTED:
        raise NotMeasurable(
            Message(
                "vision.edge_spoiled",
                "{subject} is too badly chipped or dirty: {share:.0%} of its edge is spoiled",
                subject=subject,
                share=rim.rejected,
            )
        )
    # A wide, shallow chip bends the ellipse toward itself, and shows only as waves in what is left.
    sectors = residuals.reshape(_SECTORS, -1)
    waves = math.sqrt(float(np.nanmean(median(sectors) ** 2)))
    ragged = float(np.nanstd(residuals)) > 0.002 * rim.radius + 0.1 + 1.5 * from_noise
    if ragged or waves > _WAVIEST * rim.radius + 0.03 + 2 * from_noise / math.sqrt(sectors.shape[1]):
        raise NotMeasurable(
            Message(
                "vision.edge_wavy",
                "{subject} is too badly chipped or dirty: its edge is {waves:.2f} pixels rms from any ellipse",
                subject=subject,
                waves=waves,
            )
        )
