"""Finds dots, corners, squares, the marks of a scale and round edges in a picture.

Each function takes grey `pixels` as `Camera.frame` or `pictures.read_image` gives them, and raises NotMeasurable, with
the reason, if it finds nothing sound. A stage micrometer's pitch, and the diameter of the dot in the middle:

    pitch_px = vision.find_marks(camera.frame()).pitch
    diameter_px = vision.find_dot(pictures.read_image(path)).diameter

Lengths are in pixels. Pixel (0, 0) is the centre of the top left one; x runs to the right and y downward. Angles run
from +x toward +y. This module loads OpenCV, so import it within the function that needs it.
"""

from metrolab.analysis.vision.end_face import EndFace
from metrolab.analysis.vision.finding import (
    Dot,
    Square,
    find_annulus,
    find_corner,
    find_dot,
    find_dots,
    find_end_face,
    find_marks,
    find_square,
    require_unsaturated,
)
from metrolab.analysis.vision.grid import Grid
from metrolab.analysis.vision.marks import Marks
from metrolab.analysis.vision.rims import Rim

__all__ = [
    "Dot",
    "EndFace",
    "Grid",
    "Marks",
    "Rim",
    "Square",
    "find_annulus",
    "find_corner",
    "find_dot",
    "find_dots",
    "find_end_face",
    "find_marks",
    "find_square",
    "require_unsaturated",
]
