"""The table of readings."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from metrolab.files.schema import In, Whole
from metrolab.files.tables.reader import Row
from metrolab.units.numbers import normalise

DIRECTIONS = {"cw": "clockwise", "ccw": "counter-clockwise"}
_OTHER_WORDS = {
    "clockwise": "cw",
    "顺时针": "cw",
    "counterclockwise": "ccw",
    "anticlockwise": "ccw",
    "逆时针": "ccw",
}


def _direction(value: Any) -> Any:
    word = normalise(str(value)).replace("-", "").replace(" ", "")
    return _OTHER_WORDS.get(word, word)


class Trace(Row):
    loop: Annotated[Whole, Field(ge=1)]
    direction: Annotated[Literal["cw", "ccw"], BeforeValidator(_direction)]
    # As displayed, so perhaps negative.
    area: Annotated[float, In("mm2")]
