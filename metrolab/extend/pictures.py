"""Reads and stores grey pictures."""

from metrolab.files.images import PICTURE_SUFFIXES, Pixels, grey, png, read_image

__all__ = ["PICTURE_SUFFIXES", "Pixels", "grey", "png", "read_image"]
