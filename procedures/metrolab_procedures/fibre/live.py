"""What the browser shows while a fibre test set is measured."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.dialogue.prompts import Prompt
from metrolab.report import sketch as s
from metrolab.report.model import Figure
from metrolab.report.series import series_plot
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.mountings import mountings
from metrolab_procedures.fibre.rows import Reading
from metrolab_procedures.fibre.scaling import Scale

if TYPE_CHECKING:
    from metrolab.lab.images import Pixels

Artefact = Literal["fibre", "annulus", "dots", "lines", "dot"]

_RADIUS = 54
# In the order of the mountings.
_PLACES = (0, -1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j)


def _artefact(job: FibreJob, part: str) -> Artefact:
    standards = job.standards
    if part == "test_mask":
        from metrolab_procedures.fibre.pictures import mask_under_test

        return mask_under_test(job)
    if mask := {"mask": standards.mask, "check": standards.working_mask}.get(part):
        return mask.pattern
    if part == "linearity" and standards.linearity is not None:
        return standards.linearity.pattern if standards.linearity.size is None else "dot"
    return standards.round.pattern if part == "non_circularity" and standards.round else "fibre"


def _centred(artefact: Artefact, *, lit: bool) -> list[str]:
    at, steps = s.MIDDLE, range(-44, 45, 22)
    if artefact == "fibre":
        core = s.pen(s.ACCENT, s.ACCENT) if lit else s.pen(s.GREY, "#fff", 1)
        rays = [
            s.line([at + s.toward(a, 9), at + s.toward(a, 14)], s.pen(s.ACCENT)) for a in range(0, 360, 45)
        ]
        return [s.circle(at, _RADIUS, s.pen(s.INK, s.PALE)), s.circle(at, 4.5, core), *rays * lit]
    if artefact == "annulus":
        return [s.circle(at, _RADIUS - 5, s.pen(s.INK, width=10)), s.plus(at, 5)]
    if artefact == "dots":
        return [s.circle(at + complex(x, y), 4.5, s.pen(s.INK, s.INK)) for x in steps for y in steps]
    bars = s.pen(s.INK, width=2.5)
    return [s.line([at + way * complex(n, end) for end in (-54, 54)], bars) for n in steps for way in (1, 1j)]


def _at_its_place(place: int) -> list[str]:
    places = [s.MIDDLE + 36 * each for each in _PLACES]
    here, before = places[place - 1], places[max(place - 2, 0)]
    shapes = [s.circle(s.MIDDLE, 66, s.GUIDE), *(s.circle(each, 7, s.FINE) for each in places)]
    if here != before:
        clear = 12 * (here - before) / abs(here - before)
        shapes.append(s.arrow([before + clear, here - clear]))
    return [*shapes, s.circle(here, 7, s.pen(s.ACCENT, s.ACCENT))]


def drawing(job: FibreJob, prompt: Prompt) -> str | None:
    if prompt.topic != "mount":
        return None
    part, position = prompt.about["part"], prompt.about["position"]
    if (artefact := _artefact(job, part)) == "dot":
        return s.svg(s.field(), *_at_its_place(prompt.about["place"]))
    guides = [s.line([s.MIDDLE - way, s.MIDDLE + way], s.GUIDE) for way in (104, 78j)]
    shapes = _centred(artefact, lit=part in ("concentricity", "test_fibre"))
    if position is None:
        return s.svg(s.field(), *guides, *shapes)
    before = max(
        (each.position or 0 for each in mountings(job, part) if (each.position or 0) < position), default=0
    )
    return s.svg(s.field(), *shapes, s.turn_mark(_RADIUS, position, before))


def curve(job: FibreJob, part: str, rows: Sequence[Reading]) -> Figure | None:
    raw, count = Scale(), job.settings.repeats * len(mountings(job, part))
    if part == "concentricity":
        cores = [None if (core := raw.core(row)) is None else abs(core) for row in rows]
        return series_plot("Concentricity (µm)", {"": cores}, count)
    if part == "non_circularity":
        return series_plot("Non-circularity (%)", {"": [raw.non_circularity(row) for row in rows]}, count)
    if _artefact(job, part) == "fibre":
        diameters = [row.diameter if row.shear is None else raw.diameter(row) for row in rows]
        return series_plot("Raw diameter (µm)", {"": diameters}, count)
    if part == "linearity" and (array := job.standards.linearity) is not None and array.size is None:
        count *= max(len(array.intervals_x or ()), len(array.intervals_y or ()))
    spans = {"Along x": [row.x for row in rows], "Along y": [row.y for row in rows]}
    return series_plot("Raw length (µm)", spans, count)


def outlines(job: FibreJob, part: str, pixels: "Pixels") -> list[Array]:
    from metrolab.analysis.vision.dots import dot_near, find_dots
    from metrolab.analysis.vision.edges import as_image
    from metrolab.analysis.vision.end_face import find_end_face
    from metrolab.analysis.vision.marks import find_marks
    from metrolab.analysis.vision.masks import find_annulus, measure_mask
    from metrolab_procedures.fibre.pictures import rule_of

    image, rule, artefact = as_image(pixels), rule_of(job.settings), _artefact(job, part)
    if artefact == "fibre":
        face = find_end_face(image, rule)
        lines = [s.ellipse_line(face.cladding.centre, face.cladding.shape)]
        if face.core_centre is not None and face.core_radius is not None:
            lines.append(s.ellipse_line(face.core_centre, face.core_radius * np.eye(2)))
        return lines
    if artefact == "annulus":
        return [s.ellipse_line(rim.centre, rim.shape) for rim in find_annulus(image, rule)]
    if artefact == "dot":
        dot = dot_near(image, np.array(image.shape[::-1]) / 2)
        return [s.ellipse_line(dot.centres[0], dot.shapes[0])]
    # It refuses what a reading would, and says which sets of lines count.
    spans = measure_mask(image, artefact, rule)
    if artefact == "dots":
        return [
            s.ellipse_line(np.array([found.x_px, found.y_px]), (found.diameter_px or 0) / 2 * np.eye(2), 24)
            for found in find_dots(image).features
        ]
    ways = [way for way, span in ((0, spans.x), (90, spans.y)) if span is not None]
    return [mark for way in ways for mark in find_marks(image, toward_deg=way).points().swapaxes(0, 1)]
