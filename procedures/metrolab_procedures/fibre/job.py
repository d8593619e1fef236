"""What a fibre job holds: its settings, its standards, and the calibration that it rests on."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrolab.extend import In, Job, Message, Model, Settings, Standard, Standards, Uncertainty, about
from metrolab.extend.fields import AnyCase, Micrometres, Number, Percent, PositiveUm, Whole
from metrolab.extend.standards import Calibration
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

    test_fibre: Annotated[
        Uncertainty[Micrometres] | None, about(Message("fibre.fibre_under_test", "Fibre under test"))
    ] = None
    test_mask: Annotated[
        Uncertainty[Micrometres] | None, about(Message("fibre.mask_under_test", "Mask under test"))
    ] = None
    check: Annotated[Uncertainty[Micrometres] | None, about(Message("fibre.check", "Check"))] = None
    concentricity: Annotated[
        Uncertainty[Micrometres] | None, about(Message("fibre.concentricity_error", "Concentricity error"))
    ] = None
    non_circularity: Annotated[
        Uncertainty[Percent] | None, about(Message("fibre.non_circularity", "Non-circularity"))
    ] = None


class FibreSettings(Settings):
    nominal_diameter: Annotated[
        PositiveUm,
        about(
            Message("fibre.nominal_diameter", "Nominal diameter"),
            Message("fibre.nominal_diameter_help", "That of the fibres to be measured."),
            usual=True,
        ),
    ] = 125.0
    material: Annotated[
        Annotated[str, AnyCase] | None,
        about(
            Message("fibre.material", "Fibre material"),
            Message("fibre.material_help", "It must be the same as that of the certified fibre."),
        ),
    ] = None
    pixel: Annotated[
        PositiveUm | None,
        about(
            Message("fibre.pixel", "Nominal pixel size"),
            Message("fibre.pixel_help", "It is needed to measure pictures."),
            usual=True,
        ),
    ] = None
    repeats: Annotated[
        Whole,
        Field(ge=2, le=1000),
        about(
            Message("fibre.repeats", "Repeats"),
            Message("fibre.repeats_help", "How many pictures a rig takes of each mounting."),
        ),
    ] = REPEATS
    operational: Annotated[
        Operational,
        about(
            Message("fibre.operational", "Operational uncertainty"),
            Message("fibre.operational_help", "What the day's operation adds, taken as zero if left empty."),
            usual=True,
        ),
    ] = Operational()
    correct_concentricity: Annotated[
        bool,
        about(
            Message("fibre.correct_concentricity", "Correct the concentricity error"),
            Message("fibre.correct_concentricity_help", "Subtracts the calibrated bias as a vector."),
        ),
    ] = False
    non_circularity_method: Annotated[
        Annotated[Literal["a", "b"], AnyCase] | None,
        about(
            Message("fibre.non_circularity_method", "Method for non-circularity"),
            Message(
                "fibre.non_circularity_method_help",
                "Method A turns the artefact in steps of 60°, and method B uses one position.",
            ),
        ),
    ] = None
    pattern: Annotated[
        Pattern | None,
        about(
            Message("fibre.pattern_under_test", "Pattern of the mask under test"),
            Message("fibre.pattern_under_test_help", "If empty, that of the calibration mask."),
        ),
    ] = None
    room_within: Annotated[
        Annotated[float, Field(gt=0), In("K")] | None,
        about(
            Message("fibre.room_within", "Room temperature tolerance"),
            Message("fibre.room_within_help", "The maker's limit, either way from 20 °C."),
        ),
    ] = None
    focus_range: FocusRange = 0.02

    # The instrument state.
    edge: Annotated[
        float,
        Field(ge=10, le=90),
        In("%"),
        about(
            Message("fibre.edge_criterion", "Edge criterion"),
            Message(
                "fibre.edge_criterion_help",
                "The edge lies this far from the inside grey level toward the outside one.",
            ),
        ),
    ] = 50.0
    rejection: Annotated[
        Number,
        Field(ge=2.5, le=100),
        about(
            Message("fibre.rejection", "Rejection threshold"),
            Message("fibre.rejection_help", "Edge points beyond so many standard deviations are left out."),
        ),
    ] = 4.0
    form: Annotated[Literal["ellipse", "circle"], AnyCase, about(Message("fibre.form", "Fitted form"))] = (
        "ellipse"
    )
    illumination: Annotated[
        str | None,
        about(
            Message("fibre.illumination", "Illumination"),
            Message("fibre.illumination_help", "Describe it in your own words."),
        ),
    ] = None
    focus: Annotated[
        str | None,
        about(
            Message("fibre.focus_method", "Focus method"),
            Message("fibre.filled_in_by_rig", "A rig with a live camera fills this in."),
        ),
    ] = None
    exposure: Annotated[
        str | None,
        about(
            Message("fibre.exposure", "Exposure"),
            Message("fibre.filled_in_by_rig", "A rig with a live camera fills this in."),
        ),
    ] = None
    camera: Annotated[
        str | None,
        about(
            Message("fibre.camera", "Camera"),
            Message("fibre.filled_in_by_rig", "A rig with a live camera fills this in."),
        ),
    ] = None

    @property
    def edge_rule(self) -> dict[str, float]:
        """Where an edge lies and which of its points count, as the arguments of `find_end_face` and `find_annulus`."""
        return {"level": self.edge / 100, "reject_beyond": self.rejection}

    @property
    def state(self) -> dict[str, str]:
        """What is known of the instrument state. Records and the register keep these names and values as they are."""
        state = {  # no message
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
    uncertainty: Annotated[Uncertainty[Micrometres], about(Message("fibre.uncertainty", "Uncertainty"))]
    transfer: Annotated[
        Uncertainty[Micrometres] | None,
        about(
            Message("fibre.transfer", "Transfer uncertainty"),
            Message("fibre.transfer_help", "For changes between its own calibration and its use here."),
            usual=True,
        ),
    ] = None
    state: Annotated[
        dict[str, str],
        about(
            Message("fibre.instrument_state", "Instrument state"),
            Message("fibre.instrument_state_help", "The state in which a working standard got its value."),
        ),
    ] = Field(default_factory=dict)
    withdrawn: Annotated[
        str | None,
        about(
            Message("fibre.withdrawal", "Reason for withdrawal"),
            Message("fibre.withdrawal_help", "Why it may no longer be used, such as damage or a new cleave."),
        ),
    ] = None


class Mask(Artefact):
    fitting_kinds = ("mask", "working mask")  # no message

    pattern: Annotated[Pattern, about(Message("fibre.pattern", "Pattern"))]
    span_x: Annotated[PositiveUm, about(Message("fibre.span_x", "Span in X"))]
    span_y: Annotated[PositiveUm, about(Message("fibre.span_y", "Span in Y"))]
    intervals: Annotated[
        Annotated[Whole, Field(ge=1)] | None,
        about(
            Message("fibre.intervals", "Number of intervals"),
            Message("fibre.intervals_help", "How many an array has between its outermost features."),
        ),
    ] = None

    @property
    def size(self) -> float:
        return (self.span_x + self.span_y) / 2


class FibreEnd(Artefact):
    fitting_kinds = ("fibre", "fiber", "working fibre")  # no message

    diameter: Annotated[PositiveUm, about(Message("fibre.diameter", "Diameter"))]
    non_circularity: Annotated[NonCircularity, about(Message("fibre.non_circularity", "Non-circularity"))]
    material: Annotated[
        Annotated[str, AnyCase] | None, about(Message("fibre.material", "Fibre material"))
    ] = None

    @property
    def size(self) -> float:
        return self.diameter


class RoundArtefact(Standard):
    """A fibre or an annulus, for the bias of non-circularity."""

    fitting_kinds = ("fibre", "fiber", "mask", "non-circularity")

    pattern: Annotated[
        Literal["fibre", "annulus"], AnyCase, about(Message("fibre.pattern", "Pattern"), usual=True)
    ] = "fibre"
    diameter: Annotated[PositiveUm, about(Message("fibre.diameter", "Diameter"))]
    non_circularity: Annotated[
        NonCircularity | None, about(Message("fibre.non_circularity", "Non-circularity"), usual=True)
    ] = None


class LinearityArtefact(Standard):
    """One small dot of about this `size`, or an array with every interval certified."""

    fitting_kinds = ("mask", "linearity")

    size: Annotated[
        PositiveUm | None,
        about(
            Message("fibre.dot_size", "Dot size"),
            Message("fibre.dot_size_help", "For one small dot, in place of an array's intervals."),
            usual=True,
        ),
    ] = None
    pattern: Annotated[Literal["dots", "lines"], AnyCase, about(Message("fibre.pattern", "Pattern"))] = "dots"
    intervals_x: Annotated[
        list[PositiveUm] | None,
        about(
            Message("fibre.intervals_x", "Intervals in X"),
            Message("fibre.certified_intervals_help", "Every certified interval of an array."),
            usual=True,
        ),
    ] = None
    intervals_y: Annotated[
        list[PositiveUm] | None,
        about(
            Message("fibre.intervals_y", "Intervals in Y"),
            Message("fibre.certified_intervals_help", "Every certified interval of an array."),
            usual=True,
        ),
    ] = None
    uncertainty: Annotated[
        Uncertainty[Micrometres] | None, about(Message("fibre.uncertainty", "Uncertainty"), usual=True)
    ] = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.size is None) != bool(self.intervals_x and self.intervals_y):
            raise ValueError(
                Message(
                    "fibre.size_or_intervals", "give either `size`, or both `intervals_x` and `intervals_y`"
                )
            )
        return self

    @property
    def feature(self) -> float:
        return self.size or max([*(self.intervals_x or ()), *(self.intervals_y or ())])


class FibreStandards(Standards):
    mask: Annotated[
        Mask | None,
        about(
            Message("fibre.calibration_mask", "Calibration mask"),
            Message("fibre.calibration_mask_help", "For the scale factors."),
            usual=True,
        ),
    ] = None
    fibre: Annotated[
        FibreEnd | None,
        about(
            Message("fibre.certified_fibre", "Certified fibre"),
            Message("fibre.certified_fibre_help", "For the offset correction."),
            usual=True,
        ),
    ] = None
    linearity: Annotated[
        LinearityArtefact | None,
        about(
            Message("fibre.linearity_artefact", "Linearity artefact"),
            Message(
                "fibre.linearity_artefact_help", "One small dot, or an array with every interval certified."
            ),
            usual=True,
        ),
    ] = None
    non_circularity: Annotated[
        RoundArtefact | None,
        about(
            Message("fibre.round_artefact", "Non-circularity artefact"),
            Message("fibre.round_artefact_help", "If empty, the certified fibre is used."),
        ),
    ] = None
    working_fibre: Annotated[
        FibreEnd | None,
        about(
            Message("fibre.working_fibre", "Working fibre"),
            Message("fibre.working_standard_help", "A check needs either a working fibre or a working mask."),
            usual=True,
        ),
    ] = None
    working_mask: Annotated[
        Mask | None,
        about(
            Message("fibre.working_mask", "Working mask"),
            Message("fibre.working_standard_help", "A check needs either a working fibre or a working mask."),
            usual=True,
        ),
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


class FibreCalibration(Calibration):
    """A calibration of a test set, with the sizes of the pictures that it rests on."""

    picture_sizes: list[str] = Field(default_factory=list)


class FibreJob(Job[FibreSettings, FibreStandards]):
    calibration: Annotated[
        FibreCalibration | None,
        about(
            Message("fibre.earlier_calibration", "Earlier calibration"),
            Message("fibre.earlier_calibration_help", "The run that a measurement or a check rests on."),
            usual=True,
        ),
    ] = None


def earlier_job(job: FibreJob) -> FibreJob:
    assert job.calibration is not None
    return FibreJob.model_validate(job.calibration.job)
