"""What the browser shows while a confocal microscope is measured."""

from collections.abc import Sequence
from typing import Any

from metrolab.report.model import Figure
from metrolab.report.series import series_plot
from metrolab_procedures.confocal.acquire import requests
from metrolab_procedures.confocal.job import ConfocalJob

_VALUES = {
    "flatness": ("rms", "Rms (µm)"),
    "pitch": ("pitch", "Pitch (µm)"),
    "sphere": ("diameter", "Diameter (µm)"),
    "roughness": ("Ra", "Ra (µm)"),
    "noise": ("Ra", "Ra (µm)"),
}


def curve(job: ConfocalJob, part: str, rows: Sequence[Any]) -> Figure | None:
    name, label = _VALUES[part]
    names = [""] * len(rows)
    if part == "roughness":
        certified = {standard.id.lower(): f"Ra {standard.Ra:g} µm" for standard in job.standards.roughness}
        names = [certified.get(row.standard.lower(), "") for row in rows]
    series = {
        each: [getattr(row, name) if own == each else None for row, own in zip(rows, names, strict=True)]
        for each in dict.fromkeys(names)
    }
    return series_plot(label, series, len(requests(job, part)))
