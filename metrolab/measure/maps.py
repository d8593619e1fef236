"""Statistics, flatness, pitch and roughness of a height map."""

from functools import partial
from pathlib import Path

import numpy as np

from metrolab.analysis.surface.heights import HeightMap, levelled, step_height
from metrolab.analysis.surface.roughness import roughness_of
from metrolab.files.maps.reader import read_map
from metrolab.measure.measurement import Measurement
from metrolab.messages import Message
from metrolab.procedure import MeasureOptions
from metrolab.report import surfaces

_USUAL_CUT_OFF_UM = 800.0


def surface(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    heights = read_map(path, options.given)
    (rows, columns), missing, step = heights.z.shape, int((~heights.measured).sum()), step_height(heights)
    low, high = float(np.nanmin(heights.z)), float(np.nanmax(heights.z))
    values = {
        "columns": columns,
        "rows": rows,
        "pitch_x_um": heights.pitch_x,
        "pitch_y_um": heights.pitch_y,
        "missing": missing,
        "min_um": low,
        "max_um": high,
        "rms_um": heights.rms,
        "step_um": step,
    }
    summary: list[str] = [
        Message(
            "measure.map_size",
            "{columns} × {rows} points at {pitch_x:.6g} µm × {pitch_y:.6g} µm; {missing} unmeasured.",
            columns=columns,
            rows=rows,
            pitch_x=heights.pitch_x,
            pitch_y=heights.pitch_y,
            missing=missing,
        ),
        Message(
            "measure.map_heights",
            "Heights from {low:.6g} µm to {high:.6g} µm, {rms:.6g} µm rms about their mean.",
            low=low,
            high=high,
            rms=heights.rms,
        ),
        *([] if step is None else [Message("measure.map_step", "A step of {step:.6g} µm.", step=step)]),
    ]
    return Measurement(
        values, summary, partial(surfaces.map_plot, heights, Message("measure.heights", "Heights"))
    )


def flatness(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    flat = levelled(read_map(path, options.given))
    summary: list[str] = [
        Message(
            "measure.flatness",
            "Without its plane: {rms:.4g} µm rms, {peak_to_valley:.4g} µm peak to valley.",
            rms=flat.rms,
            peak_to_valley=flat.peak_to_valley,
        )
    ]
    values = {"rms_um": flat.rms, "peak_to_valley_um": flat.peak_to_valley}
    return Measurement(
        values,
        summary,
        partial(surfaces.map_plot, flat, Message("measure.without_plane", "Without the least-squares plane")),
    )


def pitch(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    from metrolab.analysis.vision.finding import find_marks
    from metrolab.files import images

    is_picture = path.suffix.lower() in images.PICTURE_SUFFIXES
    heights = (
        HeightMap(images.read_image(path).astype(float), 1, 1)
        if is_picture
        else levelled(read_map(path, options.given))
    )
    marks, unit = (
        find_marks(heights.z, (heights.pitch_x, heights.pitch_y)),
        "px" if is_picture else "um",
    )
    absent = int(np.ptp(marks.numbers)) + 1 - len(marks.numbers)
    values = {
        f"pitch_{unit}": marks.pitch,
        "angle_deg": marks.angle_deg,
        "marks": len(marks.numbers),
        "missing_marks": absent,
        f"u_{unit}": marks.pitch_u,
        f"non_linearity_{unit}": marks.non_linearity,
        f"repeatability_{unit}": marks.repeatability,
    }
    unit = unit.replace("um", "µm")
    summary: list[str] = [
        Message(
            "measure.pitch",
            "Pitch {pitch:.6g} {unit}, toward {angle_deg:.2f}°, from {count} marks.",
            pitch=marks.pitch,
            unit=unit,
            angle_deg=marks.angle_deg,
            count=len(marks.numbers),
        )
    ]
    return Measurement(values, summary, partial(surfaces.marks_plot, heights, marks, unit))


def roughness(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    heights = read_map(path, options.given)
    lc, ls = options.lengths.get("lc", _USUAL_CUT_OFF_UM), options.lengths.get("ls")
    found = roughness_of(heights, lc, ls)
    way = (
        Message(
            "measure.across_the_lay", "across the lay, toward {angle_deg:.0f}°", angle_deg=found.angle_deg
        )
        if found.has_lay
        else Message("measure.toward", "toward {angle_deg:.0f}°", angle_deg=found.angle_deg)
    )
    values = {
        "Ra_um": found.Ra,
        "angle_deg": found.angle_deg,
        "lc_um": lc,
        "ls_um": ls,
    }
    return Measurement(
        values,
        [Message("measure.roughness", "Ra {Ra:.4g} µm, {way}.", Ra=found.Ra, way=way)],
        partial(surfaces.roughness_plot, heights, found),
    )
