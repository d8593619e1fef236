"""The parallel marks of a line scale, in a picture or a height map, at any angle."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from metrolab.analysis.robust import MAD_TO_SIGMA, Floats, median
from metrolab.analysis.vision.edges import Image, as_image, sample
from metrolab.errors import NotMeasurable
from metrolab.messages import Message

_BANDS = 5
_LEAST_MARKS, _LEAST_PITCH_PX = 3, 3.0
_LEAST_POINTS = 4
_SECTOR_DEG = 30.0
_NO_SCALE = Message("vision.no_scale", "no scale of evenly spaced marks was found")


@dataclass(frozen=True)
class Marks:
    """The marks of a line scale. Lengths are in pixels, or in the unit of the spacing that was given.

    `angle_deg` is the way that the scale runs, across its marks: from +x toward +y, from 0° to under 180°. `numbers`
    counts the marks from 0, and skips those that are missing or dirty. Each mark is located in several bands, which
    run along the scale side by side. `places` has a row for each band, with each mark's place along the scale, and
    `bands` says where the bands lie across it.
    """

    angle_deg: float
    numbers: NDArray[np.intp]
    places: Floats
    bands: Floats

    @property
    def means(self) -> Floats:
        """Each mark's place along the scale, as the mean of the bands."""
        return self.places.mean(axis=0)

    @property
    def pitch(self) -> float:
        """The mean distance from one mark to the next, by least squares."""
        return float(np.polyfit(self.numbers, self.means, 1)[0])

    @property
    def residuals(self) -> Floats:
        """How far each mark lies from its place on an even scale."""
        return self.means - np.polyval(np.polyfit(self.numbers, self.means, 1), self.numbers)

    @property
    def non_linearity(self) -> float:
        """The root mean square of the residuals."""
        return math.sqrt(float(np.mean(self.residuals**2)))

    @property
    def pitch_u(self) -> float:
        """The standard uncertainty of the pitch, from the scatter of the marks alone."""
        spread = np.sum((self.numbers - self.numbers.mean()) ** 2)
        return math.sqrt(float(np.sum(self.residuals**2)) / (len(self.numbers) - 2) / spread)

    @property
    def repeatability(self) -> float:
        """The standard deviation of a single pitch from one band to the next."""
        pitches = np.diff(self.places, axis=1)[:, np.diff(self.numbers) == 1]
        return math.sqrt(float(pitches.var(axis=0, ddof=1).mean()))

    def points(self) -> Floats:
        """Gives x and y of each mark in each band, as an array with the axes band, mark, and x or y."""
        turned = (self.places + 1j * self.bands[:, None]) * np.exp(1j * math.radians(self.angle_deg))
        return np.stack([turned.real, turned.imag], axis=2)


def _wave(relief: Image, spacing: Floats, toward_deg: float | None) -> complex:
    """The scale's fundamental, in cycles for each unit of length along x (real) and y."""
    height, width = relief.shape
    shape = [cv2.getOptimalDFTSize(2 * size if size < 1200 else size) for size in relief.shape]
    tapered = relief * np.sqrt(np.outer(np.hanning(height), np.hanning(width))).astype(np.float32)
    amplitude = np.abs(np.fft.rfft2(tapered, shape))
    cycles = np.fft.rfftfreq(shape[1]) + 1j * np.fft.fftfreq(shape[0])[:, None]
    waves = cycles.real / spacing[0] + 1j * cycles.imag / spacing[1]
    allowed = (np.abs(cycles) < 1 / _LEAST_PITCH_PX) & (
        np.abs(cycles.real * width + 1j * cycles.imag * height) > 2.9
    )
    if toward_deg is not None:
        allowed &= np.abs((waves * np.exp(-1j * math.radians(toward_deg))).real) > math.cos(
            math.radians(_SECTOR_DEG)
        ) * np.abs(waves)
    # Dirt, numerals and the scale's own outline are strongest at the longest waves.
    best = np.unravel_index((amplitude * allowed * np.abs(cycles) ** 0.25).argmax(), amplitude.shape)
    if amplitude[best] <= 8 * np.median(amplitude[::3, ::3]):
        raise NotMeasurable(_NO_SCALE)
    wave, step = complex(waves[best]), abs(complex(waves[1, 1]))
    # A thin mark's overtones are about as strong as its fundamental.
    for order in (6, 5, 4, 3, 2):
        near = allowed & (np.abs(waves - wave / order) < step)
        if amplitude[near].max(initial=0) > 0.75 * amplitude[best]:
            return wave / order
    return wave


