"""The folder into which a bench's simulated operator saves."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any


def attach(bench: Any, role: str, options: Mapping[str, Any]) -> Path:
    return bench.saves.path
