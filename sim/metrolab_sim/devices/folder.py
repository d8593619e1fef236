"""The folder into which a bench's simulated operator saves."""

from collections.abc import Mapping
from pathlib import Path

from metrolab_sim.benches.abilities import HasSaveFolder, require


def attach(bench: HasSaveFolder, role: str, options: Mapping[str, object]) -> Path:
    require(bench, role, "saves")
    return bench.saves.path
