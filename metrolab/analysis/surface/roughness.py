"""Ra across the lay, with the Gaussian filter of ISO 16610-21."""

import math
from dataclasses import dataclass

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.analysis.surface.heights import HeightMap, levelled
from metrolab.errors import NotMeasurable
from metrolab.messages import Message

# The filter's standard deviation for a cut-off of 1, at which it passes half of a sine's amplitude.
_WIDTH = math.sqrt(math.log(2) / 2) / math.pi
_PROFILES = 64
_LEAST_MEASURED = 0.8
_PLAIN_LAY = 0.25
_SQUARE_WITHIN_DEG = 5.0


@dataclass(frozen=True)
class Roughness:
    Ra: float
    # The way that the profiles run, and whether the surface's own lay decided that.
    angle_deg: float
    has_lay: bool
    # The middle profile: places, heights, its mean line, and which places were evaluated.
    places: Array
    heights: Array
    mean_line: Array
    evaluated: slice


def gaussian_mean_line(profiles: Array, pitch: float, cutoff: float) -> Array:
    """Near the ends, and beside unmeasured points, it follows the weighted straight line through what there is.

    Away from them that is the filter itself. Padding the ends with zeros, or mirroring them, would bend it.
    """
    from scipy.signal import fftconvolve

    reach = min(math.ceil(cutoff / pitch), profiles.shape[1])
    offsets = np.arange(-reach, reach + 1) * pitch / (_WIDTH * cutoff)
    weights, known = np.exp(-(offsets**2) / 2), np.isfinite(profiles)

    def moment(values: Array, order: int) -> Array:
        return fftconvolve(values, (weights * offsets**order)[None], mode="same", axes=1)

    w0, w1, w2 = (moment(1.0 * known, order) for order in range(3))
    z0, z1 = (moment(np.where(known, profiles, 0), order) for order in range(2))
    # The small term lets a point with no neighbours keep its own height.
    w2 = w2 + 1e-9
    return np.where(known, (w2 * z0 - w1 * z1) / np.where(known, w0 * w2 - w1**2, 1), np.nan)


def across_the_lay(heights: HeightMap) -> float | None:
    """Gives the direction in which the heights change most, or None if the surface has no plain lay.

    It is in degrees from +x toward +y, from 0 to under 180. The map should be `levelled` first.
    """
    from scipy.ndimage import gaussian_filter

    if min(heights.z.shape) < 8:
        return None
    known = heights.measured
    weight = gaussian_filter(1.0 * known, 2)
    smooth = gaussian_filter(np.where(known, heights.z, 0), 2) / np.where(weight > 0.3, weight, np.nan)
    down, along = np.gradient(smooth, heights.pitch_y, heights.pitch_x)
    slopes = (along + 1j * down)[np.isfinite(along + down)]
    # With unequal pitches, noise alone has steeper slopes along the finer one.
    noise = np.nanmedian(np.abs(np.diff(heights.z, 2, axis=0 if np.mean(slopes**2).real > 0 else 1))) * 0.6
    floor = noise**2 / (8 * math.pi * 2**4) * np.array([heights.pitch_x, heights.pitch_y]) ** -2.0
    doubled = np.mean(slopes**2) - (floor[0] - floor[1])
    if not abs(doubled) > _PLAIN_LAY * np.mean(np.abs(slopes) ** 2):
        return None
    return math.degrees(np.angle(doubled)) / 2 % 180


def _profiles(heights: HeightMap, angle_deg: float) -> tuple[Array, float]:
    """Through the middle of the map, and their pitch. Points are picked, since interpolating would smooth them."""
    square = round(angle_deg / 90)
    if abs(angle_deg - 90 * square) <= _SQUARE_WITHIN_DEG:
        z, pitch = (heights.z.T, heights.pitch_y) if square % 2 else (heights.z, heights.pitch_x)
        middle = z[len(z) // 3 : len(z) - len(z) // 3]
        return middle[:: len(middle) // _PROFILES + 1], pitch
    turn, pitch = np.exp(1j * math.radians(angle_deg)), min(heights.pitch_x, heights.pitch_y)
    width, height = heights.x[-1], heights.y[-1]
    half = 0.46 * min(width / abs(turn.real), height / abs(turn.imag))
    across = np.linspace(-0.03, 0.03, 16)[:, None] * min(width, height)
    at = (np.arange(-half, half, pitch) + 1j * across) * turn + complex(width, height) / 2
    return heights.z[
        np.rint(at.imag / heights.pitch_y).astype(int), np.rint(at.real / heights.pitch_x).astype(int)
    ], pitch


def roughness_of(
    heights: HeightMap, cutoff: float = 800.0, short: float | None = None, otherwise_deg: float = 0.0
) -> Roughness:
    """Measures Ra across the lay, as the mean of profiles through the middle of the map (ISO 16610-21).

    `cutoff` is λc and `short` is λs, both in µm. On a surface that has no lay, the profiles run toward `otherwise_deg`.
    The result has `Ra` in µm, the `angle_deg` in which the profiles ran, and whether the surface `has_lay`.
    """
    heights = levelled(heights)
    lay = across_the_lay(heights)
    angle = lay if lay is not None else 90.0 if heights.z.shape[1] == 1 else otherwise_deg
    profiles, pitch = _profiles(heights, angle)
    length, count = profiles.shape[1], round(cutoff / pitch)
    if count > length:
        raise NotMeasurable(
            Message(
                "surface.shorter_than_sampling_length",
                "across the lay it is only {length:.0f} µm long, less than the sampling length of "
                "{cutoff:g} µm",
                length=length * pitch,
                cutoff=cutoff,
            )
        )
    if count < 20 or (short is not None and not pitch <= short < cutoff):
        raise NotMeasurable(
            Message(
                "surface.cutoffs_out_of_range",
                "λs must lie between the pitch of {pitch:.3g} µm and λc, and λc must be 20 pitches or more",
                pitch=pitch,
            )
        )
    # One sampling length; on a long profile, as many as leave the filter its room at the ends.
    count *= max(length // count - 1, 1)
    evaluated = slice((length - count) // 2, (length - count) // 2 + count)
    profiles = profiles[np.isfinite(profiles[:, evaluated]).mean(axis=1) >= _LEAST_MEASURED]
    if not len(profiles):
        raise NotMeasurable(
            Message(
                "surface.profiles_unmeasured",
                "over {share:.0%} of each profile through its middle is unmeasured",
                share=1 - _LEAST_MEASURED,
            )
        )
    if short is not None:
        profiles = gaussian_mean_line(profiles, pitch, short)
    mean_lines = gaussian_mean_line(profiles, pitch, cutoff)
    Ra, middle = float(np.nanmean(np.abs(profiles - mean_lines)[:, evaluated])), len(profiles) // 2
    return Roughness(
        Ra,
        angle,
        lay is not None,
        np.arange(length, dtype=float) * pitch,
        profiles[middle],
        mean_lines[middle],
        evaluated,
    )
