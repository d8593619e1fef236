"""Sensofar and Leica .plu: a fixed header, then heights in µm."""

import struct

import numpy as np

from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import NotMeasurable
from metrolab.files.maps.limits import require_size
from metrolab.messages import Message

# Where each field starts.
_PITCHES, _KIND, _LAYERS, _SIZE, _HEIGHTS = 404, 428, 489, 500, 508
_TOPOGRAPHY = 3
_UNMEASURED = 1000001.0


def read_plu(content: bytes) -> HeightMap:
    if len(content) < _HEIGHTS:
        raise NotMeasurable(Message("map_file.header_cut_off", "is cut off within its header"))
    rows, columns = struct.unpack_from("<II", content, _SIZE)
    require_size(columns, rows, 4, len(content) - _HEIGHTS)
    if struct.unpack_from("<I", content, _KIND)[0] != _TOPOGRAPHY:
        raise NotMeasurable(
            Message("map_file.not_a_topography", "it holds a picture or a profile, not a topography")
        )
    if content[_LAYERS] > 1:
        raise NotMeasurable(
            Message(
                "map_file.several_layers",
                "it holds {layers} layers; export the one that is meant",
                layers=content[_LAYERS],
            )
        )
    heights = np.frombuffer(content, "<f4", rows * columns, _HEIGHTS).astype(float).reshape(rows, columns)
    heights[heights == _UNMEASURED] = np.nan
    return HeightMap(heights, *struct.unpack_from("<ff", content, _PITCHES))
