"""Zeiss CALYPSO table files: one row a characteristic, so several for each circle."""

from pathlib import Path

from metrolab.extend import InputError, Message
from metrolab.extend.messages import combined
from metrolab_procedures.plate.exports.circle import Circle, circle_of, line_of, millimetres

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
        row, where = dict(zip(names, _cells(line), strict=False)), line_of(path, number)
        if (name := _SYMBOLS.get(row.get("idsymbol", "").lower())) is None:
            continue
        if not row.get("featureid"):
            raise InputError(
                Message(
                    "plate.no_feature_name",
                    "{place}: names no feature; the line may be cut off.",
                    place=where,
                )
            )
        _, values = features.setdefault(
            (row.get("partnb", ""), row["featureid"]),
            (combined("{place} ({feature})", place=where, feature=row["featureid"]), {}),
        )
        value = millimetres(row["actual"], row.get("unit") or unit, where)
        if values.setdefault(name, value) != value:
            raise InputError(
                Message(
                    "plate.two_values",
                    "{place}: {feature} has two different values of {name}; keep one.",
                    place=where,
                    feature=row["featureid"],
                    name=name,
                )
            )
    return [circle_of(values, where, part) for (part, _), (where, values) in features.items()]
