"""DMIS output (.dmo). FA(…) is a measured feature; F(…) is a nominal one."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from metrolab.extend import InputError, Message
from metrolab.extend.messages import combined
from metrolab_procedures.plate.exports.circle import Circle, line_of, millimetres

_CIRCLE = re.compile(r"FA\((.*?)\)=FEAT/CIRCLE,(?:INNER|OUTER),(CART|POL),(.*)")
_UNITS = re.compile(r"UNITS/(\w+)(?:,(\w+))?.*")
_DEGREES = {"ANGDEC": 1.0, "ANGRAD": math.degrees(1)}


def recognises(text: str) -> bool:
    return re.search(r"=[\s$]*FEAT\s*/", text, re.IGNORECASE) is not None


def _statements(text: str, path: Path) -> Iterator[tuple[str, str]]:
    """Each without its spaces, in capitals."""
    pending, first = "", 0
    for number, line in enumerate(text.splitlines(), 1):
        first = first if pending else number
        pending += "".join(line.partition("$$")[0].split()).upper()
        if pending.endswith("$"):
            pending = pending[:-1]
        elif pending and not line.lstrip().startswith("$$"):
            yield line_of(path, first), pending
            pending = ""
    if pending:
        raise InputError(
            Message(
                "plate.statement_cut_off",
                "{path}, line {number}: the file ends in the middle of this statement.",
                path=path,
                number=first,
            )
        )


def circles(text: str, path: Path, unit: str | None) -> list[Circle]:
    found: list[Circle] = []
    angles = "ANGDEC"
    for where, statement in _statements(text, path):
        if units := _UNITS.fullmatch(statement):
            unit, angles = units[1], units[2] or angles
        elif re.match(r"FA\(.*\)=FEAT/CIRCLE", statement):
            circle = _CIRCLE.fullmatch(statement)
            if circle is None or len(numbers := circle[3].split(",")) != 7:
                raise InputError(
                    Message(
                        "plate.circle_incomplete",
                        "{place}: a circle needs seven numbers: centre, normal and diameter.",
                        place=where,
                    )
                )
            where = combined("{place} ({name})", place=where, name=circle[1])
            x, y, diameter = (millimetres(numbers[index], unit, where) for index in (0, 1, 6))
            if circle[2] == "POL":
                if angles not in _DEGREES:
                    raise InputError(
                        Message(
                            "plate.polar_angles",
                            "{place}: polar angles in {angles} cannot be read; report in CART.",
                            place=where,
                            angles=angles,
                        )
                    )
                angle = math.radians(_DEGREES[angles] * millimetres(numbers[1], "mm", where))
                x, y = x * math.cos(angle), x * math.sin(angle)
            if abs(millimetres(numbers[5], "mm", where)) < 0.999:
                raise InputError(
                    Message(
                        "plate.circle_tilted",
                        "{place}: this circle does not lie in the XY plane.",
                        place=where,
                    )
                )
            found.append(Circle(where, x, y, diameter))
    return found
