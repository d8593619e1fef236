"""Simulated benches, which stand in for a rig. Most benches need only `Bench`."""

from metrolab.instruments.simulation_block import FaultKind, RoomSimulation, Simulation, StagedFault
from metrolab.simulation.axis import Axis, Mechanics
from metrolab.simulation.bench import Bench
from metrolab.simulation.certified import ScaleError

__all__ = [
    "Axis",
    "Bench",
    "FaultKind",
    "Mechanics",
    "RoomSimulation",
    "ScaleError",
    "Simulation",
    "StagedFault",
]
