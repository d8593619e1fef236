"""From a height map to a reading, with the check that it shows the right artefact the right way round."""

import math
import re
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from metrolab.extend import Message, NotMeasurable
from metrolab.extend.maps import Given, HeightMap
from metrolab.extend.surfaces import across_the_lay, fit_in_map, levelled, roughness_of
from metrolab_procedures.confocal.bow import bow_of, response_to_bow
from metrolab_procedures.confocal.job import ConfocalJob, ConfocalSettings, NamedRoughnessStandard
from metrolab_procedures.confocal.rows import MapRow, Roughness

if TYPE_CHECKING:
    from metrolab.extend.vision import Marks

Values = dict[str, float]

DIRECTION_WITHIN_DEG = 10.0
VOXEL_WITHIN = 0.03
# How far a size may be from its certificate before it is taken for another artefact's.
SIZE_WITHIN = 0.1


def given_by(settings: ConfocalSettings) -> Given:
    return Given(settings.unit, settings.voxel_width)


def other_objective(heights: HeightMap, settings: ConfocalSettings) -> str | None:
    """Says why the map is not from the job's objective, if it is not."""
    if abs(heights.pitch_x / settings.voxel_width - 1) > VOXEL_WITHIN:
        return Message(
            "confocal.other_point_spacing",
            "its points are {spacing:.4g} µm apart, not {voxel_width:g} µm: another objective",
            spacing=heights.pitch_x,
            voxel_width=settings.voxel_width,
        )
    theirs, ours = (
        re.search(r"(\d+(?:\.\d+)?) ?[x×]", (text or "").lower())
        for text in (heights.objective, settings.objective)
    )
    if theirs and ours and float(theirs[1]) != float(ours[1]):
        return Message(
            "confocal.other_objective",
            "it names the objective '{found}', not {wanted}",
            found=heights.objective,
            wanted=settings.objective,
        )
    return None


def _runs_another_way(found_deg: float, wanted_deg: float) -> bool:
    return abs(math.remainder(found_deg - wanted_deg, 180)) > DIRECTION_WITHIN_DEG


def roughness_standard(job: ConfocalJob, row: Roughness) -> NamedRoughnessStandard:
    for standard in job.standards.roughness:
        if standard.id.lower() == row.standard.lower():
            return standard
    raise row.error(
        Message(
            "confocal.unknown_standard",
            "'{standard}' is not among the job's roughness standards.",
            standard=row.standard,
        )
    )


def is_far_from(Ra: float, standard: NamedRoughnessStandard) -> bool:
    """A microscope's bias can be a good part of a micrometre."""
    return abs(Ra - standard.Ra) > 0.5 + 0.3 * standard.Ra


def marks_in(heights: HeightMap) -> "Marks":
    from metrolab.extend.vision import find_marks

    return find_marks(levelled(heights).z, (heights.pitch_x, heights.pitch_y))


def _flat(heights: HeightMap, settings: ConfocalSettings) -> HeightMap:
    flat, marks = levelled(heights), None
    if flat.rms > max(2 * settings.voxel_height, 2):
        raise NotMeasurable(
            Message(
                "confocal.flat_not_plane",
                "it does not show the optical flat: it is {rms:.3g} µm rms from a plane",
                rms=flat.rms,
            )
        )
    if across_the_lay(flat) is not None:
        with suppress(NotMeasurable):
            marks = marks_in(heights)
    # A microscope's own stripes are far below its voxel's height.
    if marks is not None and flat.rms > 0.1 * settings.voxel_height:
        raise NotMeasurable(
            Message(
                "confocal.flat_has_grooves",
                "it does not show the optical flat: it has grooves {pitch:.3g} µm apart",
                pitch=marks.pitch,
            )
        )
    return flat


