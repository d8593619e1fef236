"""What a driver needs beyond `Driver`, `Opener` and `Station`."""

from metrolab.errors import LinkFault, LinkLost
from metrolab.instruments.addresses import is_usb, usb_port
from metrolab.instruments.driver import Port
from metrolab.instruments.replayed import ReplayedPort
from metrolab.instruments.roles import FeatureCentre, FeatureFault, Pattern, SavedMap
from metrolab.instruments.wire import Way

__all__ = [
    "FeatureCentre",
    "FeatureFault",
    "LinkFault",
    "LinkLost",
    "Pattern",
    "Port",
    "ReplayedPort",
    "SavedMap",
    "Way",
    "is_usb",
    "usb_port",
]
