"""Reference standards and instruments, as their certificates describe them."""

import math
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar, overload

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from metrolab.analysis.budget import Floats
from metrolab.analysis.inputs import Input
from metrolab.files.labels import about
from metrolab.files.schema import Day, In, Model, Number, Versioned, key_name, unit_of
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Layout, Row
from metrolab.files.yamlfile import Document
from metrolab.messages import Message
from metrolab.units.quantities import conversion, symbol

Q = TypeVar("Q", bound=float)


class Uncertainty(Model, Generic[Q]):
    """An uncertainty as a certificate states it: one of {u}, {U, k}, {half_width} or {band}.

    Give it the type of its values, as in `Uncertainty[Micrometres]`. `as_input(source)` makes a line of a budget of it.
    `per_length` adds to whichever form is given.
    """

    u: Annotated[Q | None, about(Message("standard.u", "Standard uncertainty"))] = None
    U: Annotated[
        Q | None,
        about(
            Message("standard.expanded", "Expanded uncertainty"),
            Message("standard.expanded_help", "Give its coverage factor too."),
            usual=True,
        ),
    ] = None
    # Student's t reaches 14, on one degree of freedom. More is a probability in the wrong place.
    k: Annotated[
        Annotated[Number, Field(ge=1, le=14)] | None,
        about(Message("standard.coverage_factor", "Coverage factor"), usual=True),
    ] = None
    half_width: Annotated[
        Q | None,
        about(
            Message("standard.half_width", "Half-width"),
            Message("standard.half_width_help", "For a limit of error that is stated as plus or minus."),
        ),
    ] = None
    band: Annotated[
        Q | None,
        about(
            Message("standard.band", "Full width"),
            Message("standard.band_help", "For a limit of error that is stated as peak to valley."),
        ),
    ] = None
    dof: Annotated[
        Annotated[Number, Field(ge=1)] | None, about(Message("standard.dof", "Degrees of freedom"))
    ] = None
    per_length: Annotated[
        Annotated[float, Field(ge=0), In("um/m")] | None,
        about(
            Message("standard.per_length", "Term proportional to length"),
            Message("standard.per_length_help", "It is added to the figure given."),
        ),
    ] = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        sizes = [size for size in (self.u, self.U, self.half_width, self.band) if size is not None]
        if len(sizes) != 1 or (self.U is None) != (self.k is None):
            raise ValueError(
                Message(
                    "standard.not_one_form", "give exactly one of {{u}}, {{U, k}}, {{half_width}} or {{band}}"
                )
            )
        # That of a standard whose kind names no unit enters no budget, and stays text.
        if not isinstance(sizes[0], str) and sizes[0] < 0:
            raise ValueError(Message("standard.negative_uncertainty", "an uncertainty cannot be negative"))
        if self.per_length is not None and self.unit not in ("um", "mm"):
            raise ValueError(
                Message("standard.per_length_needs_length", "per_length applies only to lengths")
            )
        return self

    @property
    def unit(self) -> str:
        return unit_of(type(self), "u") or "1"

    @property
    def _size(self) -> float:
        return next(size for size in (self.u, self.U, self.half_width, self.band) if size is not None)

    @overload
    def stated(self, length_mm: float = 0.0) -> float: ...

    @overload
    def stated(self, length_mm: Floats) -> Floats: ...

    def stated(self, length_mm: float | Floats = 0.0) -> float | Floats:
        """Gives the figure as the certificate gives it, at a length or an array of them."""
        return self._size + (
            self.per_length * length_mm / 1000 * float(conversion("um", self.unit))
            if self.per_length
            else 0.0 * length_mm
        )

    def for_each_unit(self, source: str) -> Input:
        """Gives the input quantity that a stated figure of 1 stands for."""
        dof = self.dof or math.inf
        if self.half_width is None and self.band is None:
            return Input(source, 1 / (self.k or 1), dof)
        return Input.within(source, 1 if self.band is None else 0.5, dof)

    def as_input(self, source: str, length_mm: float = 0.0) -> Input:
        """Makes a line of a budget with the title `source`. `length_mm` is for a figure that has `per_length`."""
        return self.for_each_unit(source).times(self.stated(length_mm))

    def __str__(self) -> str:
        size = self._size if isinstance(self._size, str) else f"{self._size:.6g}{symbol(self.unit)}"
        if self.per_length:
            size += f" + {self.per_length:.6g} µm/m"
        if self.U is not None:
            return f"U = {size} (k = {self.k:g})"
        if self.u is not None:
            return f"u = {size}"
        return (
            Message("standard.within", "within ±{size}", size=size)
            if self.half_width is not None
            else Message("standard.peak_to_valley", "{size} peak to valley", size=size)
        )


