"""What plug-ins can find in a picture. Each function takes a camera's pixels, and gives its result in pixels."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from metrolab.analysis.fits import Array
from metrolab.analysis.vision import annulus, corners, dots, end_face, marks, squares
from metrolab.analysis.vision.edges import Image, as_image
from metrolab.analysis.vision.end_face import EndFace
from metrolab.analysis.vision.grid import Grid
from metrolab.analysis.vision.marks import Marks
from metrolab.analysis.vision.rims import EdgeRule, Rim, require_unclipped


@dataclass(frozen=True)
class Dot:
    """One round dot, in pixels.

    `centre` is its x and y. `diameter` is that of the circle of the same area, and `widths` are its diameters along x
    and along y. These are corrected for the blur, which makes a dot look smaller. `shape` is for drawing it: the
    2 × 2 matrix that takes the unit circle to the outline as it was seen.
    """

    centre: Array
    diameter: float
    widths: Array
    shape: Array


@dataclass(frozen=True)
class Square:
    """One square, in pixels: x and y of its `centre`, its `side`, and the angle of a side from +x toward +y."""

    centre: Array
    side: float
    angle_deg: float


def _grey(pixels: ArrayLike) -> Image:
    image = as_image(pixels)
    if image.ndim != 2:
        raise ValueError("a picture must be rows of grey levels; see extend.pictures.grey")  # no message
    return image


def _point(near: ArrayLike | None, image: Image) -> Array:
    return (np.array(image.shape[::-1]) - 1) / 2 if near is None else np.asarray(near, float)


def find_dots(pixels: ArrayLike) -> Grid:
    """Finds a whole grid of 2 × 2 or more round dots, dark or light, and numbers its rows and columns.

        grid = find_dots(camera.frame())
        diameters = [dot.diameter_px for dot in grid.features]

    Each dot must be 4 pixels wide or more. The grid may be turned, or seen from one side.
    """
    return dots.find_dots(_grey(pixels))


def find_dot(pixels: ArrayLike, near: ArrayLike | None = None) -> Dot:
    """Finds the one round dot, dark or light, that is nearest to a point.

        dot = find_dot(camera.frame())
        diameter_um = dot.diameter * pixel_um

    `near` is x and y of that point, by default the middle of the picture. A patch that is much smaller than the
    largest one in view is taken for dust.
    """
    image = _grey(pixels)
    dot = dots.dot_near(image, _point(near, image))
    shape, diameter = dot.shapes[0], dot.diameters[0]
    widths = 2 / np.linalg.norm(np.linalg.inv(shape), axis=0) * diameter / (2 * dot.radii[0])
    return Dot(dot.centres[0], float(diameter), widths, shape)


def find_corner(pixels: ArrayLike, near: ArrayLike | None = None, *, radius: float = 20.0) -> Array:
    """Finds the corner of a checkerboard that is nearest to a point, and gives its x and y.

    `near` is x and y of that point, by default the middle of the picture. The corner is located from the pixels
    within `radius` of it, so `radius` must be less than half the side of a square.
    """
    image = _grey(pixels)
    return np.asarray(corners.corner_near(image, _point(near, image), radius)[0], float)


def find_square(pixels: ArrayLike, near: ArrayLike | None = None) -> Square:
    """Finds the square of a checkerboard in which a point lies. All of the square must be in view.

    `near` is x and y of that point, by default the middle of the picture.
    """
    image = _grey(pixels)
    outline = squares.square_near(image, _point(near, image))
    return Square(outline.centre, outline.size, outline.angle_deg)


def find_marks(
    pixels: ArrayLike, spacing: tuple[float, float] = (1.0, 1.0), *, toward_deg: float | None = None
) -> Marks:
    """Finds the evenly spaced, parallel marks of a line scale, such as a stage micrometer, at any angle.

        marks = find_marks(camera.frame())
        pitch_um = marks.pitch * pixel_um

    There must be three marks or more, at least 4 pixels apart. `pixels` may also be the `z` of a height map, with NaN
    for the points that were not measured. `spacing` is the distance between pixels along x and along y; the result is
    in its unit. With `toward_deg`, only a scale that runs within 30° of that direction is looked for.
    """
    return marks.find_marks(_grey(pixels), spacing, toward_deg)


def find_end_face(pixels: ArrayLike, *, level: float = 0.5, reject_beyond: float = 4.0) -> EndFace:
    """Finds one large round face, such as the end of a fibre or a pin, and a core within it if one can be seen.

        face = find_end_face(camera.frame())
        diameter_um = face.cladding.diameter * pixel_um

    The edge is taken to lie where the grey level is `level` of the way from the inside's to the outside's. Points of
    the edge that are more than `reject_beyond` standard deviations from the fitted ellipse are left out as chips or
    dust. A face that is cut off, out of focus, saturated or badly chipped is refused.
    """
    return end_face.find_end_face(_grey(pixels), EdgeRule(level, reject_beyond))


def find_annulus(pixels: ArrayLike, *, level: float = 0.5, reject_beyond: float = 4.0) -> tuple[Rim, Rim]:
    """Finds one large ring, dark or light, and gives its inner and its outer edge.

    `level` and `reject_beyond` mean the same as for `find_end_face`.
    """
    return annulus.find_annulus(_grey(pixels), EdgeRule(level, reject_beyond))


def require_unsaturated(pixels: ArrayLike) -> None:
    """Raises NotMeasurable if more than 5 % of the picture is at the camera's highest grey level.

    Saturation shifts an edge, so call this before you rely on the size of a dot or a square.
    """
    image = _grey(pixels)
    require_unclipped(image, image[::2, ::2])
