"""The planimeter method, as the core sees it."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from metrolab.analysis.evaluation import Evaluation
from metrolab.dialogue.prompts import Prompt
from metrolab.lab.tables import Row
from metrolab.procedure import Plan, Procedure, Tables
from metrolab.report.model import Figure, Presentation
from metrolab.runner.run import Run
from metrolab_procedures.planimeter import live
from metrolab_procedures.planimeter.acquire import SETUP_STEPS, acquire, set_up
from metrolab_procedures.planimeter.evaluate import evaluate
from metrolab_procedures.planimeter.job import PlanimeterJob, Trace
from metrolab_procedures.planimeter.present import present


class PlanimeterProcedure(Procedure[PlanimeterJob]):
    title = "Digital planimeter"
    job_type = PlanimeterJob
    repeated_parts = ("readings",)
    parts: ClassVar[Mapping[str, type[Row]]] = {"readings": Trace}

    def review(self, job: PlanimeterJob, parts: Sequence[str], imported: Tables) -> list[str]:
        return self.evaluate(job, imported).deviations if "readings" in imported else []

    def plan(self, job: PlanimeterJob, parts: Sequence[str], roles: Collection[str]) -> Plan:
        return Plan(
            ["planimeter"], SETUP_STEPS + 2 * job.settings.loops, "trace the square, loop 1", step_s=25
        )

    def set_up(self, run: Run[PlanimeterJob]) -> None:
        set_up(run)

    def acquire(self, run: Run[PlanimeterJob]) -> None:
        acquire(run)

    def evaluate(self, job: PlanimeterJob, tables: Tables) -> Evaluation:
        return evaluate(job, tables["readings"])

    def present(self, job: PlanimeterJob, result: Mapping[str, Any], folder: Path) -> Presentation:
        return present(job, result)

    def drawing(self, job: PlanimeterJob, prompt: Prompt) -> str | None:
        return live.drawing(job, prompt)

    def curve(self, job: PlanimeterJob, part: str, rows: Sequence[Any]) -> Figure | None:
        return live.curve(job, part, rows)
