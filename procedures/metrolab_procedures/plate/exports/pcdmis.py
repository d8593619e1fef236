"""PC-DMIS text reports: a title line for each dimension, a heading row, and one row for each axis."""

import re
from pathlib import Path

from metrolab.extend import InputError, Message
from metrolab.extend.messages import combined
from metrolab_procedures.plate.exports.circle import Circle, circle_of, line_of, millimetres

_TITLE = re.compile(r"\s*DIM\s+\S+?\s*=(.*)")
_OF_A_CIRCLE = re.compile(r"\s*(?:LOCATION|(?:TRUE )?POSITION) OF CIRCLE\s+(\S+)")
_UNIT = re.compile(r"\bUNITS\s*=\s*([A-Za-z]+)")
_AXES = {"X": "x", "Y": "y", "D": "diameter", "DF": "diameter"}
# The bar that shows where the value lies within its tolerance.
_GRAPH = re.compile(r"[-#<>]{4,}")


def recognises(text: str) -> bool:
    return re.search(r"^\s*DIM\s+\S+?\s*=.*\n(?:.*\n){0,3}?\s*AX\s", text, re.MULTILINE) is not None


def _measured(line: str, heading: str, where: str) -> str:
    """The user chooses the columns, and a row may leave some empty. So MEAS is found by its place."""
    names, cells = (list(re.finditer(r"\S+", text.expandtabs())) for text in (heading, line))
    cells = [cell for cell in cells if not _GRAPH.fullmatch(cell[0])]
    at = next((index for index, name in enumerate(names) if name[0] == "MEAS"), None)
    if at is None:
        raise InputError(
            Message(
                "plate.no_meas_column",
                "{place}: has no column MEAS. Make the report show the measured values.",
                place=where,
            )
        )
    if len(cells) == len(names):
        return cells[at][0]
    under = [cell[0] for cell in cells if cell.start() < names[at].end() and cell.end() > names[at].start()]
    is_aligned = all(any(abs(cell.end() - name.end()) <= 1 for name in names) for cell in cells[1:])
    if len(under) != 1 or not is_aligned:
        raise InputError(
            Message(
                "plate.too_few_values",
                "{place}: has fewer values than its heading has columns, so MEAS cannot be told.",
                place=where,
            )
        )
    return under[0]


def circles(text: str, path: Path, unit: str | None) -> list[Circle]:
    found: list[tuple[str, str, dict[str, float]]] = []
    name, heading, own_unit = None, "", unit
    for number, line in enumerate(text.splitlines(), 1):
        where, first = line_of(path, number), "".join(line.split()[:1])
        if title := _TITLE.match(line):
            circle, stated = _OF_A_CIRCLE.match(title[1]), _UNIT.search(title[1])
            name, heading, own_unit = circle and circle[1], "", stated[1] if stated else unit
        elif first == "AX":
            heading = line
        elif name and heading and first in _AXES:
            # A circle may be spread over several dimensions; and it is there again if it was measured again.
            if not found or found[-1][0] != name or _AXES[first] in found[-1][2]:
                found.append((name, combined("{place} ({name})", place=where, name=name), {}))
            found[-1][2][_AXES[first]] = millimetres(_measured(line, heading, where), own_unit, where)
    return [circle_of(values, where) for _, where, values in found]
