"""What a planimeter job holds: its settings, its standard and its readings."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from metrolab.lab.job import Job, Settings
from metrolab.lab.numbers import normalise
from metrolab.lab.schema import In, Millimetres, PositiveMm, Whole
from metrolab.lab.standards import Standard, Standards, Uncertainty
from metrolab.lab.tables import Row

LOOPS = 5
DIRECTIONS = {"cw": "clockwise", "ccw": "counter-clockwise"}
_OTHER_WORDS = {
    "clockwise": "cw",
    "顺时针": "cw",
    "counterclockwise": "ccw",
    "anticlockwise": "ccw",
    "逆时针": "ccw",
}


class PlanimeterSettings(Settings):
    resolution: Annotated[float, Field(gt=0), In("mm2")]
    limit: Annotated[float, Field(gt=0), In("%")] | None = None
    loops: Annotated[Whole, Field(ge=2, le=100)] = LOOPS
    # A reading this far from the square's area is questioned.
    question_beyond: Annotated[float, Field(gt=0, le=10), In("%")] = 2.0


class Square(Standard):
    side_a: PositiveMm
    side_b: PositiveMm
    # Of one side.
    uncertainty: Uncertainty[Millimetres]

    @property
    def area_mm2(self) -> float:
        return self.side_a * self.side_b


class PlanimeterStandards(Standards):
    square: Square
    environment: Standard | None = None


class PlanimeterJob(Job[PlanimeterSettings, PlanimeterStandards]):
    pass


def _direction(value: Any) -> Any:
    word = normalise(str(value)).replace("-", "").replace(" ", "")
    return _OTHER_WORDS.get(word, word)


class Trace(Row):
    loop: Annotated[Whole, Field(ge=1)]
    direction: Annotated[Literal["cw", "ccw"], BeforeValidator(_direction)]
    # As displayed, so perhaps negative.
    area: Annotated[float, In("mm2")]
