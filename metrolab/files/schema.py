"""The field types of everything that people write. All input arrives as text and is converted by type."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated, Any, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    model_validator,
)
from pydantic_core import ErrorDetails, PydanticCustomError, core_schema

from metrolab.errors import suggest
from metrolab.files.demands import unmet_demand
from metrolab.messages import Message, combined, joined
from metrolab.units.dates import parse_day, parse_moment
from metrolab.units.numbers import normalise, parse_number
from metrolab.units.quantities import parse_quantity, unit_name


@dataclass(frozen=True)
class In:
    """Says in which unit a float is held: `gap: Annotated[float, In("um")]`.

    People write the value with any unit of the same kind, such as `0.002 mm`, and the field then holds 2.0. A bare
    number is refused, unless its column's heading has a unit.

    Args:
        unit: One of metrolab's units, such as "mm", "deg", "arcsec", "s", "degC" or "%", or the name of a `Unit`.
    """

    unit: str

    def __get_pydantic_core_schema__(
        self, source: type, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        # repr is the shortest text that reads back as the same float, so storing loses nothing.
        as_text = core_schema.plain_serializer_function_ser_schema(
            lambda value: f"{float(value)!r} {self.unit}", when_used="json"
        )
        return core_schema.no_info_before_validator_function(
            self._read, handler(source), serialization=as_text
        )

    def _read(self, value: object) -> object:
        # A float can only come from our own code: files give text.
        return parse_quantity(value, self.unit) if isinstance(value, str) else value


def _whole(text: str) -> int:
    if not re.fullmatch(r"[+-]?\d{1,9}([.,]0{1,2})?", normalise(text)):
        raise ValueError(Message("schema.not_whole", "'{text}' is not a whole number", text=text))
    return int(parse_number(text))


def key_name(key: str) -> str:
    """Gives the plain spelling of a key.

    Case and spacing do not count, except in u and U, which differ by the coverage factor.
    """
    return key if key == "U" else re.sub("[ -]", "_", normalise(key))


def from_text(parse: Callable[[str], object]) -> BeforeValidator:
    """Reads a field with a function of your own: `Annotated[int, from_text(parse)]`.

    `parse` is given the text, and returns the value or raises ValueError. What is not text stays as it is.
    """
    return BeforeValidator(lambda value: parse(value) if isinstance(value, str) else value)


def unit_like(example: str) -> BeforeValidator:
    """Marks a field that names a unit of the same kind as `example`: `Annotated[str, unit_like("mm")]`."""
    return from_text(lambda text: unit_name(text, example))


AnyCase = from_text(normalise)
"""Lets a choice of lower-case words be written in any case: `Annotated[Literal["up", "down"], AnyCase]`."""

Number = Annotated[float, from_text(lambda text: float(parse_number(text)))]
"""A number with no unit. It may be written with a decimal point or a decimal comma."""
Whole = Annotated[int, from_text(_whole)]
"""A whole number, such as a count."""
Day = Annotated[date, from_text(parse_day)]
"""A date in any usual spelling. One that can be read in two ways, such as 03/04/2026, is refused."""
Moment = Annotated[datetime, from_text(parse_moment)]
"""A date with a time of day. It is local time, unless it is written with an offset."""
Arcsec = Annotated[float, In("arcsec")]
"""An angle, written in any unit and held in seconds of arc."""
Degrees = Annotated[float, In("deg")]
"""An angle, written in any unit or like 15°30′00″, and held in degrees."""
Millimetres = Annotated[float, In("mm")]
"""A length, written in any unit and held in millimetres."""
Micrometres = Annotated[float, In("um")]
"""A length, written in any unit and held in micrometres."""
Celsius = Annotated[float, In("degC")]
"""A temperature, written in °C or °F and held in degrees Celsius."""
Percent = Annotated[float, In("%")]
"""A ratio, written in %, ppm or the like, and held in per cent."""
PositiveArcsec = Annotated[float, Field(gt=0), In("arcsec")]
"""An angle above zero, held in seconds of arc."""
PositiveMm = Annotated[float, Field(gt=0), In("mm")]
"""A length above zero, held in millimetres."""
PositiveUm = Annotated[float, Field(gt=0), In("um")]
"""A length above zero, held in micrometres."""
UmOrZero = Annotated[float, Field(ge=0), In("um")]
"""A length that is not negative, held in micrometres."""
ArcsecOrZero = Annotated[float, Field(ge=0), In("arcsec")]
"""An angle that is not negative, held in seconds of arc."""


def _unknown_key(key: str, known: list[str], has_value: bool) -> PydanticCustomError:
    advice = suggest(key, known)
    if not has_value:
        # Inside { }, a comma in an address starts a new key.
        advice = joined(
            " ", [advice, Message("schema.quote_commas", "Put text that holds a comma in quotes.")]
        )
    problem = Message("schema.unknown_key", "unknown key. {advice}", advice=advice)
    return PydanticCustomError("unknown_key", "{problem}", {"key": key, "problem": problem})


class Model(BaseModel):
    """The base class for a group of keys in a file, such as a driver's options or a part of a job's settings.

    It is a pydantic model, so each annotated attribute is a key, and one with a default may be left out. An unknown key
    is refused with a suggestion, a key with no value counts as left out, and the letter case of keys does not matter.
    An instance cannot be changed. A validator refuses a value by raising ValueError, and the file and line are added.
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        known, given = [field.alias or name for name, field in cls.model_fields.items()], {}
        for key, value in data.items():
            if key not in known:
                key = next((name for name in known if key_name(name) == key_name(key)), key)
            if key not in known and cls.model_config["extra"] == "forbid":
                raise _unknown_key(key, known, has_value=value is not None)
            if value is not None:
                given[key] = value
        return given

    def plain(self) -> dict[str, Any]:
        """Gives the model as text and numbers that read back to an equal model."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


class Versioned(Model):
    """A whole file. One that states no format is of the first."""

    format: Whole = 1

    @model_validator(mode="before")
    @classmethod
    def _not_newer(cls, data: object) -> object:
        if isinstance(data, dict) and str(data.get("format") or 1) != "1":
            raise ValueError(
                Message(
                    "schema.newer_format",
                    "this metrolab reads format 1, not {format}; upgrade it",
                    format=data["format"],
                )
            )
        return data


def nested_types(annotation: object) -> Iterator[object]:
    yield annotation
    for inner in get_args(annotation):
        yield from nested_types(inner)


def unit_of(model: type[BaseModel], name: str) -> str | None:
    """Gives the unit that a field is held in, if it has one."""
    field = model.model_fields[name]
    marks = [*field.metadata, *nested_types(field.annotation)]
    return next((mark.unit for mark in marks if isinstance(mark, In)), None)


def complaint(error: ErrorDetails) -> str:
    """Says one of pydantic's findings in a technician's words."""
    given = error["input"]
    match error["type"]:
        case "missing":
            return Message("schema.missing", "is missing")
        case "value_error":
            return str(error["ctx"]["error"])
        case "unknown_key":
            return str(error["ctx"]["problem"])
        case "model_type" | "dict_type":
            return Message("schema.not_a_mapping", "should hold keys and values, like {{name: value}}")
        case "list_type" | "tuple_type":
            return Message("schema.not_a_list", "should be a list, like [one, two]")
        case "bool_parsing":
            return Message("schema.not_true_or_false", "should be true or false, not '{given}'", given=given)
        case "string_type" | "float_type" | "int_type":
            return Message("schema.not_a_single_value", "should be a single value")
    demand = unmet_demand(error)
    if isinstance(given, str | int | float):
        instead = Message("schema.not_given", "not '{given}'", given=given)
        return combined("{problem}, {instead}", problem=demand, instead=instead)
    return demand
