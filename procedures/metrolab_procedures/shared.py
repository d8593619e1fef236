"""What several methods do alike."""

from collections.abc import Mapping, Sequence
from typing import Annotated, TypeVar, cast

from pydantic import Field

from metrolab.extend import AnyJob, In, JobError, Message, Row, Settings, Slip, about
from metrolab.extend.quantities import brief
from metrolab.extend.standards import Thermometer
from metrolab.extend.tables import Headed
from metrolab.extend.uncertainty import decide

R = TypeVar("R", bound=Row)

RoomSensor = Annotated[Thermometer | None, about(Message("shared.room_sensor", "Room sensor"), usual=True)]
FocusRange = Annotated[
    float,
    Field(ge=0, le=10),
    In("mm"),
    about(
        Message("shared.autofocus_range", "Autofocus range"),
        Message("shared.autofocus_range_help", "How far autofocus may go either way."),
    ),
]
# Of a part whose every reading takes a person's work. A longer table is another file.
MOST_BY_HAND = 10_000
# Columns that several methods have.
DIAMETER = Headed("d, dia, diam, ø, durchmesser, 直径")
POSITION = Headed(
    "pos, orientation, rotation, lage, stellung, drehlage, winkellage, ausrichtung, "
    "放置角度, 位置, 方位, 旋转角, 旋转角度, 转角",
    groups=True,
)
FILE = Headed(
    "file name, picture, image, map, datei, dateiname, bild, 文件, 文件名, 图像, 图片", is_reading=True
)
# Why a repeatability from the job allows no pass.
SUPPLIED_OVER_LIMIT = Message(
    "shared.supplied_over_limit", "not measured, and the value supplied is over the limit"
)


def rows_of(row_type: type[R], rows: Sequence[Row]) -> Sequence[R]:
    """Gives the rows of a part with their own type, which the core does not know."""
    assert all(isinstance(row, row_type) for row in rows)
    return cast(Sequence[R], rows)


def published_k(settings: Settings) -> float | None:
    """Gives the k of 2 that a method's source fixes, or None if the budget takes k from Student's t."""
    return 2.0 if settings.budget == "published" else None


def supplied_note(repeatability: float, unit: str) -> str:
    return Message(
        "shared.repeatability_supplied",
        "The repeatability of {repeatability} was supplied with the job and not measured here.",
        repeatability=brief(repeatability, unit),
    )


def wrong_resolution(found: float, stated: float, unit: str) -> Slip:
    return Slip(
        "resolution",
        Message(
            "shared.wrong_resolution",
            "The readings change in steps of {found}, but the job states a resolution of "
            "{stated}. The uncertainties rest on the coarser of the two.",
            found=brief(found, unit),
            stated=brief(stated, unit),
        ),
    )


def stands_in(repeatability: float | None, limit: float | None) -> bool:
    """A repeatability from the job stands in for the part if it meets the limit. It never fails an item."""
    return repeatability is not None and (
        limit is None or decide(repeatability, 0, limit, "simple") == "pass"
    )


def require_standards(job: AnyJob, parts: Sequence[str], needs: Mapping[str, str]) -> None:
    """Refuses a job that lacks a standard for one of its parts. `needs` gives the standard of each part."""
    for part, name in needs.items():
        if part in parts and not getattr(job.standards, name):
            raise JobError(
                Message("shared.standard_missing", "is missing, and the part '{part}' needs it.", part=part),
                "standards",
                name,
            )
