"""From a picture to raw readings, the same for a camera and for a file."""

import numpy as np

from metrolab.extend import Message, NotMeasurable
from metrolab.extend.geometry import median
from metrolab.extend.pictures import Pixels
from metrolab.extend.vision import Dot, Rim, find_annulus, find_dot, find_end_face, require_unsaturated
from metrolab_procedures.fibre.job import FibreJob, FibreSettings, Mask
from metrolab_procedures.fibre.masks import MaskPattern, measure_mask
from metrolab_procedures.fibre.mountings import mask_under_test
from metrolab_procedures.fibre.rows import Values

_OUTLINE_SECTORS = 48


def _outline(rim: Rim) -> str:
    """Gives the edge by sectors, since the range of single points would be the range of the noise."""
    beyond = np.linalg.norm((rim.points - rim.centre) @ np.linalg.inv(rim.shape), axis=1) - 1
    sectors = np.where(rim.kept, beyond, np.nan).reshape(_OUTLINE_SECTORS, -1)
    sound = np.isfinite(sectors).mean(axis=1) >= 0.5
    return " ".join(
        f"{1e6 * value:.0f}" if ok else "x" for value, ok in zip(median(sectors), sound, strict=True)
    )


def _ellipse(rims: list[Rim], settings: FibreSettings, pixel: float) -> Values:
    (x, shear), (_, y) = (2 * pixel * np.mean([rim.shape for rim in rims], axis=0)).tolist()
    centre_x, centre_y = (pixel * rims[-1].centre).tolist()
    outline = _outline(rims[-1]) if settings.form == "circle" else None
    rejected = 100 * max(rim.rejected for rim in rims)
    return {
        "x": x,
        "y": y,
        "shear": shear,
        "centre_x": centre_x,
        "centre_y": centre_y,
        "rejected": rejected,
        "outline": outline,
    }


def _end_face(pixels: Pixels, settings: FibreSettings, pixel: float) -> Values:
    face = find_end_face(pixels, **settings.edge_rule)
    values = _ellipse([face.cladding], settings, pixel)
    if face.core_centre is not None:
        values["core_x"], values["core_y"] = (pixel * (face.core_centre - face.cladding.centre)).tolist()
    return values


def _mask(
    pixels: Pixels,
    pattern: MaskPattern,
    mask: Mask | None,
    settings: FibreSettings,
    pixel: float,
) -> Values:
    spans = measure_mask(pixels, pattern, settings)
    for span, intervals, certified in (
        (spans.x, spans.intervals_x, mask and mask.span_x),
        (spans.y, spans.intervals_y, mask and mask.span_y),
    ):
        if mask is None or not (span and intervals and certified):
            continue
        # An outer line that went unseen would pass for a scale error.
        wanted = mask.intervals or round(certified / (pixel * span / len(intervals)))
        if len(intervals) != wanted:
            raise NotMeasurable(
                Message(
                    "fibre.other_interval_count",
                    "the mask shows {count} intervals, not {wanted}. All of it must be in view, and "
                    "`pixel` right",
                    count=len(intervals),
                    wanted=wanted,
                )
            )
    return {"x": spans.x and pixel * spans.x, "y": spans.y and pixel * spans.y, "askew": spans.angle_deg}


def middle_dot(pixels: Pixels) -> Dot:
    return find_dot(pixels, np.array(pixels.shape[::-1]) / 2)


def _linearity(pixels: Pixels, job: FibreJob, pixel: float) -> list[Values]:
    artefact = job.standards.linearity
    assert artefact is not None
    if artefact.size is not None:
        require_unsaturated(pixels)
        dot = middle_dot(pixels)
        (x, y), (centre_x, centre_y) = (pixel * dot.widths).tolist(), (pixel * dot.centre).tolist()
        return [{"x": x, "y": y, "centre_x": centre_x, "centre_y": centre_y}]
    spans = measure_mask(pixels, artefact.pattern, job.settings)
    found: dict[int, Values] = {}
    for axis, intervals, certified in (
        ("x", spans.intervals_x, artefact.intervals_x),
        ("y", spans.intervals_y, artefact.intervals_y),
    ):
        if intervals and (len(intervals) != len(certified or ()) or not np.isfinite(intervals).all()):
            raise NotMeasurable(
                Message(
                    "fibre.intervals_not_seen",
                    "the array does not show its {count} intervals along {axis}, all clean",
                    count=len(certified or ()),
                    axis=axis,
                )
            )
        for place, interval in enumerate(intervals, 1):
            found.setdefault(place, {"place": place})[axis] = pixel * interval
    return list(found.values())


def size_of(pixels: Pixels) -> str:
    return f"{pixels.shape[1]}x{pixels.shape[0]}"


def readings_in(pixels: Pixels, job: FibreJob, part: str) -> list[Values]:
    """Gives the one reading in a picture, or one for each interval of an array. Raises NotMeasurable."""
    return [values | {"picture_size": size_of(pixels)} for values in _measured(pixels, job, part)]


def _measured(pixels: Pixels, job: FibreJob, part: str) -> list[Values]:
    settings, standards = job.settings, job.standards
    pixel = settings.pixel
    assert pixel is not None
    mask = standards.mask if part == "mask" else standards.working_mask if part == "check" else None
    if mask is not None or part == "test_mask":
        return [_mask(pixels, mask.pattern if mask else mask_under_test(job), mask, settings, pixel)]
    if part == "linearity":
        return _linearity(pixels, job, pixel)
    if part == "non_circularity" and standards.round is not None and standards.round.pattern == "annulus":
        return [_ellipse(list(find_annulus(pixels, **settings.edge_rule)), settings, pixel)]
    values = _end_face(pixels, settings, pixel)
    if part == "concentricity" and "core_x" not in values:
        raise NotMeasurable(
            Message("fibre.core_not_seen", "the core cannot be seen; check that its lamp is on")
        )
    return [values]
