"""Reads height maps, as a confocal microscope or a profilometer saves them. `extend.surfaces` measures them."""

from metrolab.analysis.surface.heights import HeightMap
from metrolab.files.maps.limits import LARGEST_FILE, Given
from metrolab.files.maps.reader import MAP_SUFFIXES, read_map

__all__ = ["LARGEST_FILE", "MAP_SUFFIXES", "Given", "HeightMap", "read_map"]
