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
from metrolab.units.dates import parse_day, parse_moment
from metrolab.units.numbers import normalise, parse_number
from metrolab.units.quantities import parse_quantity, unit_name


@dataclass(frozen=True)
class In:
    """Marks a float as held in this unit. It is read from text with any unit of the same kind."""

    unit: str

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        # repr is the shortest text that reads back as the same float, so storing loses nothing.
        as_text = core_schema.plain_serializer_function_ser_schema(
            lambda value: f"{float(value)!r} {self.unit}", when_used="json"
        )
        return core_schema.no_info_before_validator_function(
            self._read, handler(source), serialization=as_text
        )

    def _read(self, value: Any) -> Any:
        # A float can only come from our own code: files give text.
        return parse_quantity(value, self.unit) if isinstance(value, str) else value


def _whole(text: str) -> int:
    if not re.fullmatch(r"[+-]?\d{1,9}([.,]0{1,2})?", normalise(text)):
        raise ValueError(f"'{text}' is not a whole number")
    return int(parse_number(text))


def key_name(key: str) -> str:
    """Letter case and spacing do not count, save in u and U, which differ by the coverage factor."""
    return key if key == "U" else re.sub("[ -]", "_", normalise(key))


def from_text(parse: Callable[[str], Any]) -> BeforeValidator:
    """Anything but text can only come from our own code, and stays as it is."""
    return BeforeValidator(lambda value: parse(value) if isinstance(value, str) else value)


def unit_like(example: str) -> BeforeValidator:
    """For a field that names a unit, of the same kind as this one."""
    return from_text(lambda text: unit_name(text, example))


# Lets a Literal of lower-case words be written in any case.
AnyCase = from_text(normalise)

Number = Annotated[float, from_text(lambda text: float(parse_number(text)))]
Whole = Annotated[int, from_text(_whole)]
Day = Annotated[date, from_text(parse_day)]
Moment = Annotated[datetime, from_text(parse_moment)]
Arcsec = Annotated[float, In("arcsec")]
Degrees = Annotated[float, In("deg")]
Millimetres = Annotated[float, In("mm")]
Micrometres = Annotated[float, In("um")]
Seconds = Annotated[float, In("s")]
Celsius = Annotated[float, In("degC")]
Percent = Annotated[float, In("%")]
PositiveArcsec = Annotated[float, Field(gt=0), In("arcsec")]
PositiveMm = Annotated[float, Field(gt=0), In("mm")]
PositiveUm = Annotated[float, Field(gt=0), In("um")]
UmOrZero = Annotated[float, Field(ge=0), In("um")]
ArcsecOrZero = Annotated[float, Field(ge=0), In("arcsec")]


class Model(BaseModel):
    """A mapping in a file. An unknown key is an error; a key with no value counts as left out."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known, given = [field.alias or name for name, field in cls.model_fields.items()], {}
        for key, value in data.items():
            if key not in known:
                key = next((name for name in known if key_name(name) == key_name(key)), key)
            if key not in known and cls.model_config["extra"] == "forbid":
                # Inside { }, a comma in an address starts a new key.
                advice = suggest(key, known) + " Put text that holds a comma in quotes." * (value is None)
                raise PydanticCustomError(
                    "unknown_key", "unknown key. {advice}", {"key": key, "advice": advice}
                )
            if value is not None:
                given[key] = value
        return given

    def plain(self) -> dict[str, Any]:
        """As text and numbers that read back to an equal model."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


class Versioned(Model):
    """A whole file. One that states no format is of the first."""

    format: Whole = 1

    @model_validator(mode="before")
    @classmethod
    def _not_newer(cls, data: Any) -> Any:
        if isinstance(data, dict) and str(data.get("format") or 1) != "1":
            raise ValueError(f"this metrolab reads format 1, not {data['format']}; upgrade it")
        return data


def nested_types(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in get_args(annotation):
        yield from nested_types(inner)


def unit_of(model: type[BaseModel], name: str) -> str | None:
    """The unit that a field is held in, if it has one."""
    field = model.model_fields[name]
    marks = [*field.metadata, *nested_types(field.annotation)]
    return next((mark.unit for mark in marks if isinstance(mark, In)), None)


def complaint(error: ErrorDetails) -> str:
    """One of pydantic's findings, in a technician's words."""
    given = error["input"]
    match error["type"]:
        case "missing":
            return "is missing"
        case "value_error":
            return str(error["ctx"]["error"])
        case "unknown_key":
            return error["msg"]
        case "model_type" | "dict_type":
            return "should hold keys and values, like {name: value}"
        case "list_type" | "tuple_type":
            return "should be a list, like [one, two]"
        case "bool_parsing":
            return f"should be true or false, not '{given}'"
        case "string_type" | "float_type" | "int_type":
            return "should be a single value"
    wanted = error["msg"].removeprefix("Input ").removeprefix("String ")
    return f"{wanted}, not '{given}'" if isinstance(given, str | int | float) else wanted
