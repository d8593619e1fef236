"""The folder into which a bench's simulated operator saves."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from metrolab_sim.benches.abilities import HasSaveFolder


def attach(bench: HasSaveFolder, role: str, options: Mapping[str, Any]) -> Path:
    return bench.saves.path
