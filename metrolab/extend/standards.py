"""The kinds of standard that the register knows, and earlier calibrations that a job can rest on."""

from metrolab.lab.calibration import Calibration, Found
from metrolab.lab.kinds.angle import AutocollimatorStandard, PolygonStandard, RotaryTableStandard
from metrolab.lab.kinds.cmm import CmmStandard
from metrolab.lab.standards import Thermometer, table_file

__all__ = [
    "AutocollimatorStandard",
    "Calibration",
    "CmmStandard",
    "Found",
    "PolygonStandard",
    "RotaryTableStandard",
    "Thermometer",
    "table_file",
]
