"""The fibre method, as the core sees it."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, cast

from metrolab.extend import (
    Evaluation,
    Figure,
    Findings,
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
    Stage,
    Standard,
    Tables,
)
from metrolab.extend.geometry import Array
from metrolab.extend.measuring import MeasureOptions
from metrolab.extend.standards import Calibration
from metrolab.extend.tables import Rows
from metrolab_procedures.fibre import acquire, conditions, drawings, files, live
from metrolab_procedures.fibre.evaluate import evaluate
from metrolab_procedures.fibre.job import CALIBRATION_PARTS, DAILY_PARTS, FibreCalibration, FibreJob
from metrolab_procedures.fibre.picture_sizes import sizes_in
from metrolab_procedures.fibre.present import present
from metrolab_procedures.fibre.rows import Reading

if TYPE_CHECKING:
    from metrolab.extend.pictures import Pixels

_FORMAT_1_QUESTIONS = {  # no message
    "Check that temperature and humidity are within": "conditions/conditions",
    "in the middle of the field": "/ready",
}


class FibreProcedure(Procedure[FibreJob]):
    title = Message("fibre.title", "Fibre geometry test set")
    revision = 2
    job_type = FibreJob
    repeated_parts = ("mask", "fibre", "test_fibre", "test_mask", "check")
    parts: ClassVar[Mapping[str, type[Row]]] = dict.fromkeys((*CALIBRATION_PARTS, *DAILY_PARTS), Reading)
    part_titles: ClassVar[Mapping[str, str]] = {  # no message
        "mask": "maske, 掩模, 掩膜, 掩模板",
        "fibre": "fiber, faser, normalfaser, referenzfaser, 光纤, 标准光纤",
        "linearity": "linearität, 线性, 线性度",
        "concentricity": "konzentrizität, 同心度",
        "non_circularity": "unrundheit, 不圆度",
        "test_fibre": "test fiber, fibre under test, fiber under test, prüffaser, 被测光纤, 待测光纤",
        "test_mask": "mask under test, prüfmaske, 被测掩模, 被测掩膜",
        "check": "kontrolle, zwischenprüfung, 核查",
    }
    check_part = "check"
    format_1_questions = _FORMAT_1_QUESTIONS

    def whole(self, job: FibreJob) -> list[str]:
        if job.calibration is not None:
            daily = [part for part in job.parts or job.data if part in DAILY_PARTS]
            return daily or ["check" if job.standards.working else "test_fibre"]
        return [part for part in CALIBRATION_PARTS if part != "linearity" or job.standards.linearity]

    def read_part(self, job: FibreJob, part: str, path: Path) -> Rows[Reading]:
        conditions.require_artefacts(job, [part])
        return files.read_part(job, part, path, self.table_layout(job, part))

    def review(self, job: FibreJob, parts: Sequence[str], imported: Tables) -> list[str]:
        conditions.require_artefacts(job, parts)
        conditions.require_footing(job, parts, imported)
        conditions.require_state(job, job.settings.state)
        if job.register_as is not None and ("test_fibre" in parts) == ("test_mask" in parts):
            raise JobError(
                Message("fibre.nothing_to_register", "needs one of the parts test_fibre and test_mask."),
                "register_as",
            )
        return evaluate(job, imported).deviations

    def plan(self, job: FibreJob, parts: Sequence[str], roles: Collection[str]) -> Plan:
        return acquire.plan(job, parts, roles)

    def review_rig(self, job: FibreJob, parts: Sequence[str], instruments: Mapping[str, object]) -> None:
        if "camera" in instruments:
            conditions.require_pixel(job)
        if (
            "stage" in instruments
            and job.settings.focus_range
            and cast(Stage, instruments["stage"]).position().z_mm is None
        ):
            raise JobError(
                Message("fibre.no_focus_axis", "must be 0 mm, since the rig's stage has no focus axis."),
                "settings",
                "focus_range",
            )
        found = acquire.found_state(job, instruments)
        for name, value in found.items():
            if getattr(job.settings, name) not in (None, value):
                raise JobError(
                    Message("fibre.other_on_rig", "is '{value}' on this rig.", value=value), "settings", name
                )
        conditions.require_state(job, job.settings.model_copy(update=found).state)

    def set_up(self, run: Run[FibreJob]) -> None:
        acquire.set_up(run)

    def acquire(self, run: Run[FibreJob]) -> None:
        acquire.acquire(run)

    def evaluate(self, job: FibreJob, tables: Tables) -> Evaluation:
        return evaluate(job, tables)

    def room_limits(self, job: FibreJob) -> RoomLimits | None:
        return RoomLimits(job.settings.room_within) if job.settings.room_within else None

    def present(self, job: FibreJob, result: Result, folder: Path) -> Presentation:
        return present(job, result, folder)

    def drawing(self, job: FibreJob, prompt: Prompt) -> str | None:
        return drawings.drawing(job, prompt)

    def curve(self, job: FibreJob, part: str, rows: Sequence[Reading]) -> Figure | None:
        return live.curve(job, part, rows)

    def outlines(self, job: FibreJob, part: str, pixels: "Pixels") -> list[Array]:
        return live.outlines(job, part, pixels)

    def standard_from(self, job: FibreJob, result: Findings) -> Standard:
        from metrolab_procedures.fibre.working import working_standard

        return working_standard(job, result)

    def as_calibration(self, calibration: Calibration, tables: Tables) -> FibreCalibration:
        return FibreCalibration(**dict(calibration), picture_sizes=sorted(sizes_in(tables)))

    def measure(
        self, calibration: Calibration, kind: str, path: Path, options: MeasureOptions
    ) -> tuple[Evaluation, dict[str, object]]:
        from metrolab_procedures.fibre import apply_calibration

        if kind != "fibre":
            return super().measure(calibration, kind, path, options)
        return apply_calibration.measure(calibration, path)
