"""Simulated benches, which stand in for a rig."""

from metrolab.instruments.driver import FaultKind, Simulation, StagedFault

__all__ = ["FaultKind", "Simulation", "StagedFault"]
