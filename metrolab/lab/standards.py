"""Reference standards and instruments, as their certificates describe them."""

import math
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from metrolab.analysis.uncertainty import Input
from metrolab.lab.quantities import brief
from metrolab.lab.schema import Day, In, Model, Number, Versioned, unit_of
from metrolab.lab.tables import Row, read_table
from metrolab.lab.yamlfile import Document

Q = TypeVar("Q", bound=float)


class Uncertainty(Model, Generic[Q]):
    """One of {u}, {U, k}, {half_width} or {band}. `per_length` adds to whichever is given."""

    u: Q | None = None
    U: Q | None = None
    k: Annotated[Number, Field(ge=1)] | None = None
    half_width: Q | None = None
    band: Q | None = None
    dof: Annotated[Number, Field(ge=1)] | None = None
    per_length: Annotated[float, Field(ge=0), In("um/m")] | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        sizes = [size for size in (self.u, self.U, self.half_width, self.band) if size is not None]
        if len(sizes) != 1 or (self.U is None) != (self.k is None):
            raise ValueError("give exactly one of {u}, {U, k}, {half_width} or {band}")
        if sizes[0] < 0:
            raise ValueError("an uncertainty cannot be negative")
        if self.per_length is not None and self.unit in ("arcsec", "deg"):
            raise ValueError("per_length applies to lengths, not to angles")
        return self

    @property
    def unit(self) -> str:
        return unit_of(type(self), "u") or "1"

    def as_input(self, source: str) -> Input:
        dof = self.dof or math.inf
        if self.U is not None and self.k is not None:
            return Input(source, self.U / self.k, dof)
        if self.u is not None:
            return Input(source, self.u, dof)
        return Input.within(source, self.half_width or (self.band or 0) / 2, dof)

    def __str__(self) -> str:
        def show(size: float) -> str:
            return brief(size, self.unit)

        if self.U is not None:
            return f"U = {show(self.U)} (k = {self.k:g})"
        if self.u is not None:
            return f"u = {show(self.u)}"
        return f"±{show(self.half_width)}" if self.half_width is not None else f"band {show(self.band or 0)}"


class Standard(Versioned):
    """What every entry of the register has. Each procedure adds the values that it needs."""

    id: str | None = None
    name: str | None = None
    maker: str | None = None
    model: str | None = None
    serial: str | None = None
    certificate: str | None = None
    issuer: str | None = None
    valid_until: Day | None = None
    simulated: bool = False
    uncertainty: Uncertainty[Any] | None = None


class Standards(Model):
    """A job's `standards`. Each procedure names the ones that it can use."""

    def given(self) -> dict[str, Standard]:
        return {name: standard for name, standard in self if isinstance(standard, Standard)}


def table_file(row_type: type[Row]) -> BeforeValidator:
    """Lets a list of rows be given as the name of a table, relative to the file that names it."""

    def read(value: Any, info: ValidationInfo) -> Any:
        if not (isinstance(value, str) and isinstance(info.context, Document)):
            return value
        path = info.context.beside(value)
        info.context.sources.append(path)
        # As plain values: where a row stood must not make two equal standards differ.
        return [row.plain() for row in read_table(path, row_type)]

    return BeforeValidator(read)
