"""What a calibration method gives to the core."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from metrolab import plugins
from metrolab.analysis.conditions import RoomLimits
from metrolab.analysis.evaluation import Evaluation
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import InputError
from metrolab.files import room
from metrolab.files.maps.limits import Given
from metrolab.files.schema import key_name
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Layout, Row, Rows
from metrolab.lab.calibration import Calibration
from metrolab.lab.job import AnyJob, Settings
from metrolab.lab.standards import Standard
from metrolab.messages import Message
from metrolab.record.result import Findings, OpenData, Result
from metrolab.report.model import Figure, Presentation
from metrolab.runner.run import Run

if TYPE_CHECKING:
    from metrolab.analysis.fits import Array
    from metrolab.files.images import Pixels

JobT = TypeVar("JobT", bound=AnyJob)
Tables = Mapping[str, Sequence[Any]]
"""The rows of each part, by its name. Each part has its own type of row."""


class JobError(InputError):
    """Something is wrong at a key of the job: `JobError("is missing.", "standards", "scale")`.

    The core adds the job's file and the line of that key.
    """

    def __init__(self, problem: str, *place: str) -> None:
        super().__init__(problem)
        self.place = place


@dataclass(frozen=True)
class Plan:
    """What it takes to measure some parts: the `roles` that the rig must have, and the number of `steps`.

    The rest is for a queue. `person` names the first step that needs somebody at the rig, which keeps the job out of
    the queue. `ready` is what must be so when the operator leaves, beyond what `set_up` asks. `starts_in_place` says
    that the axes must still stand where the operator left them. `step_s` guesses the time of one step.
    If several items can lie side by side, `item_at` has x and y in mm of a few points of this one. Two items are at one
    place if any of their points are no farther apart than `found_within`.
    """

    roles: list[str]
    steps: int
    person: str | None = None
    ready: str | None = None
    starts_in_place: bool = False
    step_s: float = 2.0
    item_at: Sequence[tuple[float, float]] = ()
    found_within: float = 0.0


@dataclass(frozen=True)
class MeasureOptions:
    """The options that `metrolab measure` passes to a kind of measurement, and to a calibration."""

    # The name of the run whose calibration is to be applied.
    calibration: str | None = None
    given: Given = field(default_factory=Given)
    seed: int = 0
    # Those that only some kinds and methods read, by name: lengths in µm, and the switches that are on.
    lengths: Mapping[str, float] = field(default_factory=dict)
    switches: Collection[str] = ()


def file_settings(
    job: AnyJob,
) -> tuple[dict[str, str | dict[str, str | None] | None], str | dict[str, str] | None]:
    """Gives the job's `headings` and `sheet`, unless its procedure has a setting of its own by that name."""
    declared = type(job.settings).model_fields
    headings, sheet = (
        getattr(job.settings, name) if declared[name].title == Settings.model_fields[name].title else None
        for name in ("headings", "sheet")
    )
    return headings or {}, sheet


