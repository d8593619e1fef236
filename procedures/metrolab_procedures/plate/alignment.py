"""Finding out how the plate lies on the machine, from the features that the operator shows it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import NotMeasurable, Stopped
from metrolab.instruments.roles import FeatureFault, OpticalCmm, Pattern, Position
from metrolab.runner.run import Run
from metrolab_procedures.plate.job import Cell, PlateJob, named

# Shares of the pitch.
_SHOWN_WITHIN, _FOUND_WITHIN = 0.45, 0.25


@dataclass(frozen=True)
class Alignment:
    """Where the features should be. The height is among the coordinates, so a tilted plate stays in focus."""

    origin_cell: Cell
    origin: Array
    per_column: Array
    per_row: Array

    def place(self, cell: Cell) -> Position:
        rows, columns = np.subtract(cell, self.origin_cell)
        return Position(*(self.origin + rows * self.per_row + columns * self.per_column).tolist())

    @property
    def angle_deg(self) -> float:
        return math.degrees(math.atan2(self.per_column[1], self.per_column[0]))

    def on_plate(self, position: Position) -> list[float]:
        """X and Y in mm."""
        x = self.per_column[:2] / np.linalg.norm(self.per_column[:2])
        y = np.array([-x[1], x[0]])
        return [
            float((position.values()[:2] - self.origin[:2]) @ axis)
            for axis in (x, -np.sign(y @ self.per_row[:2]) * y)
        ]


def _far_end(origin: int, count: int) -> int:
    return count if count - origin >= origin - 1 else 1


class Aligner:
    def __init__(self, run: Run[PlateJob], cmm: OpticalCmm, pattern: Pattern) -> None:
        self._run, self._cmm, self._pattern = run, cmm, pattern
        self._settings = settings = run.job.settings
        self._origin = row, column = settings.origin_cell
        self._row_end = row, _far_end(column, settings.columns)
        # From a middle row, row 1 is the one to show: that is what says which way is up.
        self._column_end = (1 if row > 1 else settings.rows), column

    def align(self) -> Alignment:
        retakes = self._settings.retakes if self._settings.origin_at is None else 0
        while True:
            try:
                return self._attempt()
            except NotMeasurable as problem:
                if (retakes := retakes - 1) < 0:
                    raise Stopped(f"the plate could not be aligned: {problem}.") from None
                self._run.warn(f"The plate is not aligned: {problem}. Show the features again.")

    def again(self, before: Alignment) -> Alignment:
        """After the plate has moved a little. It needs nobody."""
        cells = self._origin, self._row_end, self._column_end
        try:
            origin, end, far = (self._find(cell, np.array(before.place(cell).values())) for cell in cells)
        except NotMeasurable as problem:
            raise Stopped(f"the plate is no longer where it was: {problem}.") from None
        rows, columns = self._column_end[0] - self._origin[0], self._row_end[1] - self._origin[1]
        return Alignment(self._origin, origin, (end - origin) / columns, (far - origin) / rows)

    def _attempt(self) -> Alignment:
        settings = self._settings
        # Both before anything moves, since a move takes the joystick away.
        near_origin = self._shown(self._origin, "the origin", settings.origin_at)
        near_end = self._shown(self._row_end, "the far end of its row", settings.row_end_at)
        columns = self._row_end[1] - self._origin[1]
        self._require_distance(near_origin, near_end, self._row_end, _SHOWN_WITHIN)
        x, y = (near_end - near_origin)[:2] / columns
        self._pattern = replace(self._pattern, angle_deg=math.degrees(math.atan2(y, x)))
        if settings.origin_at is None:
            self._run.dialogue.confirm(
                Prompt("clear", "The machine is about to move. Stand clear.", beforehand="")
            )

        origin, end = self._find(self._origin, near_origin), self._find(self._row_end, near_end)
        self._require_distance(origin, end, self._row_end, _FOUND_WITHIN)
        per_column = (end - origin) / columns
        # If the machine's axes are right-handed, row 1 lies a quarter turn on from the rising columns.
        guess = Alignment(
            self._origin, origin, per_column, np.array([per_column[1], -per_column[0], 0])[: len(origin)]
        )
        far = self._column_end_by_itself(guess)
        if far is None:
            far = self._find(
                self._column_end,
                self._shown(self._column_end, "the end of the origin's column", settings.column_end_at),
            )
        per_row = (far - origin) / (self._column_end[0] - self._origin[0])
        self._require_distance(origin, far, self._column_end, _FOUND_WITHIN)
        if abs((far - origin)[:2] @ per_column[:2]) > _FOUND_WITHIN * settings.pitch**2:
            raise NotMeasurable(
                f"the feature shown as {named(self._column_end)} is not in the origin's column"
            )
        return replace(guess, per_row=per_row)

    def _column_end_by_itself(self, guess: Alignment) -> Array | None:
        """With the origin in an outer row, the other rows can lie on one side only."""
        settings = self._settings
        # A checkerboard's border has squares too.
        least_rows = 3 if settings.feature == "square" else 2
        if self._origin[0] not in (1, settings.rows) or settings.rows < least_rows or settings.column_end_at:
            return None
        toward = 1 if self._origin[0] == 1 else -1
        try:
            # A short step first, so as not to drive far off the plate.
            self._cmm.measure(
                self._pattern, guess.place((self._origin[0] + toward * (least_rows - 1), self._origin[1]))
            )
            return np.array(self._cmm.find(self._pattern, guess.place(self._column_end)).position.values())
        except FeatureFault:
            return None

    def _shown(self, cell: Cell, what: str, stated: list[float] | None) -> Array:
        if stated is not None:
            here = self._cmm.position().values()
            return np.array([*stated, *here[len(stated) :]][: len(here)])
        self._cmm.release()
        text = f"Centre the machine on {what}, the {self._settings.feature} in {named(cell)}, and focus."
        self._run.dialogue.confirm(Prompt("show", text, about={"cell": cell}))
        return np.array(self._cmm.position().values())

    def _find(self, cell: Cell, near: Array) -> Array:
        try:
            return np.array(self._cmm.find(self._pattern, Position(*near.tolist())).position.values())
        except FeatureFault as fault:
            raise NotMeasurable(f"{named(cell)}: {fault}") from None

    def _require_distance(self, origin: Array, there: Array, cell: Cell, within: float) -> None:
        found, wanted = math.dist(origin[:2], there[:2]), self._settings.distance_mm(cell)
        if abs(found - wanted) > within * self._settings.pitch:
            raise NotMeasurable(
                f"{named(cell)} should be {wanted:g} mm from the origin, but the feature shown is {found:.3f} mm "
                "from it (check the job's rows, columns and pitch too)"
            )
