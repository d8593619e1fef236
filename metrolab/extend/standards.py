"""The kinds of standard that the register knows, and earlier calibrations that a job can rest on."""

from metrolab.lab.calibration import Calibration, Found
from metrolab.lab.kinds.angle import AutocollimatorStandard, PolygonStandard, RotaryTableStandard
from metrolab.lab.kinds.cmm import CmmStandard
from metrolab.lab.kinds.surfaces import BallStandard, FlatStandard, MicrometerStandard, RoughnessStandard
from metrolab.lab.standards import Thermometer

__all__ = [
    "AutocollimatorStandard",
    "BallStandard",
    "Calibration",
    "CmmStandard",
    "FlatStandard",
    "Found",
    "MicrometerStandard",
    "PolygonStandard",
    "RotaryTableStandard",
    "RoughnessStandard",
    "Thermometer",
]
