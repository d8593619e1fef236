"""What some drivers need beyond `Driver`, `Opener` and `Station`: faults of a link, and the values of two roles."""

from metrolab.errors import LinkFault, LinkLost
from metrolab.instruments.driver import Port
from metrolab.instruments.roles import FeatureCentre, FeatureFault, Pattern, SavedMap

__all__ = ["FeatureCentre", "FeatureFault", "LinkFault", "LinkLost", "Pattern", "Port", "SavedMap"]