def _require_even(heights: HeightMap) -> None:
    """A roughness standard is rough all over. A stage micrometer, whose Ra may be the same, only in a strip."""
    if min(heights.z.shape) < 40:
        return
    lag = max(round(10 / heights.pitch_x), 1)
    changes = np.abs(heights.z[lag:, lag:] - heights.z[:-lag, lag:]) + np.abs(
        heights.z[lag:, lag:] - heights.z[lag:, :-lag]
    )
    tiles = [
        tile[np.isfinite(tile)]
        for band in np.array_split(changes, 5)
        for tile in np.array_split(band, 5, axis=1)
    ]
    sizes = [np.percentile(tile, 80) for tile in tiles if len(tile) > 20]
    if sizes and np.percentile(sizes, 90) > 3 * np.percentile(sizes, 25):
        raise NotMeasurable(
            Message(
                "confocal.partly_rough", "only part of it is rough, so it does not show a roughness standard"
            )
        )


def _pitch(heights: HeightMap, job: ConfocalJob, row: MapRow) -> Values:
    assert job.standards.micrometer is not None
    marks, certified = marks_in(heights), job.standards.micrometer.pitch
    if abs(marks.pitch / certified - 1) > SIZE_WITHIN:
        raise NotMeasurable(
            Message(
                "confocal.other_micrometer",
                "its marks are {pitch:.4g} µm apart, so it does not show the micrometer of {certified:g} µm",
                pitch=marks.pitch,
                certified=certified,
            )
        )
    if row.position is not None and _runs_another_way(marks.angle_deg, row.position):
        raise NotMeasurable(
            Message(
                "confocal.scale_turned",
                "its scale runs toward {found:.0f}°, not {wanted:g}° "
                "(from +x toward +y, with y down the rows)",
                found=marks.angle_deg,
                wanted=row.position,
            )
        )
    return {
        "pitch": marks.pitch,
        "u": marks.pitch_u,
        "repeatability": marks.repeatability,
        "non_linearity": marks.non_linearity,
        "angle": marks.angle_deg,
    }


def _sphere(heights: HeightMap, job: ConfocalJob) -> Values:
    assert job.standards.sphere is not None
    form, certified = fit_in_map("sphere", heights), job.standards.sphere.diameter
    if abs(2 * form.radius / certified - 1) > SIZE_WITHIN:
        raise NotMeasurable(
            Message(
                "confocal.other_ball",
                "it shows a sphere of {diameter:.3f} mm, not the ball of {certified:g} mm",
                diameter=form.radius / 500,
                certified=certified / 1000,
            )
        )
    by = dict(zip(("by_x", "by_y", "by_shear"), form.sensitivities.tolist(), strict=True))
    by["by_bow"] = response_to_bow(heights, form)
    return {"diameter": 2 * form.radius, "rms": form.rms, "depth": form.depth, **by}


def values_in(
    heights: HeightMap, job: ConfocalJob, part: str, row: MapRow, *, as_asked: bool = False
) -> Values:
    """Gives the values of a reading from its map, or raises NotMeasurable.

    With `as_asked`, a roughness standard must also lie in the direction that the run asked for.
    """
    settings = job.settings
    values: Values
    if part == "flatness":
        flat = _flat(heights, settings)
        values = {"rms": flat.rms, "peak_to_valley": flat.peak_to_valley, "bow": bow_of(flat)}
    elif part == "pitch":
        values = _pitch(heights, job, row)
    elif part == "sphere":
        values = _sphere(heights, job)
    else:
        found = roughness_of(
            heights if part == "roughness" else _flat(heights, settings),
            settings.lc,
            settings.ls,
            row.position or 0,
        )
        values = {"Ra": found.Ra}
        if part == "roughness":
            _require_even(levelled(heights))
        if isinstance(row, Roughness) and is_far_from(found.Ra, standard := roughness_standard(job, row)):
            raise NotMeasurable(
                Message(
                    "confocal.other_roughness_standard",
                    "its Ra is {ra:.3g} µm, so it does not show {standard}, of {certified:g} µm",
                    ra=found.Ra,
                    standard=standard.id,
                    certified=standard.Ra,
                )
            )
        wanted = row.position or 0
        if part == "roughness" and as_asked and found.has_lay and _runs_another_way(found.angle_deg, wanted):
            raise NotMeasurable(
                Message(
                    "confocal.lay_turned",
                    "the way across its lay runs toward {found:.0f}°, not {wanted:g}° "
                    "(from +x toward +y, with y down the rows)",
                    found=found.angle_deg,
                    wanted=wanted,
                )
            )
    return values | {"voxel": heights.pitch_x, "points": heights.z.size}
