"""Other makers' formats, through SurfaceTopography if it is installed."""

import warnings
from pathlib import Path

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import NotMeasurable
from metrolab.files.maps.limits import require_size
from metrolab.messages import Message
from metrolab.units.quantities import conversion

SUFFIXES = (
    ".sur",
    ".vk3",
    ".vk4",
    ".vk6",
    ".vk7",
    ".plux",
    ".zon",
    ".datx",
    ".opd",
    ".opdx",
    ".al3d",
    ".lext",
    ".oir",
    ".gwy",
    ".nms",
)


def read_other(path: Path) -> HeightMap:
    try:
        import SurfaceTopography
    except ImportError:
        raise NotMeasurable(
            Message(
                "map_file.needs_extra",
                "is not X3P, SDF, PLU or text. Other makers' formats need the extra 'formats': pip "
                "install SurfaceTopography",
            )
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            reader = SurfaceTopography.open_topography(file)
            channel = reader.default_channel
            if not channel.is_uniform or channel.unit is None or channel.physical_sizes is None:
                raise NotMeasurable(
                    Message(
                        "map_file.no_grid_of_heights",
                        "it holds no heights on a grid with a known unit and size",
                    )
                )
            require_size(*(*channel.nb_grid_pts, 1)[:2])
            surface = reader.topography()
            heights: Array = np.ma.asarray(surface.heights(), float).filled(np.nan)
            size = float(conversion(surface.unit, "um"))
    except NotMeasurable:
        raise
    except Exception:  # it tries some forty readers, and lets each one's own errors through
        raise NotMeasurable(
            Message(
                "map_file.unreadable",
                "holds no height map that can be read: it is cut off, damaged or of an unknown kind",
            )
        ) from None
    pitches = [size * float(pitch) for pitch in surface.pixel_size]
    # It indexes by x first.
    return HeightMap(size * np.atleast_2d(heights.T), pitches[0], pitches[-1])
