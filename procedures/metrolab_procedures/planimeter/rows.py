"""The table of readings."""

from typing import Annotated, Literal

from pydantic import Field

from metrolab.extend import In, Message, Row
from metrolab.extend.fields import AnyCase, Whole
from metrolab.extend.tables import Headed

DIRECTIONS = {
    "cw": Message("planimeter.clockwise", "clockwise"),
    "ccw": Message("planimeter.counter_clockwise", "counter-clockwise"),
}

_LOOP = Headed(
    "cycle, umlauf, umfahrung, durchlauf, 次数, 测量次数, 测回, 圈, 循环", groups=True, counts=True
)
_DIRECTION = Headed(
    "dir, sense, richtung, umlaufrichtung, umfahrungsrichtung, drehsinn, 方向, 绕行方向, 描迹方向",
    groups=True,
    values={
        "cw": "clockwise, uhrzeigersinn, im uhrzeigersinn, uzs, rechts, rechtsherum, rechtsläufig, 顺时针, 顺, 正向",
        "ccw": "counterclockwise, anticlockwise, acw, gegenuhrzeigersinn, gegen uhrzeigersinn, "
        "gegen den uhrzeigersinn, guzs, gegen uzs, links, linksherum, linksläufig, 逆时针, 逆, 反向",
    },
)
_AREA = Headed("s, planimeter, fläche, flächeninhalt, 面积, 求积仪")


class Trace(Row):
    loop: Annotated[Whole, Field(ge=1), _LOOP]
    direction: Annotated[Literal["cw", "ccw"], AnyCase, _DIRECTION]
    # As displayed, so perhaps negative.
    area: Annotated[float, In("mm2"), _AREA]
