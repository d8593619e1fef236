"""Bench software for a dimensional calibration lab."""

__version__ = "0.1.0"
