"""A confocal microscope, for lengths, heights and roughness, from its own height maps."""
