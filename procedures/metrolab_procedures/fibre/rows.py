"""The table of readings, which has the same columns in every part."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from metrolab.files.schema import Degrees, In, Micrometres, Percent, PositiveUm, UmOrZero, Whole
from metrolab.files.tables.reader import Row


class Reading(Row):
    """Raw lengths are pixels times the nominal pixel size."""

    # How far the artefact was turned; its place in the field, or the number of an interval.
    position: Degrees | None = None
    place: Annotated[Whole, Field(ge=1)] | None = None
    file: str | None = None

    # Raw, as typed: a fibre's diameter; a mask's spans.
    diameter: PositiveUm | None = None
    x: PositiveUm | None = None
    y: PositiveUm | None = None
    askew: Annotated[float, Field(ge=-20, le=20), In("deg")] | None = None
    # Already scaled, as typed.
    non_circularity: Annotated[float, Field(ge=0, lt=100), In("%")] | None = None
    concentricity: UmOrZero | None = None
    angle: Degrees | None = None

    # Raw, from a picture. [[x, shear], [shear, y]] takes a circle of diameter 1 to the edge's ellipse.
    shear: Micrometres | None = None
    centre_x: Micrometres | None = None
    centre_y: Micrometres | None = None
    core_x: Micrometres | None = None
    core_y: Micrometres | None = None
    rejected: Percent | None = None
    picture_size: Annotated[str, Field(pattern=r"^\d{1,5}x\d{1,5}$")] | None = None
    # For a circle fit: how far outside the ellipse the edge lies, in millionths of the radius, evenly round it.
    outline: Annotated[str, Field(pattern=r"^((-?\d{1,7}|x)( |$)){12,}$")] | None = None

    @property
    def measured(self) -> bool:
        return any(
            v is not None for v in (self.diameter, self.x, self.y, self.non_circularity, self.concentricity)
        )


Readings = Sequence[Reading]
