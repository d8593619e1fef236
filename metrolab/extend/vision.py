"""Finds dots, corners, squares, the marks of a scale and round edges in a picture."""

from metrolab.analysis.vision.corners import corner_near
from metrolab.analysis.vision.dots import dot_near, find_dots
from metrolab.analysis.vision.edges import Image, as_image
from metrolab.analysis.vision.end_face import axes_of, find_end_face
from metrolab.analysis.vision.marks import Marks, find_marks
from metrolab.analysis.vision.masks import find_annulus, measure_mask
from metrolab.analysis.vision.rims import EdgeRule, Rim, require_unclipped
from metrolab.analysis.vision.squares import square_near

__all__ = [
    "EdgeRule",
    "Image",
    "Marks",
    "Rim",
    "as_image",
    "axes_of",
    "corner_near",
    "dot_near",
    "find_annulus",
    "find_dots",
    "find_end_face",
    "find_marks",
    "measure_mask",
    "require_unclipped",
    "square_near",
]
