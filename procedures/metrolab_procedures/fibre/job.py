"""What a fibre job holds: its settings, its standards, and the calibration that it rests on."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrolab.lab.calibration import Calibration
from metrolab.lab.job import Job, Settings
from metrolab.lab.schema import AnyCase, In, Micrometres, Model, Number, Percent, PositiveUm, Whole
from metrolab.lab.standards import Standard, Standards, Uncertainty

CALIBRATION_PARTS = ("mask", "fibre", "linearity", "concentricity", "non_circularity")
DAILY_PARTS = ("test_fibre", "test_mask", "check")
REPEATS = 10
# How far an artefact, or a fibre without a linearity calibration, may be from the diameter in question.
WITHIN_UM = 5.0
ROUNDEST_PERCENT = 0.5

Pattern = Annotated[Literal["annulus", "dots", "lines"], AnyCase]
NonCircularity = Annotated[float, Field(ge=0), In("%")]


class Operational(Model):
    """The uncertainty that the day's operation adds."""

    test_fibre: Uncertainty[Micrometres] | None = None
    test_mask: Uncertainty[Micrometres] | None = None
    check: Uncertainty[Micrometres] | None = None
    concentricity: Uncertainty[Micrometres] | None = None
    non_circularity: Uncertainty[Percent] | None = None


class FibreSettings(Settings):
    nominal_diameter: PositiveUm = 125.0
    material: Annotated[str, AnyCase] | None = None
    pixel: PositiveUm | None = None
    repeats: Annotated[Whole, Field(ge=2, le=1000)] = REPEATS
    operational: Operational = Operational()
    correct_concentricity: bool = False
    non_circularity_method: Annotated[Literal["a", "b"], AnyCase] | None = None
    # Of the mask under test.
    pattern: Pattern | None = None
    # The maker's, about 20 °C.
    room_within: Annotated[float, Field(gt=0), In("K")] | None = None
    focus_range: Annotated[float, Field(ge=0, le=10), In("mm")] = 0.02

    # The instrument state. On a rig, the run finds the last three.
    edge: Annotated[float, Field(ge=10, le=90), In("%")] = 50.0
    rejection: Annotated[Number, Field(ge=2.5, le=100)] = 4.0
    form: Annotated[Literal["ellipse", "circle"], AnyCase] = "ellipse"
    illumination: str | None = None
    focus: str | None = None
    exposure: str | None = None
    camera: str | None = None

    @property
    def state(self) -> dict[str, str]:
        """What is known of it."""
        state = {
            "edge criterion": f"{self.edge:g} % of the way from the inside level to the outside level",
            "rejection rule": f"edge points beyond {self.rejection:g} standard deviations",
            "form fit": self.form,
            "nominal pixel": f"{self.pixel:.9g} µm" if self.pixel else None,
            "focus method": self.focus,
            "illumination": self.illumination,
            "exposure": self.exposure,
            "camera": self.camera,
        }
        return {name: text for name, text in state.items() if text}


class Artefact(Standard):
    uncertainty: Uncertainty[Micrometres]
    # For changes between its own calibration and its use here.
    transfer: Uncertainty[Micrometres] | None = None
    # That under which a working standard got its value.
    state: dict[str, str] = Field(default_factory=dict)
    # Why it may no longer be used, such as damage or a new cleave.
    withdrawn: str | None = None


class Mask(Artefact):
    pattern: Pattern
    span_x: PositiveUm
    span_y: PositiveUm
    # How many an array has between its outermost features.
    intervals: Annotated[Whole, Field(ge=1)] | None = None

    @property
    def size(self) -> float:
        return (self.span_x + self.span_y) / 2


class FibreEnd(Artefact):
    diameter: PositiveUm
    non_circularity: NonCircularity
    material: Annotated[str, AnyCase] | None = None

    @property
    def size(self) -> float:
        return self.diameter


class RoundArtefact(Standard):
    """A fibre or an annulus, for the bias of non-circularity."""

    pattern: Annotated[Literal["fibre", "annulus"], AnyCase] = "fibre"
    diameter: PositiveUm
    non_circularity: NonCircularity | None = None


class LinearityArtefact(Standard):
    """One small dot of about this `size`, or an array with every interval certified."""

    size: PositiveUm | None = None
    pattern: Annotated[Literal["dots", "lines"], AnyCase] = "dots"
    intervals_x: list[PositiveUm] | None = None
    intervals_y: list[PositiveUm] | None = None
    uncertainty: Uncertainty[Micrometres] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.size is None) != bool(self.intervals_x and self.intervals_y):
            raise ValueError("give either `size`, or both `intervals_x` and `intervals_y`")
        return self

    @property
    def feature(self) -> float:
        return self.size or max([*(self.intervals_x or ()), *(self.intervals_y or ())])


class FibreStandards(Standards):
    mask: Mask | None = None
    fibre: FibreEnd | None = None
    linearity: LinearityArtefact | None = None
    non_circularity: RoundArtefact | None = None
    # For a check: one of the two.
    working_fibre: FibreEnd | None = None
    working_mask: Mask | None = None
    environment: Standard | None = None

    @property
    def working(self) -> FibreEnd | Mask | None:
        return self.working_fibre or self.working_mask

    @property
    def round(self) -> RoundArtefact | None:
        if self.non_circularity is not None or self.fibre is None:
            return self.non_circularity
        return RoundArtefact(diameter=self.fibre.diameter, non_circularity=self.fibre.non_circularity)


class FibreJob(Job[FibreSettings, FibreStandards]):
    calibration: Calibration | None = None
