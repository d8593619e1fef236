"""Finding out how the plate lies on the machine, from the features that the operator shows it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from metrolab.extend import Message, NotMeasurable, OpticalCmm, Position, Prompt, Run, Stopped
from metrolab.extend.drivers import FeatureCentre, FeatureFault, Pattern
from metrolab.extend.geometry import Array, feature_name
from metrolab.extend.messages import combined
from metrolab_procedures.plate.job import Cell, PlateJob, cell_name

# Shares of the pitch.
_SHOWN_WITHIN, _FOUND_WITHIN = 0.45, 0.25
_STAND_INS = 3
_RESET_WITHIN_MM = 0.002


# The fields of an alignment, as a run's memo keeps them. Tuples come back as lists.
_Plain = tuple[Sequence[int], list[float], list[float], list[float], float | None, Sequence[Sequence[int]]]


@dataclass(frozen=True)
class Alignment:
    """Where the features should be. The height is among the coordinates, so a tilted plate stays in focus."""

    origin_cell: Cell
    origin: Array
    per_column: Array
    per_row: Array
    # Of the origin's dot or square.
    size_mm: float | None = None
    # The features that it was found from, beside the origin.
    cells: tuple[Cell, ...] = ()

    def plain(self) -> _Plain:
        origin, per_column, per_row = (
            vector.tolist() for vector in (self.origin, self.per_column, self.per_row)
        )
        return self.origin_cell, origin, per_column, per_row, self.size_mm, self.cells

    @classmethod
    def from_plain(cls, plain: _Plain) -> "Alignment":
        cell, origin, per_column, per_row, size_mm, cells = plain
        vectors = np.array(origin), np.array(per_column), np.array(per_row)
        return cls((cell[0], cell[1]), *vectors, size_mm, tuple((row, column) for row, column in cells))

    def place(self, cell: Cell) -> Position:
        rows, columns = np.subtract(cell, self.origin_cell)
        return Position(*(self.origin + rows * self.per_row + columns * self.per_column).tolist())

    @property
    def angle_deg(self) -> float:
        return math.degrees(math.atan2(self.per_column[1], self.per_column[0]))

    def on_plate(self, position: Position) -> list[float]:
        """Gives a position of the machine as X and Y on the plate, in mm."""
        x = self.per_column[:2] / np.linalg.norm(self.per_column[:2])
        y = np.array([-x[1], x[0]])
        return [
            float((position.values()[:2] - self.origin[:2]) @ axis)
            for axis in (x, -np.sign(y @ self.per_row[:2]) * y)
        ]


def _right_handed(cell: Cell, origin: Array, per_column: Array, size_mm: float | None = None) -> Alignment:
    """If the machine's axes are right-handed, row 1 lies a quarter turn on from the rising columns."""
    per_row = np.array([per_column[1], -per_column[0], 0])[: len(origin)]
    return Alignment(cell, origin, per_column, per_row, size_mm)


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
                    raise Stopped(
                        Message(
                            "plate.not_aligned", "the plate could not be aligned: {problem}.", problem=problem
                        )
                    ) from None
                self._run.warn(
                    Message(
                        "plate.show_again",
                        "The plate is not aligned: {problem}. Show the features again.",
                        problem=problem,
                    )
                )

    def again(self, before: Alignment) -> Alignment:
        """Aligns again, without the operator, after the plate has moved a little."""
        try:
            return self._near(before)
        except NotMeasurable as problem:
            raise Stopped(
                Message(
                    "plate.no_longer_in_place",
                    "the plate is no longer where it was: {problem}.",
                    problem=problem,
                )
            ) from None

    def _near(self, before: Alignment) -> Alignment:
        return self._with_the_far_row(replace(self._along_the_row(before), per_row=before.per_row))

    def after_break(self, before: Alignment) -> Alignment:
        """The machine may have lost its zero. One that was reset over a feature would take it for another."""
        if math.hypot(*self._cmm.position().values()[:2]) > _RESET_WITHIN_MM:
            self._run.stand_clear(Message("plate.about_to_move", "The machine is about to move."))
            self._pattern = replace(self._pattern, angle_deg=before.angle_deg)
            with suppress(NotMeasurable):
                if (found := self._near(before)).cells == before.cells:
                    return found
        else:
            self._run.instruments["cmm" if "cmm" in self._run.instruments else "stage"].require_no_travel()
        self._run.incident(
            "check",
            Message(
                "plate.moved_during_break",
                "The plate or the machine's zero has moved. Its features must be shown again.",
            ),
        )
        self._settings = self._settings.model_copy(
            update=dict.fromkeys(("origin_at", "row_end_at", "column_end_at"))
        )
        return self.align()

    def _attempt(self) -> Alignment:
        settings = self._settings
        # Both before anything moves, since a move takes the joystick away.
        origin = self._shown(self._origin, Message("plate.the_origin", "the origin"), settings.origin_at)
        end = self._shown(
            self._row_end, Message("plate.the_row_end", "the far end of its row"), settings.row_end_at
        )
        self._require_distance(origin, end, self._row_end, _SHOWN_WITHIN)
        rough = _right_handed(self._origin, origin, (end - origin) / (self._row_end[1] - self._origin[1]))
        self._pattern = replace(self._pattern, angle_deg=rough.angle_deg)
        if settings.origin_at is None:
            self._run.stand_clear(Message("plate.about_to_move", "The machine is about to move."))
        row = self._along_the_row(rough)
        if self._rows_lie_as_guessed(row):
            with suppress(NotMeasurable):
                return self._with_the_far_row(row)
        far = self._shown(
            self._column_end,
            Message("plate.the_column_end", "the end of the origin's column"),
            settings.column_end_at,
        )
        self._require_distance(row.origin, far, self._column_end, _SHOWN_WITHIN)
        return self._with_the_far_row(
            replace(row, per_row=(far - row.origin) / (self._column_end[0] - self._origin[0]))
        )

    def _along_the_row(self, rough: Alignment) -> Alignment:
        try:
            _, origin = self._first_found([self._origin], rough)
        except NotMeasurable as problem:
            raise NotMeasurable(
                Message(
                    "plate.origin_not_found",
                    "{problem}. If the origin itself is faulty, name another under `origin`",
                    problem=problem,
                )
            ) from None
        row, column = self._origin
        inward = range(self._row_end[1], column, 1 if self._row_end[1] < column else -1)
        cell, end = self._first_found([(row, each) for each in inward], rough)
        at, end_at = (np.array(centre.position.values()) for centre in (origin, end))
        self._require_distance(at, end_at, cell, _FOUND_WITHIN)
        return replace(
            _right_handed(self._origin, at, (end_at - at) / (cell[1] - column), origin.size_mm), cells=(cell,)
        )

    def _rows_lie_as_guessed(self, row: Alignment) -> bool:
        """With the origin in an outer row, the other rows can lie on one side only."""
        settings = self._settings
        # A checkerboard's border has squares too.
        steps = 2 if settings.feature == "square" else 1
        if self._origin[0] not in (1, settings.rows) or settings.rows <= steps or settings.column_end_at:
            return False
        # A short step, so as not to drive far off the plate.
        beside = self._origin[0] + (steps if self._origin[0] == 1 else -steps)
        for column in self._columns_from_the_origin()[:_STAND_INS]:
            with suppress(FeatureFault):
                return bool(self._cmm.measure(self._pattern, row.place((beside, column))))
        return False

    def _with_the_far_row(self, rough: Alignment) -> Alignment:
        cell, found = self._first_found(
            [(self._column_end[0], c) for c in self._columns_from_the_origin()], rough
        )
        far = np.array(found.position.values()) - (cell[1] - self._origin[1]) * rough.per_column
        self._require_distance(rough.origin, far, self._column_end, _FOUND_WITHIN)
        if abs((far - rough.origin)[:2] @ rough.per_column[:2]) > _FOUND_WITHIN * self._settings.pitch**2:
            raise NotMeasurable(
                Message(
                    "plate.not_in_origin_column",
                    "the feature shown as {cell} is not in the origin's column",
                    cell=cell_name(self._column_end),
                )
            )
        return replace(
            rough, per_row=(far - rough.origin) / (cell[0] - self._origin[0]), cells=(*rough.cells, cell)
        )

    def _columns_from_the_origin(self) -> list[int]:
        return sorted(range(1, self._settings.columns + 1), key=lambda column: abs(column - self._origin[1]))

    def _first_found(self, cells: list[Cell], rough: Alignment) -> tuple[Cell, FeatureCentre]:
        """A faulty feature's neighbour stands in for it."""
        problems: list[str] = []
        for cell in cells[:_STAND_INS]:
            try:
                return cell, self._cmm.find(self._pattern, rough.place(cell))
            except FeatureFault as fault:
                problems.append(combined("{cell}: {problem}", cell=cell_name(cell), problem=fault))
        raise NotMeasurable(problems[0])

    def _shown(self, cell: Cell, what: str, stated: list[float] | None) -> Array:
        if stated is not None:
            here = self._cmm.position().values()
            return np.array([*stated, *here[len(stated) :]][: len(here)])
        self._cmm.release()
        text = Message(
            "plate.show_feature",
            "Centre the machine on {what}, the {feature} in {cell}, and focus.",
            what=what,
            feature=feature_name(self._settings.feature),
            cell=cell_name(cell),
        )
        self._run.dialogue.confirm(Prompt("show", text, about={"cell": cell}))
        return np.array(self._cmm.position().values())

    def _require_distance(self, origin: Array, there: Array, cell: Cell, within: float) -> None:
        found, wanted = math.dist(origin[:2], there[:2]), self._settings.distance_mm(cell)
        if abs(found - wanted) > within * self._settings.pitch:
            raise NotMeasurable(
                Message(
                    "plate.wrong_feature_shown",
                    "{cell} should be {wanted:g} mm from the origin, but the feature shown is "
                    "{found:.3f} mm from it (check the job's rows, columns and pitch too)",
                    cell=cell_name(cell),
                    wanted=wanted,
                    found=found,
                )
            )
