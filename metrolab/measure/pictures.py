"""Grids and fibres in pictures."""

import cmath
import math
from dataclasses import asdict
from functools import partial
from pathlib import Path

from metrolab.analysis.vision.corners import find_corners
from metrolab.analysis.vision.dots import find_dots
from metrolab.analysis.vision.edges import as_image
from metrolab.analysis.vision.end_face import axes_of, find_end_face
from metrolab.files.images import read_image
from metrolab.measure.measurement import Measurement
from metrolab.messages import Message
from metrolab.procedure import MeasureOptions
from metrolab.report import overlays


def features(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    pixels = read_image(path)
    grid = (find_dots if kind == "dots" else find_corners)(as_image(pixels))
    values = asdict(grid)
    values["features"] = [
        {key: v for key, v in found.items() if v is not None} for found in values["features"]
    ]
    summary = [
        f"{len(grid.features)} {kind} in {grid.rows} rows and {grid.columns} columns, {len(grid.missing)} missing.",
        Message(
            "measure.grid_pitch",
            "At the middle, the pitch is {pitch_px:.3f} px and the rows run at {angle_deg:.3f}°.",
            pitch_px=grid.pitch_px,
            angle_deg=grid.angle_deg,
        ),
    ]
    return Measurement(values, summary, partial(overlays.grid_overlay, pixels, grid))


def fibre(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    pixels = read_image(path)
    face = find_end_face(as_image(pixels))
    rim, (diameter, oval) = face.cladding, axes_of(face.cladding.shape)
    core = None if face.core_centre is None else complex(*(face.core_centre - rim.centre))
    angle = None if core is None else math.degrees(cmath.phase(core)) % 360
    values = {
        "diameter_px": diameter,
        "non_circularity_percent": oval,
        "centre_x_px": float(rim.centre[0]),
        "centre_y_px": float(rim.centre[1]),
        "concentricity_px": None if core is None else abs(core),
        "concentricity_angle_deg": angle,
        "rejected_fraction": rim.rejected,
        "blur_px": rim.blur,
    }
    summary = [
        Message(
            "measure.cladding",
            "Cladding diameter {diameter:.3f} px, non-circularity {oval:.3f} %; {rejected:.0%} "
            "of the edge left out.",
            diameter=diameter,
            oval=oval,
            rejected=rim.rejected,
        ),
        Message("measure.no_core", "No core is seen.")
        if core is None
        else Message(
            "measure.concentricity",
            "Concentricity error {core:.3f} px, toward {angle:.0f}°.",
            core=abs(core),
            angle=angle,
        ),
    ]
    return Measurement(values, summary, partial(overlays.end_face_overlay, pixels, face))
