"""What a planimeter job holds: its settings and its standards."""

from typing import Annotated

from pydantic import Field

from metrolab.extend import In, Job, Message, Settings, Standard, Standards, Uncertainty, about
from metrolab.extend.fields import Millimetres, PositiveMm, Whole
from metrolab_procedures.shared import RoomSensor

LOOPS = 5


class PlanimeterSettings(Settings):
    resolution: Annotated[
        float,
        Field(gt=0),
        In("mm2"),
        about(
            Message("planimeter.resolution", "Resolution"),
            Message("planimeter.resolution_help", "The smallest step that the planimeter shows."),
        ),
    ]
    limit: Annotated[
        Annotated[float, Field(gt=0), In("%")] | None,
        about(Message("planimeter.limit", "Limit of relative error"), usual=True),
    ] = None
    loops: Annotated[
        Whole,
        Field(ge=2, le=100),
        about(
            Message("planimeter.loops", "Loops"),
            Message(
                "planimeter.loops_help",
                "Each is traced once in each direction, and fewer than five allow no pass.",
            ),
        ),
    ] = LOOPS
    question_beyond: Annotated[
        float,
        Field(gt=0, le=10),
        In("%"),
        about(
            Message("planimeter.question_beyond", "Question a reading beyond"),
            Message(
                "planimeter.question_beyond_help", "A reading this far from the square's area is questioned."
            ),
        ),
    ] = 2.0


class Square(Standard):
    fitting_kinds = ("square", "reference square")  # no message

    side_a: Annotated[PositiveMm, about(Message("planimeter.side_a", "Side a"))]
    side_b: Annotated[PositiveMm, about(Message("planimeter.side_b", "Side b"))]
    uncertainty: Annotated[
        Uncertainty[Millimetres], about(Message("planimeter.side_uncertainty", "Uncertainty of one side"))
    ]

    @property
    def area_mm2(self) -> float:
        return self.side_a * self.side_b


class PlanimeterStandards(Standards):
    square: Annotated[Square, about(Message("planimeter.reference_square", "Reference square"))]
    environment: RoomSensor = None


class PlanimeterJob(Job[PlanimeterSettings, PlanimeterStandards]):
    pass
