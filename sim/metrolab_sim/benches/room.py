"""Where a bench that was written for the first release finds `RoomSimulation`."""

from metrolab.extend.benches import RoomSimulation

__all__ = ["RoomSimulation"]
