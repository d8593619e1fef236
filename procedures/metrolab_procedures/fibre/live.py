"""What the browser shows while a fibre test set is measured."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from metrolab.extend import Figure, Message
from metrolab.extend.geometry import Array
from metrolab.extend.plots import series_plot
from metrolab_procedures import sketch as s
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.mountings import artefact_of, mountings
from metrolab_procedures.fibre.rows import Reading
from metrolab_procedures.fibre.scaling import Scale

if TYPE_CHECKING:
    from metrolab.extend.pictures import Pixels


def curve(job: FibreJob, part: str, rows: Sequence[Reading]) -> Figure | None:
    raw, count = Scale(), job.settings.repeats * len(mountings(job, part))
    if part == "concentricity":
        cores = [None if (core := raw.core(row)) is None else abs(core) for row in rows]
        return series_plot(Message("fibre.heading_concentricity", "Concentricity (µm)"), {"": cores}, count)
    if part == "non_circularity":
        return series_plot(
            Message("fibre.heading_non_circularity", "Non-circularity (%)"),
            {"": [raw.non_circularity(row) for row in rows]},
            count,
        )
    if artefact_of(job, part) == "fibre":
        diameters = [row.diameter if row.shear is None else raw.diameter(row) for row in rows]
        return series_plot(Message("fibre.heading_raw_diameter", "Raw diameter (µm)"), {"": diameters}, count)
    if part == "linearity" and (array := job.standards.linearity) is not None and array.size is None:
        count *= max(len(array.intervals_x or ()), len(array.intervals_y or ()))
    spans: dict[str, list[float | None]] = {
        Message("fibre.along_x", "Along x"): [row.x for row in rows],
        Message("fibre.along_y", "Along y"): [row.y for row in rows],
    }
    return series_plot(Message("fibre.heading_raw_length", "Raw length (µm)"), spans, count)


def outlines(job: FibreJob, part: str, pixels: "Pixels") -> list[Array]:
    from metrolab.extend.vision import find_annulus, find_dots, find_end_face, find_marks
    from metrolab_procedures.fibre.masks import measure_mask
    from metrolab_procedures.fibre.pictures import middle_dot

    artefact = artefact_of(job, part)
    if artefact == "fibre":
        face = find_end_face(pixels, **job.settings.edge_rule)
        lines = [s.ellipse_line(face.cladding.centre, face.cladding.shape)]
        if face.core_centre is not None and face.core_radius is not None:
            lines.append(s.ellipse_line(face.core_centre, face.core_radius * np.eye(2)))
        return lines
    if artefact == "annulus":
        return [
            s.ellipse_line(rim.centre, rim.shape) for rim in find_annulus(pixels, **job.settings.edge_rule)
        ]
    if artefact == "dot":
        dot = middle_dot(pixels)
        return [s.ellipse_line(dot.centre, dot.shape)]
    # It refuses what a reading would, and says which sets of lines count.
    spans = measure_mask(pixels, artefact, job.settings)
    if artefact == "dots":
        return [
            s.ellipse_line(np.array([found.x_px, found.y_px]), (found.diameter_px or 0) / 2 * np.eye(2), 24)
            for found in find_dots(pixels).features
        ]
    ways = [way for way, span in ((0, spans.x), (90, spans.y)) if span is not None]
    return [mark for way in ways for mark in find_marks(pixels, toward_deg=way).points().swapaxes(0, 1)]
