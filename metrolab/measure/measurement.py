"""What every kind gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    """What a kind of `metrolab measure` gives: `values` for the JSON, the lines of a `summary`, and a `plot`."""

    # As `--json` prints it.
    values: Mapping[str, object]
    summary: list[str]
    # Draws it, as a file of this kind.
    plot: Callable[[str], bytes]
