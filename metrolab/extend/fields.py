"""Types for the fields of jobs, standards, rows and options. Each reads its value from text, with any fitting unit."""

from metrolab.files.schema import (
    AnyCase,
    Arcsec,
    ArcsecOrZero,
    Celsius,
    Degrees,
    Micrometres,
    Millimetres,
    Number,
    Percent,
    PositiveArcsec,
    PositiveMm,
    PositiveUm,
    UmOrZero,
    Whole,
    unit_like,
)

__all__ = [
    "AnyCase",
    "Arcsec",
    "ArcsecOrZero",
    "Celsius",
    "Degrees",
    "Micrometres",
    "Millimetres",
    "Number",
    "Percent",
    "PositiveArcsec",
    "PositiveMm",
    "PositiveUm",
    "UmOrZero",
    "Whole",
    "unit_like",
]
