"""The tables of readings."""

from typing import Annotated, Self

from pydantic import ValidatorFunctionWrapHandler, WrapValidator, model_validator

from metrolab.extend import Message, Row
from metrolab.extend.fields import Degrees, Micrometres, Millimetres, PositiveUm, Whole
from metrolab.extend.tables import Headed
from metrolab_procedures.plate import format_1
from metrolab_procedures.plate.job import Cell
from metrolab_procedures.shared import DIAMETER

_ROW = Headed("zeile, reihe, 行, 行号", groups=True)
_COLUMN = Headed("col, spalte, 列, 列号", groups=True)
_X, _Y = Headed("横坐标"), Headed("纵坐标")


def _keeping_a_message(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    """Lets a message through whole, since pydantic would make it a plain string."""
    return value if isinstance(value, Message) else validate(value)


class Centre(Row):
    """A feature's centre, in the machine's coordinates."""

    # Found from the geometry, for a file that has none.
    row: Annotated[Whole | None, _ROW] = None
    column: Annotated[Whole | None, _COLUMN] = None
    x: Annotated[Millimetres | None, _X] = None
    y: Annotated[Millimetres | None, _Y] = None
    diameter: Annotated[Millimetres | None, DIAMETER] = None
    # Why it has no x and y.
    fault: Annotated[
        str | None, Headed("defect, mangel, 缺陷", is_reading=True), WrapValidator(_keeping_a_message)
    ] = None
    # Whether the faulty feature may not be there at all. Without it, the wording of `fault` has to tell.
    not_found: bool | None = None
    # Measured again at the end, to show that the plate has not moved.
    closing: bool | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.row is None) != (self.column is None):
            raise ValueError(Message("plate.half_numbered", "give both row and column, or neither"))
        if self.fault is None and None in (self.x, self.y):
            raise ValueError(
                Message(
                    "plate.coordinate_empty",
                    "x or y is empty. If it could not be measured, say why in a column `fault`",
                )
            )
        if self.fault is not None and self.row is None:
            raise ValueError(
                Message("plate.fault_unnumbered", "a feature with a fault needs its row and column")
            )
        return self

    @property
    def cell(self) -> Cell:
        assert self.row is not None and self.column is not None
        return self.row, self.column

    @property
    def may_be_absent(self) -> bool:
        """Whether it has a fault that a feature would show if it were not there at all."""
        if not self.fault:
            return False
        return format_1.says_not_found(self.fault) if self.not_found is None else self.not_found

    def plain(self) -> dict[str, object]:
        """Keeps the fault a message, so that the record stores its id and arguments beside the English."""
        values = super().plain()
        if self.fault is not None:
            values["fault"] = self.fault
        return values


class Repeat(Row):
    """One repeat of a centre, along the plate's axes. Any origin will do, since only the scatter counts."""

    x: Annotated[Millimetres, _X]
    y: Annotated[Millimetres, _Y]
    # What the last digit of the file was worth. It is kept only for repeats that are all alike.
    last_digit: PositiveUm | None = None


class Optics(Row):
    """What a stage and camera found out about themselves."""

    pixel: Micrometres
    rotation: Degrees
