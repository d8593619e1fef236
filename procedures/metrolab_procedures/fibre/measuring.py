"""`metrolab measure fibre`: one picture of an end face, in pixels."""

import cmath
import math
from functools import partial
from pathlib import Path

from metrolab.extend import Message
from metrolab.extend.measuring import Measurement, MeasureOptions
from metrolab.extend.pictures import read_image
from metrolab.extend.vision import find_end_face
from metrolab_procedures.fibre.overlay import end_face_overlay


def measure_end_face(kind: str, path: Path, options: MeasureOptions) -> Measurement:
    pixels = read_image(path)
    face = find_end_face(pixels)
    rim = face.cladding
    diameter, oval = rim.diameter, rim.non_circularity_percent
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
    summary: list[str] = [
        Message(
            "fibre.measured_cladding",
            "Cladding diameter {diameter:.3f} px, non-circularity {oval:.3f} %; {rejected:.0%} "
            "of the edge left out.",
            diameter=diameter,
            oval=oval,
            rejected=rim.rejected,
        ),
        Message("fibre.measured_no_core", "No core is seen.")
        if core is None
        else Message(
            "fibre.measured_concentricity",
            "Concentricity error {core:.3f} px, toward {angle:.0f}°.",
            core=abs(core),
            angle=angle,
        ),
    ]
    return Measurement(values, summary, partial(end_face_overlay, pixels, face))
