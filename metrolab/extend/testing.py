"""What the pytest fixtures `simulated_rig` and `virtual_clock` give."""

from metrolab.clock import VirtualClock
from metrolab.rigs.simulated import SimulatedRig

__all__ = ["SimulatedRig", "VirtualClock"]
