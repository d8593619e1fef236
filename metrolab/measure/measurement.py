"""What every kind gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Measurement:
    # As `--json` prints it.
    values: dict[str, Any]
    summary: list[str]
    # Draws it, as a file of this kind.
    plot: Callable[[str], bytes]
