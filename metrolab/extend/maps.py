"""Reads height maps."""

from metrolab.analysis.surface.heights import HeightMap, levelled, step_height
from metrolab.files.maps.limits import LARGEST_FILE, Given
from metrolab.files.maps.reader import MAP_SUFFIXES, read_map

__all__ = ["LARGEST_FILE", "MAP_SUFFIXES", "Given", "HeightMap", "levelled", "read_map", "step_height"]
