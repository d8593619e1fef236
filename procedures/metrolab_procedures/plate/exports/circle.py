"""What every format gives."""

import re
from dataclasses import dataclass
from pathlib import Path

from metrolab.extend import InputError, Message
from metrolab.extend.messages import combined
from metrolab.extend.quantities import parse_quantity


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


def line_of(path: Path, number: int) -> str:
    """Names a line of a file, as the place of a problem."""
    return Message("plate.file_line", "{path}, line {number}", path=path, number=number)


def millimetres(text: str, unit: str | None, where: str) -> float:
    if unit is None:
        raise InputError(
            Message(
                "plate.no_unit",
                "{place}: the file does not say its unit. Add `unit: mm` (or inch) to the job's settings.",
                place=where,
            )
        )
    try:
        # A machine writes no thousands, so its comma is a decimal one.
        return parse_quantity(re.sub(r"(?<=\d),(?=\d)", ".", text), "mm", implied=unit)
    except ValueError as error:
        raise InputError(combined("{place}: {problem}.", place=where, problem=error)) from None


def circle_of(values: dict[str, float], where: str, part: str = "") -> Circle:
    if absent := [axis for axis in "xy" if axis not in values]:
        raise InputError(
            Message(
                "plate.coordinate_absent",
                "{place}: has no measured {axis}. Make the machine's program report X and Y.",
                place=where,
                axis=absent[0].upper(),
            )
        )
    return Circle(where, values["x"], values["y"], values.get("diameter"), part)
