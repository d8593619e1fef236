"""A two-dimensional calibration plate on an optical CMM."""