def _unrolled(values: Image, spacing: Floats, angle: float, step: float) -> tuple[Image, Floats, Floats]:
    """The values with the scale along the rows; and the places along and across it."""
    turn = np.exp(1j * angle)
    size = (np.array(values.shape[::-1]) - 1) * spacing
    corners = np.array([0, size[0], 1j * size[1], size[0] + 1j * size[1]]) / turn
    along = np.arange(corners.real.min(), corners.real.max(), step)
    across = np.linspace(
        corners.imag.min(), corners.imag.max(), min(int(np.ptp(corners.imag) / spacing.min()), 600)
    )
    at = (along + 1j * across[:, None]).astype(np.complex64) * np.complex64(turn)
    return sample(values, at.real / np.float32(spacing[0]), at.imag / np.float32(spacing[1])), along, across


def _longest_run(good: NDArray[np.bool_]) -> slice:
    ends = np.flatnonzero(np.diff(good, prepend=False, append=False)).reshape(-1, 2)
    return slice(*ends[np.diff(ends).argmax()])


def _strip(unrolled: Image, along: Floats, pitch: float) -> slice:
    """The rows that every mark reaches: not those of the long marks alone, nor of the numerals."""
    from scipy.ndimage import median_filter

    levels = np.nan_to_num(unrolled - median(unrolled[:, ::3])[:, None])
    waves = levels * np.exp(math.tau * 1j * along / pitch).astype(np.complex64)
    # In short stretches, since the pitch is not yet well known.
    stretches = np.array_split(waves, max(round(np.ptp(along) / pitch / 8), 1), axis=1)
    strength = median_filter(sum(np.abs(stretch.sum(axis=1)) for stretch in stretches), 5)
    good = strength > 0.7 * np.percentile(strength, 99)
    # Lines that cross the marks interrupt them for a moment.
    closed = cv2.morphologyEx(
        good.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((len(good) // 12 | 1, 1), np.uint8)
    )
    run = _longest_run(closed.ravel() > 0)
    inset = (run.stop - run.start) // 10
    return slice(run.start + inset, run.stop - inset)


def _band_profile(rows: Image) -> Floats:
    """The mean of the middle half, which a spike or a speck does not reach; NaN if most is unmeasured."""
    ordered, count = np.sort(rows, axis=0), np.isfinite(rows).sum(axis=0)
    rank = np.arange(len(rows))[:, None]
    middle = (rank >= count // 4) & (rank < count - count // 4)
    total = np.where(middle, ordered, 0).sum(axis=0, dtype=float)
    return np.where(count >= len(rows) / 3, total / np.maximum(middle.sum(axis=0), 1), np.nan)


def _centres(profile: Floats, along: Floats, near: Floats, pitch: float) -> tuple[Floats, Floats]:
    """Each peak's centre, and its area."""
    offsets = np.linspace(-0.5, 0.5, 41) * pitch
    for _ in range(4):
        levels = np.interp(near[:, None] + offsets, along, profile, np.nan, np.nan)
        left, right = levels[:, :3].mean(axis=1, keepdims=True), levels[:, -3:].mean(axis=1, keepdims=True)
        # The ground may slope. Its slope comes from all the marks, since a neighbour's flank would fake one.
        levels = (
            levels - (left + right) / 2 - np.nan_to_num(median((right - left).T)) * offsets / (0.95 * pitch)
        )
        weights = np.maximum(levels - 0.15 * levels.max(axis=1, keepdims=True), 0)
        near = near + (weights @ offsets) / np.maximum(weights.sum(axis=1), 1e-30)
    return near, weights.sum(axis=1)


def _numbered(places: Floats, pitch: float) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Counted from mark to mark, so that neither a gap nor a speck between two marks shifts the rest."""
    gaps = np.diff(places)
    if (single := np.abs(gaps / pitch - 1) < 0.25).sum() < _LEAST_MARKS - 1:
        raise NotMeasurable(_NO_SCALE)
    pitch, start = float(gaps[single].mean()), int(_longest_run(single).start)
    numbers, good = np.zeros(len(places), np.intp), np.zeros(len(places), bool)
    good[start] = True
    for order in (range(start + 1, len(places)), range(start - 1, -1, -1)):
        last = start
        for index in order:
            exact = (places[index] - places[last]) / pitch
            if 0 < abs(round(exact)) <= 12 and abs(exact - round(exact)) < 0.3:
                numbers[index], good[index], last = numbers[last] + round(exact), True, index
    return numbers, good


def _measure(values: Image, spacing: Floats, angle: float, pitch: float) -> Marks:
    from scipy.signal import find_peaks

    step = min(pitch / 10, max(float(spacing.min()), pitch / 60))
    unrolled, along, across = _unrolled(values, spacing, angle, step)
    strip = _strip(unrolled, along, pitch)
    if strip.stop - strip.start < _BANDS:
        raise NotMeasurable(
            Message("vision.marks_too_short", "the marks are too short to be measured in several bands")
        )
    profiles = np.array([_band_profile(rows) for rows in np.array_split(unrolled[strip], _BANDS)])
    bands = np.array([part.mean() for part in np.array_split(across[strip], _BANDS)])
    whole = median(profiles.T)
    if np.isfinite(whole).sum() < _LEAST_MARKS * pitch / step:
        raise NotMeasurable(_NO_SCALE)
    low, high = np.nanpercentile(whole, [1, 99])
    # A mark is what differs from the ground.
    sign = 1 if high > -low else -1
    filled = np.nan_to_num(sign * whole)
    peaks = find_peaks(
        filled, distance=0.6 * pitch / step, prominence=0.3 * (high - low), wlen=3 * pitch / step
    )[0]
    if len(peaks) < _LEAST_MARKS:
        raise NotMeasurable(_NO_SCALE)
    near = _centres(sign * whole, along, along[peaks], pitch)[0]
    near = near[np.isfinite(near)]
    numbers, good = _numbered(near, pitch)
    places, areas = np.array(
        [_centres(sign * profile, along, near[good], pitch) for profile in profiles]
    ).transpose(1, 0, 2)
    numbers = numbers[good]

    # Dirt shows in a mark's size, or in its bands not agreeing.
    off = places - median(places.T)
    off = np.abs(off - median(off)[:, None]).max(axis=0)
    sound = (off < 5 * MAD_TO_SIGMA * np.nanmedian(off) + 0.01 * pitch) & (
        np.abs(np.log(np.maximum(areas.mean(axis=0) / np.nanmedian(areas), 1e-9))) < 0.7
    )
    if (
        sound.sum() < max(_LEAST_MARKS, 0.5 * (np.ptp(numbers) + 1))
        or not (np.diff(numbers[sound]) == 1).any()
    ):
        raise NotMeasurable(
            Message(
                "vision.too_few_sound_marks",
                "too few of the marks are sound: the scale is dirty, out of focus or partly unmeasured",
            )
        )
    return Marks(math.degrees(angle), numbers[sound] - numbers[sound].min(), places[:, sound], bands)


def find_marks(
    values: Image, spacing: tuple[float, float] = (1.0, 1.0), toward_deg: float | None = None
) -> Marks:
    """NaN is an unmeasured point. With `toward_deg`, only a scale that runs roughly that way is looked for."""
    if min(values.shape) < 2 * _BANDS:
        raise NotMeasurable(
            Message(
                "vision.profile_too_narrow",
                "a profile is too narrow for the marks to be found in several bands",
            )
        )
    sizes = np.array(spacing)
    values = _levelled(values)
    low, high = np.nanpercentile(values[::2, ::2], [0.5, 99.5])
    wave = _wave(as_image(np.nan_to_num(np.clip(values, low, high))), sizes, toward_deg)
    angle, pitch = math.atan2(wave.imag, wave.real), 1 / abs(wave)
    for _ in range(3):
        marks = _measure(values, sizes, angle % math.pi, pitch)
        lean = float(np.polyfit(marks.bands, marks.places.mean(axis=1), 1)[0])
        angle, pitch = angle - math.atan(lean), marks.pitch
        if abs(lean) < 1e-4:
            break
    if marks.non_linearity > 0.2 * pitch:
        raise NotMeasurable(_NO_SCALE)
    points = marks.pitch / math.hypot(spacing[0] * math.cos(angle), spacing[1] * math.sin(angle))
    if points < _LEAST_POINTS:
        raise NotMeasurable(
            Message(
                "vision.marks_too_close",
                "its marks are {points:.1f} points apart; under {least} they beat with the grid of points",
                points=points,
                least=_LEAST_POINTS,
            )
        )
    return marks


def _levelled(values: Image) -> Image:
    """With the ground's tilt, bow or uneven light taken out, so that the ground is at zero."""
    height, width = values.shape
    y, x = np.meshgrid(np.linspace(-1, 1, height), np.linspace(-1, 1, width), indexing="ij", sparse=True)
    terms = [1 + 0 * x * y, x, y, x * x, x * y, y * y]
    some = np.random.default_rng(0).choice(values.size, min(values.size, 20_000), replace=False)
    some = some[np.isfinite(values.ravel()[some])]
    if len(some) < 100:
        raise NotMeasurable(Message("vision.scale_unmeasured", "nearly all of it is unmeasured"))
    at = np.unravel_index(some, values.shape)
    design, levels = (
        np.column_stack([np.broadcast_to(term, values.shape)[at] for term in terms]),
        values[at].astype(float),
    )
    kept = np.ones(len(some), bool)
    for _ in range(6):
        fit = np.linalg.lstsq(design[kept], levels[kept], rcond=None)[0]
        misses = levels - design @ fit
        misses = np.abs(misses - np.median(misses))
        kept = misses <= np.median(misses) * 1.5
    return as_image(values - sum(size * term for size, term in zip(fit, terms, strict=True)))
