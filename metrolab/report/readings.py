"""A stored reading, for a person to read."""

import re
from collections.abc import Mapping

from metrolab.units.quantities import dms, symbol

# They only repeat what is shown beside the reading, or are too long to read.
_UNSHOWN = ("time", "outline")


def _as_read(stored: object) -> str:
    number, _, unit = str(stored).partition(" ")
    if not (unit and re.fullmatch(r"-?[\d.]+(e[+-]\d+)?", number)):
        return f"{stored:.6g}" if isinstance(stored, float) else str(stored)
    decimals = 3 if unit in ("arcsec", "degC") else 6
    return (
        dms(float(number), 2)
        if unit == "deg"
        else f"{round(float(number), decimals) + 0.0:.10g}{symbol(unit)}"
    )


def shown_values(row: Mapping[str, object]) -> dict[str, str]:
    return {name: _as_read(value) for name, value in row.items() if name not in _UNSHOWN}
