"""Grids of dots or corners in pictures."""

from dataclasses import asdict
from functools import partial
from pathlib import Path

from metrolab.analysis.vision.corners import find_corners
from metrolab.analysis.vision.dots import find_dots
from metrolab.analysis.vision.edges import as_image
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
    summary: list[str] = [
        Message(
            "measure.grid",
            "{count} {features} in {rows} rows and {columns} columns, {missing} missing.",
            count=len(grid.features),
            features=Message("measure.dots", "dots")
            if kind == "dots"
            else Message("measure.corners", "corners"),
            rows=grid.rows,
            columns=grid.columns,
            missing=len(grid.missing),
        ),
        Message(
            "measure.grid_pitch",
            "At the middle, the pitch is {pitch_px:.3f} px and the rows run at {angle_deg:.3f}°.",
            pitch_px=grid.pitch_px,
            angle_deg=grid.angle_deg,
        ),
    ]
    return Measurement(values, summary, partial(overlays.grid_overlay, pixels, grid))
