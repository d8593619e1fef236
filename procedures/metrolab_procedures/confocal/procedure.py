"""The confocal method, as the core sees it."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import ClassVar

from metrolab.extend import (
    Evaluation,
    Figure,
    Message,
    Plan,
    Presentation,
    Procedure,
    Prompt,
    Result,
    Run,
    Tables,
)
from metrolab.extend.measuring import MeasureOptions
from metrolab.extend.standards import Calibration
from metrolab.extend.tables import Rows
from metrolab_procedures.confocal import acquire, apply_calibration, drawings, files, live, rows
from metrolab_procedures.confocal.evaluate import evaluate
from metrolab_procedures.confocal.job import ConfocalJob
from metrolab_procedures.confocal.present import present
from metrolab_procedures.confocal.rows import MapRow
from metrolab_procedures.shared import require_standards

_STANDARDS = {"pitch": "micrometer", "sphere": "sphere", "roughness": "roughness"}
_KINDS = ("surface", "flatness", "pitch", "roughness", "sphere", "cylinder")

_FORMAT_1_QUESTIONS = {  # no message
    "Choose the objective": "set-up/set-up",
}


class ConfocalProcedure(Procedure[ConfocalJob]):
    title = Message("confocal.title", "Confocal microscope")
    revision = 2
    job_type = ConfocalJob
    parts: ClassVar[Mapping[str, type[MapRow]]] = {
        "flatness": rows.Flatness,
        "pitch": rows.Pitch,
        "sphere": rows.Sphere,
        "roughness": rows.Roughness,
        "noise": rows.Noise,
    }
    part_titles: ClassVar[Mapping[str, str]] = {  # no message
        "flatness": "optical flat, planglas, ebenheit, 平面度",
        "pitch": "stage micrometer, micrometer, teilung, objektmikrometer, 间距",
        "sphere": "ball, kugel, 标准球, 球",
        "roughness": "rauheit, 粗糙度",
        "noise": "rauschen, 噪声",
    }
    format_1_questions = _FORMAT_1_QUESTIONS

    def read_part(self, job: ConfocalJob, part: str, path: Path) -> Rows[MapRow]:
        require_standards(job, [part], _STANDARDS)
        return files.read_part(job, part, self.parts[part], path, self.table_layout(job, part))

    def review(self, job: ConfocalJob, parts: Sequence[str], imported: Tables) -> list[str]:
        require_standards(job, parts, _STANDARDS)
        return evaluate(job, imported).deviations

    def plan(self, job: ConfocalJob, parts: Sequence[str], roles: Collection[str]) -> Plan:
        return acquire.plan(job, parts)

    def set_up(self, run: Run[ConfocalJob]) -> None:
        acquire.set_up(run)

    def acquire(self, run: Run[ConfocalJob]) -> None:
        acquire.acquire(run)

    def evaluate(self, job: ConfocalJob, tables: Tables) -> Evaluation:
        return evaluate(job, tables)

    def present(self, job: ConfocalJob, result: Result, folder: Path) -> Presentation:
        return present(job, result, folder)

    def drawing(self, job: ConfocalJob, prompt: Prompt) -> str | None:
        return drawings.drawing(job, prompt)

    def curve(self, job: ConfocalJob, part: str, rows: Sequence[MapRow]) -> Figure | None:
        return live.curve(job, part, rows)

    def measure(
        self, calibration: Calibration, kind: str, path: Path, options: MeasureOptions
    ) -> tuple[Evaluation, apply_calibration.Values]:
        return (apply_calibration.measure if kind in _KINDS else super().measure)(
            calibration, kind, path, options
        )
