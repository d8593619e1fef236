"""Measures flatness, steps, spheres, cylinders and roughness in a height map. Lengths are in µm.

    heights = maps.read_map(path)
    flatness, Ra = surfaces.levelled(heights).peak_to_valley, surfaces.roughness_of(heights).Ra

A function raises NotMeasurable, with the reason, if the map does not show what it looks for. For the pitch of a scale
in a map, see `vision.find_marks`.
"""

from metrolab.analysis.surface.forms import Form, fit_form, fit_in_map
from metrolab.analysis.surface.heights import levelled, step_height
from metrolab.analysis.surface.roughness import across_the_lay, roughness_of

__all__ = ["Form", "across_the_lay", "fit_form", "fit_in_map", "levelled", "roughness_of", "step_height"]
