"""What every format gives."""

import re
from dataclasses import dataclass

from metrolab.errors import InputError
from metrolab.units.quantities import parse_quantity


@dataclass(frozen=True)
class Circle:
    """In millimetres."""

    # File, line and name, as the start of a message.
    where: str
    x: float
    y: float
    diameter: float | None = None
    # Which run of the machine's program it is from.
    part: str = ""


def millimetres(text: str, unit: str | None, where: str) -> float:
    if unit is None:
        raise InputError(
            f"{where}: the file does not say its unit. Add `unit: mm` (or inch) to the job's settings."
        )
    try:
        # A machine writes no thousands, so its comma is a decimal one.
        return parse_quantity(re.sub(r"(?<=\d),(?=\d)", ".", text), "mm", implied=unit)
    except ValueError as error:
        raise InputError(f"{where}: {error}.") from None


def circle_of(values: dict[str, float], where: str, part: str = "") -> Circle:
    if absent := [axis for axis in "xy" if axis not in values]:
        raise InputError(
            f"{where}: has no measured {absent[0].upper()}. Make the machine's program report X and Y."
        )
    return Circle(where, values["x"], values["y"], values.get("diameter"), part)
