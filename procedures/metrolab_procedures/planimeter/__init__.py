"""A digital planimeter against a calibrated square."""