class Standard(Versioned):
    """A standard or a reference instrument, with what each entry of the register has, such as its `serial`.

    A subclass adds the certified values as fields, and gives `uncertainty` its unit.
    `extend.standards` has the usual kinds.
    """

    # What an entry's `kind` may be, the usual word first. If there is none, any will do.
    fitting_kinds: ClassVar[tuple[str, ...]] = ()

    id: Annotated[str | None, about(Message("standard.id", "Id in the register"), usual=True)] = None
    kind: Annotated[str | None, about(Message("standard.kind", "Kind of standard"))] = None
    name: Annotated[str | None, about(Message("standard.name", "Name"), usual=True)] = None
    maker: Annotated[str | None, about(Message("standard.maker", "Maker"))] = None
    model: Annotated[str | None, about(Message("standard.model", "Model"))] = None
    serial: Annotated[str | None, about(Message("standard.serial", "Serial number"), usual=True)] = None
    certificate: Annotated[
        str | None, about(Message("standard.certificate", "Certificate number"), usual=True)
    ] = None
    issuer: Annotated[str | None, about(Message("standard.issuer", "Issued by"))] = None
    valid_from: Annotated[Day | None, about(Message("standard.valid_from", "Valid from"))] = None
    valid_until: Annotated[Day | None, about(Message("standard.valid_until", "Valid until"), usual=True)] = (
        None
    )
    simulated: Annotated[bool, about(Message("standard.simulated", "Simulated"))] = False
    uncertainty: Annotated[
        Uncertainty[Any] | None, about(Message("standard.uncertainty", "Uncertainty"), usual=True)
    ] = None

    @classmethod
    def misfit(cls, kind: object) -> str | None:
        """Tells why a standard of this kind cannot be used here, or gives None if it can."""
        wanted = cls.fitting_kinds
        if kind is None or not wanted or key_name(str(kind)) in map(key_name, wanted):
            return None
        return Message(
            "standard.wrong_kind",
            "this standard is of the kind '{kind}', but the job needs one of the kind '{wanted}'",
            kind=kind,
            wanted=wanted[0],
        )

    @field_validator("kind")
    @classmethod
    def _fits_its_place(cls, kind: str | None) -> str | None:
        if problem := cls.misfit(kind):
            raise ValueError(problem)
        return kind


class Thermometer(Standard):
    """A thermometer or a room sensor as a standard. Its uncertainty is in K."""

    fitting_kinds = (
        "environment",
        "thermometer",
        "thermo-hygrometer",
        "thermohygrometer",
        "room sensor",  # no message
        "logger",
    )
    uncertainty: Annotated[
        Uncertainty[Annotated[float, In("K")]] | None,
        about(Message("standard.uncertainty", "Uncertainty"), usual=True),
    ] = None


class Standards(Model):
    """A job's `standards`. A subclass has one field for each standard that its procedure can use.

    A job gives each by its id in the register, or writes its values in place.
    """

    def given(self) -> dict[str, Standard]:
        """Gives the standards that the job has, by role. Those in a list are numbered, as in "blocks 2"."""
        given: dict[str, Standard] = {}
        for name, entry in self:
            if isinstance(entry, list):
                given |= {f"{name} {number}": standard for number, standard in enumerate(entry, 1)}
            elif entry is not None:
                given[name] = entry
        return given


class _TableFile(Model):
    file: str
    sheet: str | None = None
    headings: dict[str, str] = Field(default_factory=dict)


def table_file(row_type: type[Row], name: str = "table", titles: str = "") -> BeforeValidator:
    """Lets a list of rows be given as the name of a table, relative to the file that names it.

    In place of the name there may stand {file, sheet, headings}. In a workbook of several
    such tables, `name` and `titles` are what this one's sheet may be called.
    """

    def read(value: object, info: ValidationInfo) -> object:
        if not (isinstance(value, str | dict) and isinstance(document := info.context, Document)):
            return value
        named = _TableFile.model_validate({"file": value} if isinstance(value, str) else value)
        path = document.beside(named.file)
        layout = Layout(headings=named.headings, sheet=named.sheet, part=name, titles={name: titles})
        rows = read_table(path, row_type, layout)
        document.include(Document(path, sources=[path], accounts=rows.accounts, warnings=rows.warnings))
        # As plain values: where a row stood must not make two equal standards differ.
        return [row.plain() for row in rows]

    return BeforeValidator(read)
