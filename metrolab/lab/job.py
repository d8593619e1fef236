"""A job: what to calibrate, how, and against which standards."""

from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from metrolab.files.labels import about
from metrolab.files.log_span import LogSpan
from metrolab.files.schema import AnyCase, Day, In, Model, Moment, Versioned, Whole, from_text, key_name
from metrolab.lab.interval import Interval
from metrolab.lab.standards import Standards
from metrolab.messages import Message
from metrolab.units.numbers import normalise

PartName = Annotated[str, from_text(key_name)]


class Item(Model):
    """The item that is calibrated, as a job's `item` describes it."""

    name: Annotated[str | None, about(Message("job.name", "Name"), usual=True)] = None
    maker: Annotated[str | None, about(Message("job.maker", "Maker"), usual=True)] = None
    model: Annotated[str | None, about(Message("job.model", "Model"), usual=True)] = None
    serial: Annotated[str | None, about(Message("job.serial", "Serial number"), usual=True)] = None
    condition: Annotated[str | None, about(Message("job.condition", "Condition on receipt"))] = None
    received: Annotated[
        Moment | None,
        about(
            Message("job.received", "Brought into the room"),
            Message("job.received_help", "The soak time counts from then."),
        ),
    ] = None
    switched_on: Annotated[
        Moment | None,
        about(
            Message("job.switched_on", "Switched on"),
            Message("job.switched_on_help", "The warm-up time counts from then."),
        ),
    ] = None


class Customer(Model):
    name: Annotated[str | None, about(Message("job.customer_name", "Name"), usual=True)] = None
    address: Annotated[str | None, about(Message("job.address", "Address"), usual=True)] = None


class Settings(Model):
    """A job's `settings`. A procedure adds its own as fields of a subclass, such as `limit: Micrometres`.

    Those here are common to every procedure.
    """

    budget: Annotated[
        Literal["complete", "published"],
        AnyCase,
        about(
            Message("job.budget", "Uncertainty budget"),
            Message(
                "job.budget_help", "The published budget has only the terms that the method's source gives."
            ),
        ),
    ] = "complete"
    settle: Annotated[
        float,
        Field(ge=0, le=3600),
        In("s"),
        about(
            Message("job.settle", "Settling time"), Message("job.settle_help", "The least wait after a move.")
        ),
    ] = 1.0
    samples: Annotated[
        Whole, Field(ge=1, le=1000), about(Message("job.samples", "Samples in one reading"))
    ] = 5
    retakes: Annotated[
        Whole,
        Field(ge=0, le=20),
        about(
            Message("job.retakes", "Retakes"),
            Message("job.retakes_help", "How often a void block is measured again before the run stops."),
        ),
    ] = 2
    room_limits: Annotated[
        Literal["wait", "note"],
        AnyCase,
        about(
            Message("job.room_limits", "If the room is out of limits"),
            Message(
                "job.room_limits_help", "Wait until it is back, or measure all the same and note a deviation."
            ),
        ),
    ] = "wait"
    room_wait: Annotated[
        float,
        Field(ge=0),
        In("s"),
        about(
            Message("job.room_wait", "Longest wait for the room"),
            Message("job.room_wait_help", "After this the run stops, and can be resumed."),
        ),
    ] = 4 * 3600.0
    # Each holds for all of the job's files; or, under the name of a part, for that part's file.
    headings: Annotated[
        dict[PartName, str | dict[PartName, str | None] | None] | None,
        about(
            Message("job.headings", "Headings in files"),
            Message("job.headings_help", "For a file whose columns have other names."),
        ),
    ] = None
    sheet: Annotated[
        str | dict[PartName, str] | None,
        about(
            Message("job.sheet", "Worksheet"),
            Message("job.sheet_help", "For a workbook in which several sheets have such a table."),
        ),
    ] = None


def _a_reason(text: str) -> str:
    """Refuses a bare yes or no where a sentence is needed."""
    if normalise(text) in (
        "true",
        "false",
        "yes",
        "no",
        "on",
        "off",
        "ok",
        "ja",
        "nein",
        "是",
        "否",
        "0",
        "1",
        "…",
    ):
        raise ValueError(
            Message(
                "job.no_reason_given",
                "should say, for the certificate, how the doubt was settled; leave it out if it was not",
            )
        )
    return text


def _interval(value: object) -> str:
    """Gives an interval in the form in which it is stored, such as "12 months", whatever its language."""
    return str(Interval.parse(str(value)))


SettingsT = TypeVar("SettingsT", bound=Settings, covariant=True)
StandardsT = TypeVar("StandardsT", bound=Standards, covariant=True)


