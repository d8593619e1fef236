"""Mitutoyo QVPAK results text."""

import re
from pathlib import Path

from metrolab.extend import InputError, Message
from metrolab.extend.messages import combined
from metrolab.extend.tables import refuse_if_cut_short
from metrolab_procedures.plate.exports.circle import Circle, circle_of, line_of, millimetres

_TITLE = re.compile(r"\s*([A-Za-z][\w ]*): *(.*?)\(ID:.*")
_VALUE = re.compile(r"\s*(Coord\. *[XY]|Diameter) *=(.*)")
# The measured value ends in column 32. One that starts beyond is the nominal, or a tolerance.
_ACTUAL_ENDS = 32


def recognises(text: str) -> bool:
    return re.search(r"^\s*Circle:.*\(ID:", text, re.MULTILINE) is not None


def circles(text: str, path: Path, unit: str | None) -> list[Circle]:
    blocks: list[tuple[str, dict[str, float]]] = []
    # The values of the circle that is being read; None within any other element.
    values: dict[str, float] | None = None
    titled, numbers = False, []
    for number, line in enumerate(text.splitlines(), 1):
        where = line_of(path, number)
        if title := _TITLE.fullmatch(line):
            values, titled = {} if title[1] == "Circle" else None, True  # no message
            if values is not None:
                blocks.append((combined("{place} ({title})", place=where, title=title[2].strip()), values))
        elif not line.strip():
            titled = titled and values == {}
        elif value := _VALUE.fullmatch(line):
            name = value[1].lower().removeprefix("coord.").strip()
            if not titled or name in (values or ()):
                raise InputError(
                    Message(
                        "plate.title_missing",
                        "{place}: '{line}' belongs to no element; a title line is missing above it.",
                        place=where,
                        line=value[1],
                    )
                )
            if values is not None:
                if not line[value.start(2) : max(_ACTUAL_ENDS, value.start(2) + 2)].strip():
                    raise InputError(
                        Message(
                            "plate.no_measured_value",
                            "{place}: '{line}' has no measured value.",
                            place=where,
                            line=value[1],
                        )
                    )
                numbers.append(value[2].split()[0])
                values[name] = millimetres(numbers[-1], unit, where)
    if numbers and text.endswith(numbers[-1]):
        refuse_if_cut_short(numbers, where)
    return [circle_of(found, where) for where, found in blocks]
