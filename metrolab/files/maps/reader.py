"""Reads a height map of any format. The content tells which, where it can."""

import math
from contextlib import suppress
from pathlib import Path

import numpy as np

from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import InputError, NotMeasurable
from metrolab.files.maps import others, plu, sdf, text, x3p
from metrolab.files.maps.limits import LARGEST_FILE, Given
from metrolab.files.text import decodings, read_bytes
from metrolab.messages import Message, combined

MAP_SUFFIXES = (".x3p", ".sdf", ".plu", ".txt", ".csv", ".xyz", ".asc", ".dat", *others.SUFFIXES)
"""The endings of the files that `read_map` reads."""
_TALLEST_UM = 1e9


def _read(path: Path, given: Given) -> HeightMap:
    start = read_bytes(path, 64)
    if start.startswith(b"PK"):
        return x3p.read_x3p(path) or others.read_other(path)
    content = read_bytes(path, largest=LARGEST_FILE)
    if sdf.MAGIC.match(start):
        return sdf.read_sdf(content)
    if path.suffix.lower() == ".plu":
        return plu.read_plu(content)
    if path.suffix.lower() in (".x3p", ".sdf"):
        raise NotMeasurable(
            Message(
                "map_file.wrong_start",
                "is empty or damaged: it does not start as {suffix} files do",
                suffix=path.suffix,
            )
        )
    if path.suffix.lower() not in others.SUFFIXES and (texts := decodings(content)):
        # Digits are the same in every encoding; the header makes sense in only one.
        for each in texts[:-1]:
            with suppress(NotMeasurable):
                return text.read_text(each, given)
        try:
            return text.read_text(texts[-1], given)
        except text.NotOnlyNumbers:
            with suppress(InputError):
                return text.read_list(path, given)
            raise
    return others.read_other(path)


def read_map(path: Path, given: Given | None = None) -> HeightMap:
    """Reads the height map in a file. `given` has the unit and the pitches, for a text file that does not state them.

    If the file holds no sound map, it raises NotMeasurable, which names the file.
    """
    given = given or Given()
    try:
        with np.errstate(over="ignore"):  # what overflows is refused below
            heights = _read(path, given)
        if not all(math.isfinite(pitch) and pitch > 0 for pitch in (heights.pitch_x, heights.pitch_y)):
            raise NotMeasurable(
                Message(
                    "map_file.bad_pitches",
                    "its pitches are {pitch_x:g} µm and {pitch_y:g} µm",
                    pitch_x=heights.pitch_x,
                    pitch_y=heights.pitch_y,
                )
            )
        for axis, said, found in (
            ("x", given.pitch_x, heights.pitch_x),
            ("y", given.pitch_y, heights.pitch_y),
        ):
            if given.insists and said is not None and not math.isclose(said, found, rel_tol=1e-6):
                raise NotMeasurable(
                    Message(
                        "map_file.other_pitch",
                        "it says that its pitch along {axis} is {found:g} µm, not {said:g} µm",
                        axis=axis,
                        found=found,
                        said=said,
                    )
                )
        if not heights.measured.any():
            raise NotMeasurable(Message("map_file.nothing_measured", "no point of it was measured"))
        if np.nanmax(np.abs(heights.z)) > _TALLEST_UM:
            raise NotMeasurable(
                Message(
                    "map_file.too_tall",
                    "it has heights of over a kilometre, probably a code for unmeasured points",
                )
            )
    except NotMeasurable as error:
        raise type(error)(combined("{path}: {problem}.", path=path, problem=error)) from None
    return heights
