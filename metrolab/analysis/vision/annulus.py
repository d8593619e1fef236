"""A ring, light or dark, and its two edges."""

import math
from functools import partial

import numpy as np

from metrolab.analysis.robust import median
from metrolab.analysis.vision.edges import Image, noise_of
from metrolab.analysis.vision.ellipses import Rays
from metrolab.analysis.vision.rims import EdgeRule, Rim, likely_centres, radial_profile, trace_rim
from metrolab.errors import NotMeasurable
from metrolab.messages import Message


def find_annulus(image: Image, rule: EdgeRule) -> tuple[Rim, Rim]:
    """Gives its inner and its outer edge."""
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
