"""Measuring in height maps. Lengths are in µm; x grows with the column and y with the row, as stored."""