class Job(Versioned, Generic[SettingsT, StandardsT]):
    """A job file. A procedure's own type of job is `class MyJob(Job[MySettings, MyStandards]): pass`.

    It has `settings` and `standards` of those two types, and what every job has, such as `item` and `customer`.
    """

    procedure: Annotated[str, AnyCase, about(Message("job.procedure", "Procedure"))]
    item: Annotated[Item, about(Message("job.item", "Item to calibrate"), usual=True)] = Item()
    customer: Annotated[Customer, about(Message("job.customer", "Customer"), usual=True)] = Customer()
    rig: Annotated[
        str | None,
        about(
            Message("job.rig", "Rig"),
            Message("job.rig_help", "The bench and instruments to measure with."),
            usual=True,
        ),
    ] = None
    parts: Annotated[
        list[PartName] | None,
        about(
            Message("job.parts", "Parts to measure"),
            Message(
                "job.parts_help",
                "If none is chosen: those that have files or, on a rig, the whole procedure.",
            ),
            usual=True,
        ),
    ] = None
    settings: Annotated[SettingsT, about(Message("job.settings", "Settings"))]
    standards: Annotated[StandardsT, about(Message("job.standards", "Standards"))]
    data: Annotated[
        dict[PartName, str],
        about(
            Message("job.data", "Files of readings"),
            Message("job.data_help", "One for each part that is not measured now."),
            usual=True,
        ),
    ] = Field(default_factory=dict)
    simulated: Annotated[
        bool,
        about(
            Message("job.simulated", "Simulated"),
            Message("job.simulated_help", "Marks the result and the certificate as simulated."),
        ),
    ] = False
    date: Annotated[
        Day | None,
        about(
            Message("job.date", "Date of measurement"),
            Message("job.date_help", "When the readings that come from files were taken."),
            usual=True,
        ),
    ] = None
    log_span: Annotated[
        LogSpan | None,
        about(
            Message("job.log_span", "Span of the room's log"),
            Message("job.log_span_help", "If empty, all of the day of measurement."),
        ),
    ] = None
    place: Annotated[str | None, about(Message("job.place", "Place of calibration"))] = None
    specification: Annotated[
        str | None,
        about(
            Message("job.specification", "Calibration specification"),
            Message("job.specification_help", "The lab's own written procedure, for the certificate."),
        ),
    ] = None
    interval: Annotated[
        Annotated[str, BeforeValidator(_interval)] | None,
        about(
            Message("job.interval", "Recommended interval"),
            Message("job.interval_help", "Such as 12 months or 2 years."),
        ),
    ] = None
    deviations: Annotated[
        list[str],
        about(
            Message("job.deviations", "Deviations from the method"),
            Message("job.deviations_help", "Each is a sentence for the certificate."),
        ),
    ] = Field(default_factory=list)
    # An export sets it, so that running the remaining readings again does not make the item pass.
    points_excluded: Annotated[
        bool | None,
        about(
            Message("job.points_excluded", "Points were excluded"),
            Message("job.points_excluded_help", "The item can then not pass."),
        ),
    ] = None
    overdue_reason: Annotated[
        str | None,
        about(
            Message("job.overdue_reason", "Reason for using an overdue standard"),
            Message("job.overdue_reason_help", "It is stated on the certificate as a deviation."),
        ),
    ] = None
    # By the name of a check: why its alarm is a false one.
    settled: Annotated[
        dict[PartName, Annotated[str, AfterValidator(_a_reason)]] | None,
        about(
            Message("job.settled", "Doubts that were settled"),
            Message("job.settled_help", "Each is stated on the certificate."),
        ),
    ] = None
    register_as: Annotated[
        Annotated[str, Field(pattern=r"^\w[\w.-]{0,60}$")] | None,
        about(
            Message("job.register_as", "Register as"),
            Message(
                "job.register_as_help",
                "The id under which the calibrated item is to enter the register of standards.",
            ),
        ),
    ] = None

    @property
    def interval_months(self) -> int | None:
        """The recommended `interval` in months, or None if the job gives none."""
        return Interval.parse(self.interval).months if self.interval else None

    @model_validator(mode="before")
    @classmethod
    def _beside_the_files(cls, data: object) -> object:
        """`headings` and `sheet` are settings, but people also write them next to `data`."""
        if not isinstance(data, dict) or not isinstance(settings := data.get("settings") or {}, dict):
            return data
        moved = {
            key: data[key] for key in ("headings", "sheet") if key in data and key not in cls.model_fields
        }
        if twice := [key for key in moved if key in settings]:
            raise ValueError(
                Message(
                    "job.setting_given_twice",
                    "`{key}` is given both by itself and under `settings`; keep one",
                    key=twice[0],
                )
            )
        return {key: value for key, value in data.items() if key not in moved} | (
            {"settings": settings | moved} if moved else {}
        )


AnyJob = Job[Any, Any]
"""A job of any procedure, for code that does not import that procedure, as a bench does not."""
