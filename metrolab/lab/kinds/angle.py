"""Standards of angle: the polygon, the rotary table and the autocollimator."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from metrolab.files.labels import about
from metrolab.files.schema import Arcsec, In, PositiveArcsec, Whole
from metrolab.files.tables.rows import Headed, Row
from metrolab.lab.standards import Standard, Uncertainty, table_file
from metrolab.messages import Message

_FACE = Headed(  # no message
    "polygon face, facet, mirror, fläche, polygonfläche, spiegelfläche, spiegel, facette, 面, 棱体面, 棱面, 工作面, "
    "棱体工作面, 面号, 面序, 面序号, 棱体面号",
    groups=True,
)
_DEVIATION = Headed(  # no message
    "dev, certified deviation, angle deviation, abweichung, winkelabweichung, teilungsabweichung, 偏差, "
    "角度偏差, 工作角偏差, 工作角误差"
)
_SHEET_TITLES = "spiegelpolygon, certificate, kalibrierschein, 棱体, 多面棱体, 证书"  # no message


class FaceDeviation(Row):
    """One line of a polygon's certificate: a face, and its angle from face 1 minus the nominal angle in arcsec."""

    face: Annotated[Whole, about(Message("standard.face", "Face")), _FACE]
    deviation: Annotated[
        float,
        Field(ge=-3600, le=3600),
        In("arcsec"),
        about(Message("standard.angle_deviation", "Angle deviation")),
        _DEVIATION,
    ]


class PolygonStandard(Standard):
    """An optical polygon, with the certified deviation of each face if its certificate gives them.

    `deviations` may be a list of {face, deviation}, or the name of a table beside the file. The deviations and the
    uncertainty are in arcsec. `face_column` has the headings by which labs name a column of face numbers, for a
    procedure's own rows.
    """

    face_column: ClassVar[Headed] = _FACE
    fitting_kinds = ("polygon", "optical polygon")  # no message

    faces: Annotated[Whole, Field(ge=3, le=360), about(Message("standard.face_count", "Number of faces"))]
    accuracy_class: Annotated[
        Annotated[Whole, Field(ge=0)] | None,
        about(Message("standard.accuracy_class", "Accuracy class"), usual=True),
    ] = Field(None, alias="class")
    deviations: Annotated[
        list[FaceDeviation] | None,
        table_file(FaceDeviation, "polygon", _SHEET_TITLES),
        about(
            Message("standard.face_deviations", "Deviations of the faces"),
            Message(
                "standard.face_deviations_help",
                "For each face, the certified angle from face 1 minus the nominal angle.",
            ),
            usual=True,
        ),
    ] = None
    uncertainty: Annotated[
        Uncertainty[Arcsec] | None, about(Message("standard.uncertainty", "Uncertainty"), usual=True)
    ] = None

    @model_validator(mode="after")
    def _every_face_once(self) -> Self:
        listed = [row.face for row in self.deviations or ()]
        odd = [face for face in sorted({*listed, *range(1, self.faces + 1)}) if listed.count(face) != 1]
        odd += [face for face in listed if not 1 <= face <= self.faces]
        if self.deviations is not None and odd:
            raise ValueError(
                Message(
                    "standard.faces_not_once_each",
                    "`deviations` must list faces 1 to {faces} once each; look at face {face}",
                    faces=self.faces,
                    face=odd[0],
                )
            )
        return self

    def certified_arcsec(self) -> list[float] | None:
        """Gives the certified deviations in the order of the faces, or None if there are none.

        The true angle from face 1 to a face is its nominal angle plus its deviation.
        """
        if self.deviations is None:
            return None
        return [row.deviation for row in sorted(self.deviations, key=lambda row: row.face)]


class _AngleScale(Standard):
    """A standard that shows angles on a scale."""

    division: Annotated[
        PositiveArcsec | None,
        about(
            Message("standard.scale_interval", "Scale interval"),
            Message("standard.scale_interval_help", "The value of one division of its scale."),
        ),
    ] = None
    uncertainty: Annotated[
        Uncertainty[Arcsec] | None, about(Message("standard.uncertainty", "Uncertainty"), usual=True)
    ] = None


class RotaryTableStandard(_AngleScale):
    """A rotary or indexing table that serves as the reference. Its `division` and uncertainty are in arcsec."""

    fitting_kinds = ("table", "rotary table", "angle table", "index table")  # no message


class AutocollimatorStandard(_AngleScale):
    """An autocollimator that serves as the reference. Its `division`, `range` and uncertainty are in arcsec."""

    fitting_kinds = ("autocollimator",)

    range: Annotated[
        PositiveArcsec | None,
        about(
            Message("standard.measuring_range", "Measuring range"),
            Message("standard.measuring_range_help", "The largest tilt that it reads, either way."),
        ),
    ] = None
