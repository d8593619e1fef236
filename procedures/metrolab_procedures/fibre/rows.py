"""The table of readings, which has the same columns in every part."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from metrolab.extend import In, Row
from metrolab.extend.fields import Degrees, Micrometres, Percent, PositiveUm, UmOrZero, Whole
from metrolab.extend.tables import Headed
from metrolab_procedures.shared import DIAMETER, FILE, POSITION

_PLACE = Headed("interval, stelle, ort, intervall, 部位, 间隔", groups=True)
_DIAMETER = Headed(
    f"{DIAMETER.names}, clad, cladding, cladding diameter, fibre diameter, fiber diameter, manteldurchmesser, "
    "faserdurchmesser, 包层直径, 光纤直径"
)
_SPANS = (  # no message
    "span {0}, {0} span, {0} diameter, diameter {0}, {0} dia, dia {0}, d{0}, durchmesser {0}, "
    "{0}方向直径, {0}向直径, {0}直径"
)
_X, _Y = Headed(_SPANS.format("x")), Headed(_SPANS.format("y"))
_NON_CIRCULARITY = Headed(
    "non circ, clad non circ, cladding non circularity, ovality, unrundheit, mantelunrundheit, 不圆度, 包层不圆度"
)
_CONCENTRICITY = Headed(
    "concentricity error, core concentricity, core offset, "
    "eccentricity, konzentrizität, konzentrizitätsfehler, exzentrizität, "
    "同心度, 同心度误差, 芯包同心度误差"
)
_ANGLE = Headed("direction, offset direction, offset angle, winkel, richtung, 角度, 方向角, 方位角")


class Reading(Row):
    """Raw lengths are pixels times the nominal pixel size."""

    # How far the artefact was turned; its place in the field, or the number of an interval.
    position: Annotated[Degrees | None, POSITION] = None
    place: Annotated[Annotated[Whole, Field(ge=1)] | None, _PLACE] = None
    file: Annotated[str | None, FILE] = None

    # Raw, as typed: a fibre's diameter; a mask's spans.
    diameter: Annotated[PositiveUm | None, _DIAMETER] = None
    x: Annotated[PositiveUm | None, _X] = None
    y: Annotated[PositiveUm | None, _Y] = None
    askew: Annotated[float, Field(ge=-20, le=20), In("deg")] | None = None
    # Already scaled, as typed.
    non_circularity: Annotated[Annotated[float, Field(ge=0, lt=100), In("%")] | None, _NON_CIRCULARITY] = None
    concentricity: Annotated[UmOrZero | None, _CONCENTRICITY] = None
    angle: Annotated[Degrees | None, _ANGLE] = None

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


Readings = Sequence[Reading]
# Some columns of a reading, by their names.
Values = dict[str, float | str | None]
