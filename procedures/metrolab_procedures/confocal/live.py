"""What the browser shows while a confocal microscope is measured."""

from collections.abc import Sequence

from metrolab.extend import Figure, Message
from metrolab.extend.plots import series_plot
from metrolab_procedures.confocal.acquire import requests
from metrolab_procedures.confocal.job import ConfocalJob
from metrolab_procedures.confocal.rows import MapRow, Roughness

_VALUES = {
    "flatness": ("rms", Message("confocal.heading_rms", "Rms (µm)")),
    "pitch": ("pitch", Message("confocal.heading_pitch", "Pitch (µm)")),
    "sphere": ("diameter", Message("confocal.heading_diameter", "Diameter (µm)")),
    "roughness": ("Ra", "Ra (µm)"),
    "noise": ("Ra", "Ra (µm)"),
}


def curve(job: ConfocalJob, part: str, rows: Sequence[MapRow]) -> Figure | None:
    name, label = _VALUES[part]
    names = [""] * len(rows)
    if part == "roughness":
        certified = {each.id.lower(): f"Ra {each.Ra:g} µm" for each in job.standards.roughness}  # no message
        names = [certified.get(row.standard.lower(), "") for row in rows if isinstance(row, Roughness)]
    series = {
        each: [getattr(row, name) if own == each else None for row, own in zip(rows, names, strict=True)]
        for each in dict.fromkeys(names)
    }
    return series_plot(label, series, len(requests(job, part)))