class Procedure(ABC, Generic[JobT]):
    """A calibration method. The name of its entry point, in the group `metrolab.procedures`, is a job's `procedure`.

    A subclass sets `title`, `job_type` and `parts`, and has `review`, `plan`, `acquire`, `evaluate` and `present`.
    """

    title: ClassVar[str]
    # Raise it with every change that can alter a stored number or verdict. A record names the one that evaluated it.
    revision: ClassVar[int] = 1
    job_type: type[JobT]
    # The row type of each part, in the order of measuring.
    parts: ClassVar[Mapping[str, type[Row]]]
    # Tables that a run writes for its own checks, and that an export carries along.
    records: ClassVar[Mapping[str, type[Row]]] = {}
    # The parts whose readings repeat one measurement, so that one can be excluded without hiding anything.
    repeated_parts: ClassVar[Collection[str]] = ()
    # What labs call each part, as a list parted by commas. It tells the tables of one workbook apart.
    part_titles: ClassVar[Mapping[str, str]] = {}
    # For a method whose jobs rest on an earlier calibration: the part that checks it, and so extends its time.
    check_part: ClassVar[str | None] = None
    # Format 1 kept a queue's answers under the English of their questions: the key for a phrase of each.
    format_1_questions: ClassVar[Mapping[str, str]] = {}

    def whole(self, job: JobT) -> list[str]:
        """Gives the parts of the whole procedure, for this job."""
        return list(self.parts)

    def read_part(self, job: JobT, part: str, path: Path) -> Rows[Any]:
        """Reads the readings in a file, for a part or one of the `records`."""
        return read_table(path, {**self.parts, **self.records}[part], self.table_layout(job, part))

    def table_layout(self, job: JobT, part: str) -> Layout:
        """Gives what the method and the job say about the file of a part."""
        headings, sheet = file_settings(job)
        for_all = {name: heading for name, heading in headings.items() if isinstance(heading, str)}
        given = for_all | (own if isinstance(own := headings.get(part), dict) else {})
        columns = {key_name(name): name for name in self.row_types()[part].model_fields}
        return Layout(
            headings={columns.get(name, name): heading for name, heading in given.items() if heading},
            # A logger's file is not the lab's workbook, so a sheet for it must be named under its own key.
            sheet=sheet.get(part) if isinstance(sheet, dict) else None if part == room.ROOM else sheet,
            part=part,
            titles=dict.fromkeys(self.parts, "") | dict(self.part_titles),
            repeats=part in self.repeated_parts,
        )

    @abstractmethod
    def review(self, job: JobT, parts: Sequence[str], imported: Tables) -> list[str]:
        """Is called before anything starts, and raises InputError if these parts cannot give a result.

        `imported` has the rows that came from files. It returns the deviations from the method that are already known.
        """

    @abstractmethod
    def plan(self, job: JobT, parts: Sequence[str], roles: Collection[str]) -> Plan:
        """Says what measuring these parts takes, on a rig that has these roles."""

    def review_rig(self, job: JobT, parts: Sequence[str], instruments: Mapping[str, Any]) -> None:
        """Is called once the instruments are connected, and raises InputError if they cannot measure these parts."""
        return

    def set_up(self, run: Run[JobT]) -> None:
        """Does the steps that need no instrument: inspection, mounting, soak. A queue asks them beforehand."""
        return

    @abstractmethod
    def acquire(self, run: Run[JobT]) -> None:
        """Takes the readings of `run.parts`. After a break it is called again from the top."""

    @abstractmethod
    def evaluate(self, job: JobT, tables: Tables) -> Evaluation:
        """Works out the results from the rows of each part. It must be a pure function, so that it can be repeated."""

    def room_limits(self, job: JobT) -> RoomLimits | None:
        """Gives what the method allows the room to do, if it sets limits."""
        return None

    @abstractmethod
    def present(self, job: JobT, result: Result, folder: Path) -> Presentation:
        """Gives its share of the certificate, from the stored result and the pictures in the run's `folder`."""

    def drawing(self, job: JobT, prompt: Prompt) -> str | None:
        """Draws, for the browser, the set-up that a prompt asks for, as SVG without words."""
        return None

    def curve(self, job: JobT, part: str, rows: Sequence[Any]) -> Figure | None:
        """Plots, for the browser, what the readings of the block under way show so far. No result rests on it."""
        return None

    def outlines(self, job: JobT, part: str, pixels: "Pixels") -> list["Array"]:
        """Gives, for the browser, what is fitted in a camera's picture, as lines of x and y."""
        return []

    def standard_from(self, job: JobT, result: Findings) -> Standard:
        """Gives what was calibrated as an entry for the register, or raises InputError if it is not fit for that."""
        raise InputError(Message("register.makes_no_standard", "this procedure makes no standard."))

    def as_calibration(self, calibration: Calibration, tables: Tables) -> Calibration:
        """Gives a finished run as later jobs rest on it. A method may add what it needs of the run's `tables`."""
        return calibration

    def measure(
        self, calibration: Calibration, kind: str, path: Path, options: MeasureOptions
    ) -> tuple[Evaluation, OpenData]:
        """Gives corrected values with their uncertainties, for one file, by one of this procedure's calibrations.

        The main result comes first. With them come the keys of the plain output that the calibration changes or adds.
        """
        raise InputError(
            Message(
                "calibration.does_not_apply",
                "run {run} is no calibration that applies to '{kind}'.",
                run=calibration.run,
                kind=kind,
            )
        )

    def row_types(self) -> dict[str, type[Row]]:
        """Gives the type of row of every table that a run can hold."""
        return {**self.parts, **self.records, room.ROOM: room.RoomReading}


# Each has its own type of job.
AnyProcedure = Procedure[Any]


def load_procedure(name: str) -> AnyProcedure:
    """Gives the procedure that is installed under this name."""
    procedure: AnyProcedure = plugins.load("procedure", name)()
    return procedure
