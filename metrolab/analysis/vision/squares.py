"""A checker square, from its outline."""

import cv2
import numpy as np

from metrolab.analysis.outlines import FeatureNotFound, Outline, fit_outline, nominal_outline
from metrolab.analysis.robust import Floats, median, robust_fit
from metrolab.analysis.vision import edges
from metrolab.analysis.vision.edges import Image
from metrolab.messages import Message

_LEAST_SCATTER_PX = 0.02


def _first_look(image: Image, near: Floats) -> tuple[Floats, float, float]:
    """The centre, side and angle of the patch of one colour that holds this point."""
    smooth = edges.as_image(cv2.GaussianBlur(image, (0, 0), 1.5))
    low, high = np.percentile(smooth[::2, ::2], [5, 95])
    reach = max(min(image.shape) // 30, 2)
    x, y = np.clip(np.rint(near).astype(int), 0, np.array(image.shape[::-1]) - 1)
    patch = np.s_[max(y - 2 * reach, 0) : y + 2 * reach + 1, max(x - 2 * reach, 0) : x + 2 * reach + 1]
    light = smooth > (low + high) / 2
    # Squares of one colour touch at their corners, until they are shrunk.
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * reach + 1,) * 2)
    labels = cv2.connectedComponents(
        cv2.erode(np.asarray(light == (light[patch].mean() > 0.5), np.uint8), disc)
    )[1]
    counts = np.bincount(labels[patch].ravel().astype(int), minlength=2)[1:]
    square = labels == 1 + counts.argmax()
    at_border = square[[0, -1]].any() or square[:, [0, -1]].any()
    if high - low < 6 * edges.noise_of(image) or not counts.any() or at_border:
        raise FeatureNotFound.missing(Message("vision.no_square_in_view", "no whole square is in view"))
    centre, sides, angle = cv2.minAreaRect(np.argwhere(square)[:, ::-1].astype(np.float32))
    return np.array(centre), float(np.mean(sides)) + 2 * reach + 1, angle


def square_near(image: Image, near: Floats) -> Outline:
    """In pixels."""
    centre, side, angle = _first_look(image, near)
    each, blur = int(np.clip(0.7 * side, 8, 400)), 0.0
    along = np.column_stack([np.ones(each), np.linspace(-1, 1, each)])
    for _ in range(3):
        places, normals = nominal_outline("square", side, angle, 4 * each)
        steps = edges.steps_across(min(3.5 * blur + 1.5, 0.12 * side) if blur else 0.12 * side, blur)
        levels = edges.profiles(image, centre + places, normals, steps).reshape(4, each, -1)
        # Each side has its own neighbour, and its own share of the light.
        inside, outside = (robust_fit(ends, along, 0.5).terms @ along.T for ends in edges.end_levels(levels))
        rise = edges.rising(levels, inside, outside)
        blurs = edges.blur_of(rise, steps)
        offsets = edges.fine_offsets(rise, steps, blurs) if blur else edges.rough_offsets(rise, steps)
        blur = float(median(blurs))
        points = centre + places + normals * offsets.reshape(-1, 1)
        found = fit_outline(
            "square", points, angle, _LEAST_SCATTER_PX, flanks=min(round(1.5 * blur), each // 8)
        )
        centre, side, angle = found.centre, found.size, found.angle_deg
    return found
