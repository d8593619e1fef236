"""The tables of readings."""

from typing import Self

from pydantic import model_validator

from metrolab.files.schema import Degrees, Micrometres, Millimetres, Whole
from metrolab.files.tables.reader import Row
from metrolab_procedures.plate.job import Cell


class Centre(Row):
    """A feature's centre, in the machine's coordinates."""

    # Found from the geometry, for a file that has none.
    row: Whole | None = None
    column: Whole | None = None
    x: Millimetres | None = None
    y: Millimetres | None = None
    diameter: Millimetres | None = None
    # Why it has no x and y.
    fault: str | None = None
    # Measured again at the end, to show that the plate has not moved.
    closing: bool | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.row is None) != (self.column is None):
            raise ValueError("give both row and column, or neither")
        if self.fault is None and None in (self.x, self.y):
            raise ValueError("x or y is empty. If it could not be measured, say why in a column `fault`")
        if self.fault is not None and self.row is None:
            raise ValueError("a feature with a fault needs its row and column")
        return self

    @property
    def cell(self) -> Cell:
        assert self.row is not None and self.column is not None
        return self.row, self.column


class Repeat(Row):
    """Along the plate's axes, from any origin: only the scatter counts."""

    x: Millimetres
    y: Millimetres


class Optics(Row):
    """What a stage and camera found out about themselves."""

    pixel: Micrometres
    rotation: Degrees
