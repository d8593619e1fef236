"""The plate method, as the core sees it."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from metrolab.extend import (
    Evaluation,
    Figure,
    Instrument,
    JobError,
    Message,
    Plan,
    Presentation,
    Procedure,
    Prompt,
    Result,
    RoomLimits,
    Row,
    Run,
    Tables,
)
from metrolab.extend.geometry import Array
from metrolab.extend.tables import Rows
from metrolab_procedures.plate import acquire, drawings, files, live, rows
from metrolab_procedures.plate.evaluate import evaluate
from metrolab_procedures.plate.job import ROOM_WITHIN_K, PlateJob
from metrolab_procedures.plate.present import present

if TYPE_CHECKING:
    from metrolab.extend.pictures import Pixels

_FORMAT_1_QUESTIONS = {  # no message
    "Are the model, the serial number and the maker": "inspection/markings",
    "(Wanted: model, serial number and maker marked.)": "inspection/markings_finding",
    "Is it free of mould": "inspection/surface",
    "(Wanted: no mould": "inspection/surface_finding",
    "Lay the plate on the machine": "mount/mount",
    "For how long has the plate lain": "soak/soak",
    "Check that the plate lies as": "/ready",
}


class PlateProcedure(Procedure[PlateJob]):
    title = Message("plate.title", "Two-dimensional calibration plate")
    revision = 2
    job_type = PlateJob
    repeated_parts = ("repeats",)
    parts: ClassVar[Mapping[str, type[Row]]] = {"centres": rows.Centre, "repeats": rows.Repeat}
    records: ClassVar[Mapping[str, type[Row]]] = {"optics": rows.Optics}
    part_titles: ClassVar[Mapping[str, str]] = {  # no message
        "centres": "centers, positions, grid, positionen, mittelpunkte, raster, 位置误差, 中心坐标, 示值误差, 点阵",
        "repeats": "repeatability, wiederholbarkeit, wiederholungen, wiederholpräzision, wiederholmessung, 重复性",
    }
    format_1_questions = _FORMAT_1_QUESTIONS

    def read_part(
        self, job: PlateJob, part: str, path: Path
    ) -> Rows[rows.Centre] | Rows[rows.Repeat] | Rows[Row]:
        if part in self.records:
            return super().read_part(job, part, path)
        read = files.read_centres if part == "centres" else files.read_repeats
        return read(path, job.settings, self.table_layout(job, part))

    def review(self, job: PlateJob, parts: Sequence[str], imported: Tables) -> list[str]:
        if (job.settings.origin_at is None) != (job.settings.row_end_at is None):
            raise JobError(
                Message("plate.places_incomplete", "give both `origin_at` and `row_end_at`, or neither."),
                "settings",
            )
        return evaluate(job, imported).deviations

    def plan(self, job: PlateJob, parts: Sequence[str], roles: Collection[str]) -> Plan:
        return acquire.plan(job, parts, roles)

    def review_rig(self, job: PlateJob, parts: Sequence[str], instruments: Mapping[str, Instrument]) -> None:
        probes = "cmm" in instruments and not instruments["cmm"].identity.by_hand
        if probes and job.settings.feature == "dot" and job.settings.diameter is None:
            raise JobError(
                Message(
                    "plate.diameter_needed",
                    "is needed by a machine that probes points on each dot's outline.",
                ),
                "settings",
                "diameter",
            )

    def set_up(self, run: Run[PlateJob]) -> None:
        acquire.set_up(run)

    def acquire(self, run: Run[PlateJob]) -> None:
        acquire.acquire(run)

    def evaluate(self, job: PlateJob, tables: Tables) -> Evaluation:
        return evaluate(job, tables)

    def room_limits(self, job: PlateJob) -> RoomLimits:
        return RoomLimits(ROOM_WITHIN_K)

    def present(self, job: PlateJob, result: Result, folder: Path) -> Presentation:
        return present(job, result)

    def drawing(self, job: PlateJob, prompt: Prompt) -> str | None:
        return drawings.drawing(job, prompt)

    def curve(self, job: PlateJob, part: str, rows: Sequence[Row]) -> Figure | None:
        return live.curve(job, part, rows)

    def outlines(self, job: PlateJob, part: str, pixels: "Pixels") -> list[Array]:
        return live.outlines(job, part, pixels)
