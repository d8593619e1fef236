"""A fibre's end face: the cladding's edge, and the core if it can be seen."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from metrolab.analysis.robust import Floats
from metrolab.analysis.vision.edges import Image, noise_of
from metrolab.analysis.vision.ellipses import fit_ellipses
from metrolab.analysis.vision.rims import EdgeRule, Rim, likely_centres, radial_profile, steps_in, trace_rim
from metrolab.errors import NotMeasurable

# Shares of the cladding's radius.
_LARGEST_CORE, _LARGEST_SPOT, _FARTHEST_CORE = 0.82, 0.25, 0.2


@dataclass(frozen=True)
class EndFace:
    """In pixels."""

    cladding: Rim
    core_centre: Floats | None = None
    core_radius: float | None = None


def _cladding_step(image: Image, centre: Floats, noise: float) -> tuple[float, float] | None:
    """The outermost step that is not faint beside those within. A lit single-mode core is no measure."""
    steps = steps_in(radial_profile(image, centre))
    least_radius, least_height = (
        max(12, 0.05 * min(image.shape)),
        max(2.5 * noise, 0.02 * float(np.ptp(image[::4, ::4]))),
    )
    for radius, height in reversed(steps):
        others = [abs(other) for inner, other in steps if _LARGEST_SPOT * radius < inner <= radius]
        if radius >= least_radius and abs(height) > max(least_height, 0.15 * max(others)):
            return radius, height
    return None


def _core_starts(image: Image, cladding: Rim, noise: float) -> list[tuple[Floats, float]]:
    """A wide flat disc about the middle; else a small bright spot near it."""
    radius, contrast = cladding.radius, abs(cladding.outside - cladding.inside)
    least = max(1.5 * noise, 0.04 * contrast)
    profile = radial_profile(image, cladding.centre, 0.94 * radius)
    # By the whole of the inside against the whole of the outside, in which faint rings cancel.
    discs = [
        (height, at)
        for at, _ in steps_in(profile)
        if _LARGEST_SPOT < at / radius < _LARGEST_CORE
        and (height := abs(float(np.median(profile[: int(at)]) - np.median(profile[int(at) :])))) > least
    ]
    starts = [(cladding.centre, max(discs)[1])] if discs else []

    reach = math.ceil((_FARTHEST_CORE + 0.1) * radius)
    left, top = np.rint(cladding.centre).astype(int) - reach
    smoothing = max(radius / 50, 0.8)
    near = cv2.GaussianBlur(image[top : top + 2 * reach + 1, left : left + 2 * reach + 1], (0, 0), smoothing)
    ground = float(np.median(near))
    down, along = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    allowed = np.hypot(along, down) <= _FARTHEST_CORE * radius
    height = float(near[allowed].max()) - ground
    if height > max(2.5 * noise / smoothing, 0.12 * contrast):
        peak = np.unravel_index(np.where(allowed, near, -np.inf).argmax(), near.shape)
        labels = cv2.connectedComponents(np.asarray(near > ground + height / 2, np.uint8))[1]
        spot = np.argwhere(labels == labels[peak])[:, ::-1]
        size = math.sqrt(len(spot) / math.pi)
        if 0.015 * radius < size < _LARGEST_SPOT * radius:
            starts.insert(
                0 if height > 2 * max(discs, default=(0, 0))[0] else 1,
                (np.add(spot.mean(axis=0), (left, top)), size),
            )
    return starts


def _with_core(image: Image, cladding: Rim, noise: float) -> EndFace:
    for centre, radius in _core_starts(image, cladding, noise):
        gap = 0.9 * cladding.radius - radius
        core = fit_ellipses(image, centre[None], radius * np.eye(2)[None], gap, far=True)
        sizes = np.linalg.svd(core.shapes[0], compute_uv=False)
        is_round = (
            core.scatters[0] < 0.05 * radius + 0.2 and sizes[0] < 1.4 * sizes[1] and core.rejected[0] < 0.4
        )
        if is_round and math.dist(core.centres[0], cladding.centre) < _FARTHEST_CORE * cladding.radius:
            return EndFace(cladding, core.centres[0], float(core.radii[0]))
    return EndFace(cladding)


def find_end_face(image: Image, rule: EdgeRule | None = None) -> EndFace:
    noise = noise_of(image)
    found = [
        (step, centre) for centre in likely_centres(image) if (step := _cladding_step(image, centre, noise))
    ]
    if not found:
        raise NotMeasurable(
            "no fibre was found in the picture; if there is one, it is too faint or far out of focus"
        )
    # The likeliest centre, unless another has a much larger edge about it.
    largest = max(radius for (radius, _), _ in found)
    (radius, height), centre = next(each for each in found if each[0][0] > 0.7 * largest)
    try:
        cladding = trace_rim(image, centre, radius * np.eye(2), math.copysign(1, height), rule or EdgeRule())
    except NotMeasurable as problem:
        raise NotMeasurable(str(problem).replace("it is ", "the fibre is ", 1)) from None
    return _with_core(image, cladding, noise)


def axes_of(shape: Floats) -> tuple[float, float]:
    """An ellipse's mean axis, and its non-circularity in percent. The matrix takes the unit circle to it."""
    major, minor = np.linalg.svd(shape, compute_uv=False)
    return float(major + minor), float(200 * (major - minor) / (major + minor))
