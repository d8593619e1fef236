"""What every kind gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    """What a kind of `metrolab measure` gives.

    `values` is what `--json` prints, and `summary` the lines that are printed otherwise. `plot` is called for `--plot`
    with "png", "svg", "pdf", "jpg" or "jpeg", and gives the content of such a file; see `plots.Chart.saved`.
    """

    values: Mapping[str, object]
    summary: list[str]
    plot: Callable[[str], bytes]
