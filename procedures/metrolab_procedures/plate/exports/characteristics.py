"""A table with one row for each characteristic of a feature: its X, its Y and its diameter."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from metrolab.extend import Message, Row
from metrolab.extend.fields import Millimetres
from metrolab.extend.messages import combined
from metrolab.extend.tables import Headed, Layout, Rows, is_one_of, origin_of, read_table
from metrolab_procedures.plate.exports.circle import Circle, circle_of
from metrolab_procedures.shared import DIAMETER

_AXES = (  # no message
    "{0}, {0} position, position {0}, {0} value, {0} wert, {0} coordinate, coord {0}, {0} koordinate, {0}坐标"
)
_NAMES = {  # no message
    "x": _AXES.format("x"),
    "y": _AXES.format("y"),
    "diameter": f"diameter, {DIAMETER.names}",
}


class Characteristic(Row):
    feature: Annotated[str, Headed("element, name, feature name, 元素, 特征, 名称")]
    characteristic: Annotated[str, Headed("axis, ax, property, merkmal, achse, 特性, 轴")]
    actual: Millimetres


def read_characteristics(
    path: Path, layout: Layout, unit: str | None
) -> tuple[list[Circle], Rows[Characteristic]]:
    """Raises NoTable for a file of another kind."""
    rows = read_table(
        path, Characteristic, replace(layout, units={"actual": unit} if unit else {}, repeats=False)
    )
    features: list[tuple[Characteristic, dict[str, float]]] = []
    for row in rows:
        name = next((name for name, names in _NAMES.items() if is_one_of(row.characteristic, names)), None)
        if name is None:
            continue
        if not features or features[-1][0].feature != row.feature or name in features[-1][1]:
            features.append((row, {}))
        features[-1][1][name] = row.actual
    rows.accounts[0].remarks.append(
        Message("plate.only_xy_read", "Of its characteristics, only X, Y and the diameter were read.")
    )
    return [
        circle_of(values, combined("{place} ({feature})", place=origin_of(first), feature=first.feature))
        for first, values in features
    ], rows
