"""Finds forms and roughness in a height map."""

from metrolab.analysis.surface.forms import Form, Shape, fit_form, fit_in_map
from metrolab.analysis.surface.roughness import across_the_lay, roughness_of

__all__ = ["Form", "Shape", "across_the_lay", "fit_form", "fit_in_map", "roughness_of"]
