"""The drivers of instruments: one module for each, on a common link layer.

A driver of your own needs `open_link`, which gives it the connection, and `LineOptions`, the base of its keys.
"""

from metrolab_drivers.link import open_link
from metrolab_drivers.ports import LineOptions

__all__ = ["LineOptions", "open_link"]
