"""A fibre's end face: the cladding's edge, and the core if it can be seen."""

import math
from dataclasses import dataclass

import numpy as np

from metrolab.analysis.robust import Floats
from metrolab.analysis.vision.cores import LARGEST_SPOT, find_core
from metrolab.analysis.vision.edges import Image, noise_of
from metrolab.analysis.vision.rims import EdgeRule, Rim, likely_centres, radial_profile, steps_in, trace_rim
from metrolab.errors import NotMeasurable
from metrolab.messages import Message


@dataclass(frozen=True)
class EndFace:
    """A round end face, in pixels.

    `cladding` is its outer edge. `core_centre` is x and y of the core, and `core_radius` its radius; both are None if
    no core can be seen.
    """

    cladding: Rim
    core_centre: Floats | None = None
    core_radius: float | None = None


def _edges_about(image: Image, centre: Floats, noise: float) -> list[tuple[float, float, bool]]:
    """From the outside in, up to the first that is plain: radius, height, and whether it is.

    An edge is plain unless it is faint beside one within. A lit single-mode core is no measure for that.
    """
    profile = radial_profile(image, centre)
    steps, faint = steps_in(profile), list[tuple[float, float, bool]]()
    least_radius = max(12, 0.05 * min(image.shape))
    least_height = max(2.5 * noise, 0.02 * float(np.ptp(image[::4, ::4])))
    for radius, height in reversed(steps):
        if radius >= least_radius and abs(height) > least_height:
            strongest = max(abs(other) for inner, other in steps if LARGEST_SPOT * radius < inner <= radius)
            if abs(height) > 0.15 * strongest:
                return [edge for edge in faint if _parts_plateaus(profile, radius, *edge[:2])] + [
                    (radius, height, True)
                ]
            faint.append((radius, height, False))
    return []


def _parts_plateaus(profile: Floats, inner: float, radius: float, height: float) -> bool:
    """A dim cladding is level from its core to its edge, and so is the ground. Diffraction rings are not."""
    sides = (
        profile[int(inner + 0.3 * (radius - inner)) : int(0.95 * radius)],
        profile[int(1.05 * radius) : int(1.4 * radius)],
    )
    return all(len(side) > 2 and np.ptp(side) < 0.6 * abs(height) for side in sides)


def find_end_face(image: Image, rule: EdgeRule | None = None) -> EndFace:
    noise = noise_of(image)
    found = [
        (edges, centre) for centre in likely_centres(image) if (edges := _edges_about(image, centre, noise))
    ]
    # The likeliest centre, unless another has a much larger edge about it.
    largest = max((edges[-1][0] for edges, _ in found), default=0)
    for edges, centre in (each for each in found if each[0][-1][0] > 0.7 * largest):
        # A faint edge that can be traced is a dim cladding round a bright core. One that cannot is shading.
        for radius, height, plain in edges:
            try:
                cladding = trace_rim(
                    image,
                    centre,
                    radius * np.eye(2),
                    math.copysign(1, height),
                    rule or EdgeRule(),
                    subject=Message("vision.the_fibre", "the fibre"),
                )
            except NotMeasurable:
                if plain:
                    raise
            else:
                return EndFace(cladding, *(find_core(image, cladding, noise) or ()))
    raise NotMeasurable(
        Message(
            "vision.no_fibre",
            "no fibre was found in the picture; if there is one, it is too faint or far out of focus",
        )
    )
