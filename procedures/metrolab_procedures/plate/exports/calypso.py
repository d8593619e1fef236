"""Zeiss CALYPSO table files: one row a characteristic, so several for each circle."""

from pathlib import Path

from metrolab.errors import InputError
from metrolab_procedures.plate.exports.circle import Circle, circle_of, millimetres

_SYMBOLS = {"xvalue": "x", "yvalue": "y", "diameter": "diameter"}


def _cells(line: str) -> list[str]:
    return [cell.strip().strip('"') for cell in line.split("\t")]


def recognises(text: str) -> bool:
    return {"idsymbol", "actual", "featureid"} <= set(_cells(text.lstrip().partition("\n")[0].lower()))


def circles(text: str, path: Path, unit: str | None) -> list[Circle]:
    (_, heading), *lines = (
        (number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()
    )
    names = _cells(heading.lower())
    features: dict[tuple[str, str], tuple[str, dict[str, float]]] = {}
    for number, line in lines:
        row, where = dict(zip(names, _cells(line), strict=False)), f"{path}, line {number}"
        if (name := _SYMBOLS.get(row.get("idsymbol", "").lower())) is None:
            continue
        if not row.get("featureid"):
            raise InputError(f"{where}: names no feature; the line may be cut off.")
        _, values = features.setdefault(
            (row.get("partnb", ""), row["featureid"]), (f"{where} ({row['featureid']})", {})
        )
        value = millimetres(row["actual"], row.get("unit") or unit, where)
        if values.setdefault(name, value) != value:
            raise InputError(f"{where}: {row['featureid']} has two different values of {name}; keep one.")
    return [circle_of(values, where, part) for (part, _), (where, values) in features.items()]
