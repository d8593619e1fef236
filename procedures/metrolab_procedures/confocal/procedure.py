"""The confocal method, as the core sees it."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from metrolab.analysis.evaluation import Evaluation
from metrolab.dialogue.prompts import Prompt
from metrolab.lab.calibration import Calibration
from metrolab.lab.tables import Rows
from metrolab.procedure import JobError, MeasureOptions, Plan, Procedure, Tables
from metrolab.report.model import Figure, Presentation
from metrolab.runner.run import Run
from metrolab_procedures.confocal import acquire, live, maps, rows, using
from metrolab_procedures.confocal.evaluate import evaluate
from metrolab_procedures.confocal.job import ConfocalJob
from metrolab_procedures.confocal.present import present

_STANDARDS = {"pitch": "micrometer", "sphere": "sphere", "roughness": "roughness"}
_KINDS = ("surface", "flatness", "pitch", "roughness", "sphere", "cylinder")


def _require_standards(job: ConfocalJob, parts: Sequence[str]) -> None:
    for part, name in _STANDARDS.items():
        if part in parts and not getattr(job.standards, name):
            raise JobError(f"is missing, and the part '{part}' needs it.", "standards", name)


class ConfocalProcedure(Procedure[ConfocalJob]):
    title = "Confocal microscope"
    job_type = ConfocalJob
    parts: ClassVar[Mapping[str, type[rows.MapRow]]] = {
        "flatness": rows.Flatness,
        "pitch": rows.Pitch,
        "sphere": rows.Sphere,
        "roughness": rows.Roughness,
        "noise": rows.Noise,
    }

    def read_part(self, job: ConfocalJob, part: str, path: Path) -> Rows[Any]:
        _require_standards(job, [part])
        return maps.read_part(job, part, self.parts[part], path)

    def review(self, job: ConfocalJob, parts: Sequence[str], imported: Tables) -> list[str]:
        _require_standards(job, parts)
        return evaluate(job, imported).deviations

    def plan(self, job: ConfocalJob, parts: Sequence[str], roles: Collection[str]) -> Plan:
        return Plan(
            ["microscope"],
            acquire.SETUP_STEPS + sum(len(acquire.requests(job, part)) for part in parts),
            "mount each artefact, and save its map",
            step_s=40,
        )

    def set_up(self, run: Run[ConfocalJob]) -> None:
        acquire.set_up(run)

    def acquire(self, run: Run[ConfocalJob]) -> None:
        acquire.acquire(run)

    def evaluate(self, job: ConfocalJob, tables: Tables) -> Evaluation:
        return evaluate(job, tables)

    def present(self, job: ConfocalJob, result: Mapping[str, Any], folder: Path) -> Presentation:
        return present(job, result, folder)

    def drawing(self, job: ConfocalJob, prompt: Prompt) -> str | None:
        return live.drawing(job, prompt)

    def curve(self, job: ConfocalJob, part: str, rows: Sequence[Any]) -> Figure | None:
        return live.curve(job, part, rows)

    def measure(
        self, calibration: Calibration, kind: str, path: Path, options: MeasureOptions
    ) -> tuple[Evaluation, dict[str, Any]]:
        return (using.measure if kind in _KINDS else super().measure)(calibration, kind, path, options)
