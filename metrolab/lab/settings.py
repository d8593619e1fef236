"""lab.yaml: who the lab is, who may sign, and what it claims."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from metrolab.analysis.decision import Rule
from metrolab.errors import InputError, suggest
from metrolab.files.schema import AnyCase, Model, Versioned, Whole
from metrolab.messages import Message
from metrolab.messages.translating import Language
from metrolab.plugins import installed
from metrolab.units.added import added_units
from metrolab.units.quantities import is_any_unit, parse_quantity

SigningRole = Literal["calibrator", "checker", "approver"]
_FIELD = re.compile(r"\{(year|number)(?::0?([1-9])d?)?\}")
_RESULT_UNITS = ("arcsec", "um", "mm2", "%")


class Person(Model):
    name: str
    roles: Annotated[
        list[Annotated[SigningRole, AnyCase]], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)
    ]


def _people(value: object) -> object:
    return (
        [{"name": name, "roles": roles} for name, roles in value.items()]
        if isinstance(value, dict)
        else value
    )


def _numbering(pattern: str) -> str:
    if [name for name, _ in _FIELD.findall(pattern)].count("number") != 1 or re.search(
        "[{}]", _FIELD.sub("", pattern)
    ):
        raise ValueError(
            Message(
                "lab.bad_numbering",
                'write it like "CAL-{{year}}-{{number:04}}", in quotes, with {{number}} once',
            )
        )
    return pattern


class Capability(Model):
    """A CMC: the least expanded uncertainty that the lab may state."""

    procedure: Annotated[str, AnyCase]
    U: str
    # By default, every result in that kind of unit.
    results: list[str] | None = None

    def least_U(self, unit: str) -> float | None:
        """Gives U in a result's unit, or None if that is of another kind."""
        if unit in ("1", ""):
            return None
        # To pass over either would let a U go out that is smaller than the lab may state.
        if not is_any_unit(unit):
            raise InputError(
                Message(
                    "lab.cmc_for_undeclared_unit",
                    "the CMC of {U} cannot be compared with a result in '{unit}', since no plug-in declares that "
                    "unit. Declare it as a `Unit`, or name the `results` that the CMC is for in lab.yaml.",
                    U=self.U,
                    unit=unit,
                )
            )
        size = self._in(unit)
        if size is None and not self._is_readable():
            raise InputError(
                Message(
                    "lab.cmc_in_undeclared_unit",
                    "the unit of the CMC of {U} is not known. Install the plug-in that declares it.",
                    U=self.U,
                )
            )
        return size

    def _is_readable(self) -> bool:
        return any((self._in(unit) or 0) > 0 for unit in (*_RESULT_UNITS, *added_units().names()))

    def _in(self, unit: str) -> float | None:
        try:
            return parse_quantity(self.U, unit)
        except ValueError:
            return None

    @model_validator(mode="after")
    def _is_a_size(self, info: ValidationInfo) -> Self:
        # Only in lab.yaml: a stored run must open on a PC that lacks a plug-in.
        if info.context is None:
            return self
        if self.procedure not in (known := installed("procedure")):
            raise ValueError(
                Message(
                    "lab.cmc_unknown_procedure",
                    "no procedure named '{procedure}' is installed. {advice}",
                    procedure=self.procedure,
                    advice=suggest(self.procedure, known),
                )
            )
        if self._is_readable():
            return self
        if names := added_units().names():
            raise ValueError(
                Message(
                    "lab.cmc_is_no_size_or_added",
                    "U must be an angle, a length, an area, a ratio or a size in one of {units}, not '{given}'",
                    units=", ".join(names),
                    given=self.U,
                )
            )
        raise ValueError(
            Message(
                "lab.cmc_is_no_size",
                "U must be an angle, a length, an area or a ratio, such as 0.3 arcsec, not '{given}'",
                given=self.U,
            )
        )


class LabSettings(Versioned):
    name: str | None = None
    address: str | None = None
    country: Annotated[str, Field(pattern="^[A-Za-z]{2}$")] | None = None
    logo: str | None = None
    language: Annotated[Language, AnyCase] = "en"
    # The language of prompts and messages in the terminal. The variable METROLAB_LANGUAGE comes before it.
    terminal_language: Annotated[Language, AnyCase] | None = None
    people: Annotated[list[Person], BeforeValidator(_people)] = Field(default_factory=list)
    numbering: Annotated[str, AfterValidator(_numbering)] = "{year}-{number:04}"
    decision_rule: Annotated[Rule, AnyCase] = "simple"
    cmc: list[Capability] = Field(default_factory=list)
    # A queue starts no job with less than this on the disk.
    least_free_mb: Annotated[Whole, Field(ge=0)] = 500
    # Apprise URLs. They hold passwords, so no run keeps a copy.
    notify: list[str] = Field(default_factory=list, exclude=True)

    def next_number(self, year: int, taken: list[str]) -> str:
        """Gives the certificate number that follows the highest one taken under the lab's pattern.

        If the pattern has a year, the count starts anew each year.
        """

        def filled(number: str) -> str:
            return _FIELD.sub(
                lambda field: str(year) if field[1] == "year" else number.zfill(int(field[2] or 0)),
                self.numbering,
            )

        before, _, after = _FIELD.sub(
            lambda field: str(year) if field[1] == "year" else "\0", self.numbering
        ).partition("\0")
        counts = [
            re.fullmatch(rf"(?i){re.escape(before)}(\d+){re.escape(after)}", number) for number in taken
        ]
        return filled(str(1 + max((int(count[1]) for count in counts if count), default=0)))
