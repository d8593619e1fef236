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
from metrolab.report.model import Figure, Presentation
from metrolab.runner.run import Run

if TYPE_CHECKING:
    from metrolab.analysis.fits import Array
    from metrolab.files.images import Pixels

JobT = TypeVar("JobT", bound=AnyJob)
Tables = Mapping[str, Sequence[Any]]


class JobError(InputError):
    """Something wrong at a key of the job; the core adds the file and line."""

    def __init__(self, problem: str, *place: str) -> None:
        super().__init__(problem)
        self.place = place


@dataclass(frozen=True)
class Plan:
    """What measuring some parts takes."""

    roles: list[str]
    steps: int
    # For a queue. The first step that needs a person, even if no instrument is worked by hand.
    person: str | None = None
    # What must be so when the operator leaves, beyond what `set_up` asks.
    ready: str | None = None
    # Whether it takes the axes to stand where the operator left them.
    starts_in_place: bool = False
    # A guess at the time that a step takes, beside settling and sampling.
    step_s: float = 2.0
    # If several items can lie side by side: x and y in mm of a few points of this one. Two items are at one
    # place if any of their points are no farther apart than `found_within`.
    item_at: Sequence[tuple[float, float]] = ()
    found_within: float = 0.0


@dataclass(frozen=True)
class MeasureOptions:
    """Of `metrolab measure`."""

    # The name of the run whose calibration is to be applied.
    calibration: str | None = None
    given: Given = field(default_factory=Given)
    # The cut-offs of a roughness filter, in µm.
    lc: float | None = None
    ls: float | None = None
    # Leaves a calibration's anisotropy and skew uncorrected, and counts them as uncertainty.
    isotropic: bool = False
    seed: int = 0


def file_settings(job: AnyJob) -> tuple[dict[str, Any], str | dict[str, str] | None]:
    """The job's `headings` and `sheet`, unless its procedure has a setting of its own by that name."""
    declared = type(job.settings).model_fields
    headings, sheet = (
        getattr(job.settings, name) if declared[name].title == Settings.model_fields[name].title else None
        for name in ("headings", "sheet")
    )
    return headings or {}, sheet


class Procedure(ABC, Generic[JobT]):
    title: ClassVar[str]
    job_type: type[JobT]
    # The row type of each part, in the order of measuring.
    parts: ClassVar[Mapping[str, type[Row]]]
    # Tables that a run writes for its own checks, and that an export carries along.
    records: ClassVar[Mapping[str, type[Row]]] = {}
    # The parts whose readings repeat one measurement, so that one can be excluded without hiding anything.
    repeated_parts: ClassVar[Collection[str]] = ()
    # What labs call each part, as a list parted by commas. It tells the tables of one workbook apart.
    part_titles: ClassVar[Mapping[str, str]] = {}

    def whole(self, job: JobT) -> list[str]:
        """The parts of the whole procedure, for this job."""
        return list(self.parts)

    def read_part(self, job: JobT, part: str, path: Path) -> Rows[Any]:
        """The readings in a file, for a part or one of the `records`."""
        return read_table(path, {**self.parts, **self.records}[part], self.table_layout(job, part))

    def table_layout(self, job: JobT, part: str) -> Layout:
        """What the method and the job say about the file of a part."""
        headings, sheet = file_settings(job)
        for_all = {name: heading for name, heading in headings.items() if isinstance(heading, str)}
        given = for_all | (own if isinstance(own := headings.get(part), dict) else {})
        columns = {key_name(name): name for name in self.row_types()[part].model_fields}
        return Layout(
            headings={columns.get(name, name): heading for name, heading in given.items() if heading},
            # A logger's file is not the lab's workbook, so a sheet for it must be named under its own key.
            sheet=sheet.get(part) if isinstance(sheet, dict) else None if part == room.PART else sheet,
            part=part,
            titles=dict.fromkeys(self.parts, "") | dict(self.part_titles),
            repeats=part in self.repeated_parts,
        )

    @abstractmethod
    def review(self, job: JobT, parts: Sequence[str], imported: Tables) -> list[str]:
        """Before anything starts: raises InputError if these parts cannot give a result.

        Returns the deviations from the method that are already known.
        """

    @abstractmethod
    def plan(self, job: JobT, parts: Sequence[str], roles: Collection[str]) -> Plan:
        """What measuring these parts takes, on a rig that has these roles."""

    def review_rig(self, job: JobT, parts: Sequence[str], instruments: Mapping[str, Any]) -> None:
        """Once they are connected: raises InputError if these instruments cannot measure these parts."""
        return

    def set_up(self, run: Run[JobT]) -> None:
        """The steps that need no instrument: inspection, mounting, soak. A queue asks them beforehand."""
        return

    @abstractmethod
    def acquire(self, run: Run[JobT]) -> None: ...

    @abstractmethod
    def evaluate(self, job: JobT, tables: Tables) -> Evaluation:
        """A pure function, so that any certificate can be recomputed from its record."""

    def room_limits(self, job: JobT) -> RoomLimits | None:
        return None

    @abstractmethod
    def present(self, job: JobT, result: Mapping[str, Any], folder: Path) -> Presentation:
        """Its share of the certificate, from the stored result and the pictures or maps in the run's folder."""

    def drawing(self, job: JobT, prompt: Prompt) -> str | None:
        """For the browser: the set-up that a prompt asks for, as SVG without words."""
        return None

    def curve(self, job: JobT, part: str, rows: Sequence[Any]) -> Figure | None:
        """For the browser: what the readings of the block under way show so far. No result rests on it."""
        return None

    def outlines(self, job: JobT, part: str, pixels: "Pixels") -> list["Array"]:
        """For the browser: what is fitted in a camera's picture, as lines of x, y. May raise NotMeasurable."""
        return []

    def standard_from(self, job: JobT, result: Mapping[str, Any]) -> Standard:
        """What was calibrated, for the register: the item, unless it is named. Raises InputError if it is not fit."""
        raise InputError(Message("register.makes_no_standard", "this procedure makes no standard."))

    def measure(
        self, calibration: Calibration, kind: str, path: Path, options: MeasureOptions
    ) -> tuple[Evaluation, dict[str, Any]]:
        """Corrected values with their uncertainties, for one file, by one of this procedure's calibrations.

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
        """Every table that a run can hold."""
        return {**self.parts, **self.records, room.PART: room.RoomReading}


def load_procedure(name: str) -> Procedure[Any]:
    procedure: Procedure[Any] = plugins.load("procedure", name)()
    return procedure
