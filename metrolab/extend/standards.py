"""The kinds of standard that the register knows, and earlier calibrations that a job can rest on."""

from metrolab.lab.calibration import Calibration, Found
from metrolab.lab.standards import Thermometer, table_file

__all__ = ["Calibration", "Found", "Thermometer", "table_file"]
