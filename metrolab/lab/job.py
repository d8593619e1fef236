"""A job: what to calibrate, how, and against which standards."""

import re
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from metrolab.files.labels import about
from metrolab.files.log_span import LogSpan
from metrolab.files.schema import AnyCase, Day, In, Model, Moment, Versioned, Whole, from_text, key_name
from metrolab.lab.standards import Standards
from metrolab.units.numbers import normalise

PartName = Annotated[str, from_text(key_name)]


class Item(Model):
    name: Annotated[str | None, about("Name", usual=True)] = None
    maker: Annotated[str | None, about("Maker", usual=True)] = None
    model: Annotated[str | None, about("Model", usual=True)] = None
    serial: Annotated[str | None, about("Serial number", usual=True)] = None
    condition: Annotated[str | None, about("Condition on receipt")] = None
    received: Annotated[Moment | None, about("Brought into the room", "The soak time counts from then.")] = (
        None
    )
    switched_on: Annotated[Moment | None, about("Switched on", "The warm-up time counts from then.")] = None


class Customer(Model):
    name: Annotated[str | None, about("Name", usual=True)] = None
    address: Annotated[str | None, about("Address", usual=True)] = None


class Settings(Model):
    """The settings that every procedure has."""

    budget: Annotated[
        Literal["complete", "published"],
        AnyCase,
        about(
            "Uncertainty budget", "The published budget has only the terms that the method's source gives."
        ),
    ] = "complete"
    settle: Annotated[
        float, Field(ge=0, le=3600), In("s"), about("Settling time", "The least wait after a move.")
    ] = 1.0
    samples: Annotated[Whole, Field(ge=1, le=1000), about("Samples in one reading")] = 5
    retakes: Annotated[
        Whole,
        Field(ge=0, le=20),
        about("Retakes", "How often a void block is measured again before the run stops."),
    ] = 2
    room_limits: Annotated[
        Literal["wait", "note"],
        AnyCase,
        about(
            "If the room is out of limits",
            "Wait until it is back, or measure all the same and note a deviation.",
        ),
    ] = "wait"
    room_wait: Annotated[
        float,
        Field(ge=0),
        In("s"),
        about("Longest wait for the room", "After this the run stops, and can be resumed."),
    ] = 4 * 3600.0
    # Each holds for all of the job's files; or, under the name of a part, for that part's file.
    headings: Annotated[
        dict[PartName, str | dict[PartName, str | None] | None] | None,
        about("Headings in files", "For a file whose columns have other names."),
    ] = None
    sheet: Annotated[
        str | dict[PartName, str] | None,
        about("Worksheet", "For a workbook in which several sheets have such a table."),
    ] = None


def _a_reason(text: str) -> str:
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
            "should say, for the certificate, how the doubt was settled; leave it out if it was not"
        )
    return text


def _months(value: Any) -> Any:
    match = re.fullmatch(
        r"([1-9]\d{0,2}) ?(?:(months?|monate?|个月)|years?|jahre?|年)", normalise(str(value))
    )
    if match is None:
        raise ValueError("write it like '12 months' or '2 years'")
    return f"{match[1]} {'month' if match[2] else 'year'}{'' if match[1] == '1' else 's'}"


SettingsT = TypeVar("SettingsT", bound=Settings, covariant=True)
StandardsT = TypeVar("StandardsT", bound=Standards, covariant=True)


class Job(Versioned, Generic[SettingsT, StandardsT]):
    procedure: Annotated[str, AnyCase, about("Procedure")]
    item: Annotated[Item, about("Item to calibrate", usual=True)] = Item()
    customer: Annotated[Customer, about("Customer", usual=True)] = Customer()
    rig: Annotated[str | None, about("Rig", "The bench and instruments to measure with.", usual=True)] = None
    parts: Annotated[
        list[PartName] | None,
        about(
            "Parts to measure",
            "If none is chosen: those that have files or, on a rig, the whole procedure.",
            usual=True,
        ),
    ] = None
    settings: Annotated[SettingsT, about("Settings")]
    standards: Annotated[StandardsT, about("Standards")]
    data: Annotated[
        dict[PartName, str],
        about("Files of readings", "One for each part that is not measured now.", usual=True),
    ] = Field(default_factory=dict)
    simulated: Annotated[bool, about("Simulated", "Marks the result and the certificate as simulated.")] = (
        False
    )
    date: Annotated[
        Day | None,
        about("Date of measurement", "When the readings that come from files were taken.", usual=True),
    ] = None
    log_span: Annotated[
        LogSpan | None, about("Span of the room's log", "If empty, all of the day of measurement.")
    ] = None
    place: Annotated[str | None, about("Place of calibration")] = None
    specification: Annotated[
        str | None,
        about("Calibration specification", "The lab's own written procedure, for the certificate."),
    ] = None
    interval: Annotated[
        Annotated[str, BeforeValidator(_months)] | None,
        about("Recommended interval", "Such as 12 months or 2 years."),
    ] = None
    deviations: Annotated[
        list[str], about("Deviations from the method", "Each is a sentence for the certificate.")
    ] = Field(default_factory=list)
    # An export sets it, so that running the remaining readings again does not make the item pass.
    points_excluded: Annotated[bool | None, about("Points were excluded", "The item can then not pass.")] = (
        None
    )
    overdue_reason: Annotated[
        str | None,
        about("Reason for using an overdue standard", "It is stated on the certificate as a deviation."),
    ] = None
    # By the name of a check: why its alarm is a false one.
    settled: Annotated[
        dict[PartName, Annotated[str, AfterValidator(_a_reason)]] | None,
        about("Doubts that were settled", "Each is stated on the certificate."),
    ] = None
    register_as: Annotated[
        Annotated[str, Field(pattern=r"^\w[\w.-]{0,60}$")] | None,
        about("Register as", "The id under which the calibrated item is to enter the register of standards."),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _beside_the_files(cls, data: Any) -> Any:
        """`headings` and `sheet` are settings, but people also write them next to `data`."""
        if not isinstance(data, dict) or not isinstance(settings := data.get("settings") or {}, dict):
            return data
        moved = {
            key: data[key] for key in ("headings", "sheet") if key in data and key not in cls.model_fields
        }
        if twice := [key for key in moved if key in settings]:
            raise ValueError(f"`{twice[0]}` is given both by itself and under `settings`; keep one")
        return {key: value for key, value in data.items() if key not in moved} | (
            {"settings": settings | moved} if moved else {}
        )


AnyJob = Job[Any, Any]
