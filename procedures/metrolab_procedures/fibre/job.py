"""What a fibre job holds: its settings, its standards, and the calibration that it rests on."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrolab.files.labels import about
from metrolab.files.schema import AnyCase, In, Micrometres, Model, Number, Percent, PositiveUm, Whole
from metrolab.lab.calibration import Calibration
from metrolab.lab.job import Job, Settings
from metrolab.lab.standards import Standard, Standards, Uncertainty
from metrolab_procedures.shared import FocusRange, RoomSensor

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

    test_fibre: Annotated[Uncertainty[Micrometres] | None, about("Fibre under test")] = None
    test_mask: Annotated[Uncertainty[Micrometres] | None, about("Mask under test")] = None
    check: Annotated[Uncertainty[Micrometres] | None, about("Check")] = None
    concentricity: Annotated[Uncertainty[Micrometres] | None, about("Concentricity error")] = None
    non_circularity: Annotated[Uncertainty[Percent] | None, about("Non-circularity")] = None


class FibreSettings(Settings):
    nominal_diameter: Annotated[
        PositiveUm, about("Nominal diameter", "That of the fibres to be measured.", usual=True)
    ] = 125.0
    material: Annotated[
        Annotated[str, AnyCase] | None,
        about("Fibre material", "It must be the same as that of the certified fibre."),
    ] = None
    pixel: Annotated[
        PositiveUm | None, about("Nominal pixel size", "It is needed to measure pictures.", usual=True)
    ] = None
    repeats: Annotated[
        Whole, Field(ge=2, le=1000), about("Repeats", "How many pictures a rig takes of each mounting.")
    ] = REPEATS
    operational: Annotated[
        Operational,
        about(
            "Operational uncertainty",
            "What the day's operation adds, taken as zero if left empty.",
            usual=True,
        ),
    ] = Operational()
    correct_concentricity: Annotated[
        bool, about("Correct the concentricity error", "Subtracts the calibrated bias as a vector.")
    ] = False
    non_circularity_method: Annotated[
        Annotated[Literal["a", "b"], AnyCase] | None,
        about(
            "Method for non-circularity",
            "Method A turns the artefact in steps of 60°, and method B uses one position.",
        ),
    ] = None
    pattern: Annotated[
        Pattern | None, about("Pattern of the mask under test", "If empty, that of the calibration mask.")
    ] = None
    room_within: Annotated[
        Annotated[float, Field(gt=0), In("K")] | None,
        about("Room temperature tolerance", "The maker's limit, either way from 20 °C."),
    ] = None
    focus_range: FocusRange = 0.02

    # The instrument state.
    edge: Annotated[
        float,
        Field(ge=10, le=90),
        In("%"),
        about("Edge criterion", "The edge lies this far from the inside grey level toward the outside one."),
    ] = 50.0
    rejection: Annotated[
        Number,
        Field(ge=2.5, le=100),
        about("Rejection threshold", "Edge points beyond so many standard deviations are left out."),
    ] = 4.0
    form: Annotated[Literal["ellipse", "circle"], AnyCase, about("Fitted form")] = "ellipse"
    illumination: Annotated[str | None, about("Illumination", "Describe it in your own words.")] = None
    focus: Annotated[str | None, about("Focus method", "A rig with a live camera fills this in.")] = None
    exposure: Annotated[str | None, about("Exposure", "A rig with a live camera fills this in.")] = None
    camera: Annotated[str | None, about("Camera", "A rig with a live camera fills this in.")] = None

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
    uncertainty: Annotated[Uncertainty[Micrometres], about("Uncertainty")]
    transfer: Annotated[
        Uncertainty[Micrometres] | None,
        about(
            "Transfer uncertainty", "For changes between its own calibration and its use here.", usual=True
        ),
    ] = None
    state: Annotated[
        dict[str, str], about("Instrument state", "The state in which a working standard got its value.")
    ] = Field(default_factory=dict)
    withdrawn: Annotated[
        str | None,
        about("Reason for withdrawal", "Why it may no longer be used, such as damage or a new cleave."),
    ] = None


class Mask(Artefact):
    fitting_kinds = ("mask", "working mask")

    pattern: Annotated[Pattern, about("Pattern")]
    span_x: Annotated[PositiveUm, about("Span in X")]
    span_y: Annotated[PositiveUm, about("Span in Y")]
    intervals: Annotated[
        Annotated[Whole, Field(ge=1)] | None,
        about("Number of intervals", "How many an array has between its outermost features."),
    ] = None

    @property
    def size(self) -> float:
        return (self.span_x + self.span_y) / 2


class FibreEnd(Artefact):
    fitting_kinds = ("fibre", "fiber", "working fibre")

    diameter: Annotated[PositiveUm, about("Diameter")]
    non_circularity: Annotated[NonCircularity, about("Non-circularity")]
    material: Annotated[Annotated[str, AnyCase] | None, about("Fibre material")] = None

    @property
    def size(self) -> float:
        return self.diameter


class RoundArtefact(Standard):
    """A fibre or an annulus, for the bias of non-circularity."""

    fitting_kinds = ("fibre", "fiber", "mask", "non-circularity")

    pattern: Annotated[Literal["fibre", "annulus"], AnyCase, about("Pattern", usual=True)] = "fibre"
    diameter: Annotated[PositiveUm, about("Diameter")]
    non_circularity: Annotated[NonCircularity | None, about("Non-circularity", usual=True)] = None


class LinearityArtefact(Standard):
    """One small dot of about this `size`, or an array with every interval certified."""

    fitting_kinds = ("mask", "linearity")

    size: Annotated[
        PositiveUm | None,
        about("Dot size", "For one small dot, in place of an array's intervals.", usual=True),
    ] = None
    pattern: Annotated[Literal["dots", "lines"], AnyCase, about("Pattern")] = "dots"
    intervals_x: Annotated[
        list[PositiveUm] | None, about("Intervals in X", "Every certified interval of an array.", usual=True)
    ] = None
    intervals_y: Annotated[
        list[PositiveUm] | None, about("Intervals in Y", "Every certified interval of an array.", usual=True)
    ] = None
    uncertainty: Annotated[Uncertainty[Micrometres] | None, about("Uncertainty", usual=True)] = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.size is None) != bool(self.intervals_x and self.intervals_y):
            raise ValueError("give either `size`, or both `intervals_x` and `intervals_y`")
        return self

    @property
    def feature(self) -> float:
        return self.size or max([*(self.intervals_x or ()), *(self.intervals_y or ())])


class FibreStandards(Standards):
    mask: Annotated[Mask | None, about("Calibration mask", "For the scale factors.", usual=True)] = None
    fibre: Annotated[FibreEnd | None, about("Certified fibre", "For the offset correction.", usual=True)] = (
        None
    )
    linearity: Annotated[
        LinearityArtefact | None,
        about("Linearity artefact", "One small dot, or an array with every interval certified.", usual=True),
    ] = None
    non_circularity: Annotated[
        RoundArtefact | None, about("Non-circularity artefact", "If empty, the certified fibre is used.")
    ] = None
    working_fibre: Annotated[
        FibreEnd | None,
        about("Working fibre", "A check needs either a working fibre or a working mask.", usual=True),
    ] = None
    working_mask: Annotated[
        Mask | None,
        about("Working mask", "A check needs either a working fibre or a working mask.", usual=True),
    ] = None
    environment: RoomSensor = None

    @property
    def working(self) -> FibreEnd | Mask | None:
        return self.working_fibre or self.working_mask

    @property
    def round(self) -> RoundArtefact | None:
        if self.non_circularity is not None or self.fibre is None:
            return self.non_circularity
        return RoundArtefact(diameter=self.fibre.diameter, non_circularity=self.fibre.non_circularity)


class FibreJob(Job[FibreSettings, FibreStandards]):
    calibration: Annotated[
        Calibration | None,
        about("Earlier calibration", "The run that a measurement or a check rests on.", usual=True),
    ] = None


def earlier_job(job: FibreJob) -> FibreJob:
    assert job.calibration is not None
    return FibreJob.model_validate(job.calibration.job)
