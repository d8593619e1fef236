"""Instrument drivers: one link layer, then one module an instrument."""

from metrolab_drivers.link import open_link
from metrolab_drivers.ports import LineOptions

__all__ = ["LineOptions", "open_link"]
