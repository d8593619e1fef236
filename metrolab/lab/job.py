"""A job: what to calibrate, how, and against which standards."""

import re
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import BeforeValidator, Field

from metrolab.lab.schema import AnyCase, Day, In, Model, Moment, Versioned, Whole
from metrolab.lab.standards import Standards


class Item(Model):
    name: str | None = None
    maker: str | None = None
    model: str | None = None
    serial: str | None = None
    condition: str | None = None
    # When it came into the room, and was switched on. The soak and the warm-up count from then.
    received: Moment | None = None
    switched_on: Moment | None = None


class Customer(Model):
    name: str | None = None
    address: str | None = None


class Settings(Model):
    """The settings that every procedure has."""

    budget: Annotated[Literal["complete", "published"], AnyCase] = "complete"
    settle: Annotated[float, Field(ge=0, le=3600), In("s")] = 1.0
    samples: Annotated[Whole, Field(ge=1, le=1000)] = 5
    retakes: Annotated[Whole, Field(ge=0, le=20)] = 2
    # What a room outside the method's limits leads to; and the longest that a run then waits.
    room_limits: Annotated[Literal["wait", "note"], AnyCase] = "wait"
    room_wait: Annotated[float, Field(ge=0), In("s")] = 4 * 3600.0


def _months(value: Any) -> Any:
    match = re.fullmatch(r"([1-9]\d{0,2}) *(month|year)s?", str(value).strip().lower())
    if match is None:
        raise ValueError("write it like '12 months' or '2 years'")
    return f"{match[1]} {match[2]}{'' if match[1] == '1' else 's'}"


SettingsT = TypeVar("SettingsT", bound=Settings, covariant=True)
StandardsT = TypeVar("StandardsT", bound=Standards, covariant=True)


class Job(Versioned, Generic[SettingsT, StandardsT]):
    procedure: Annotated[str, AnyCase]
    item: Item = Item()
    customer: Customer = Customer()
    rig: str | None = None
    parts: list[Annotated[str, AnyCase]] | None = None
    settings: SettingsT
    standards: StandardsT
    data: dict[Annotated[str, AnyCase], str] = Field(default_factory=dict)
    simulated: bool = False
    # When readings that come from files were taken.
    date: Day | None = None
    place: str | None = None
    # The lab's own written procedure, for the certificate.
    specification: str | None = None
    interval: Annotated[str, BeforeValidator(_months)] | None = None
    deviations: list[str] = Field(default_factory=list)
    overdue_reason: str | None = None
    # The id under which the calibrated item is to enter the register.
    register_as: Annotated[str, Field(pattern=r"^\w[\w.-]{0,60}$")] | None = None


AnyJob = Job[Any, Any]
