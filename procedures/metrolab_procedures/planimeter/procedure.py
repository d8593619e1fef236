"""The planimeter method, as the core sees it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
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
    Row,
    Run,
    Tables,
)
from metrolab.extend.tables import Layout
from metrolab_procedures.planimeter import acquire, drawings, live
from metrolab_procedures.planimeter.evaluate import evaluate
from metrolab_procedures.planimeter.job import PlanimeterJob
from metrolab_procedures.planimeter.present import present
from metrolab_procedures.planimeter.rows import Trace
from metrolab_procedures.shared import MOST_BY_HAND, rows_of

_FORMAT_1_QUESTIONS = {  # no message
    "Lay the square flat on the bench": "mount/mount",
}


class PlanimeterProcedure(Procedure[PlanimeterJob]):
    title = Message("planimeter.title", "Digital planimeter")
    revision = 2
    job_type = PlanimeterJob
    repeated_parts = ("readings",)
    parts: ClassVar[Mapping[str, type[Row]]] = {"readings": Trace}
    format_1_questions = _FORMAT_1_QUESTIONS

    def table_layout(self, job: PlanimeterJob, part: str) -> Layout:
        layout = super().table_layout(job, part)
        return replace(layout, most_rows=MOST_BY_HAND) if part in self.parts else layout

    def review(self, job: PlanimeterJob, parts: Sequence[str], imported: Tables) -> list[str]:
        return self.evaluate(job, imported).deviations if "readings" in imported else []

    def plan(self, job: PlanimeterJob, parts: Sequence[str], roles: Collection[str]) -> Plan:
        return acquire.plan(job)

    def set_up(self, run: Run[PlanimeterJob]) -> None:
        acquire.set_up(run)

    def acquire(self, run: Run[PlanimeterJob]) -> None:
        acquire.acquire(run)

    def evaluate(self, job: PlanimeterJob, tables: Tables) -> Evaluation:
        return evaluate(job, tables["readings"])

    def present(self, job: PlanimeterJob, result: Result, folder: Path) -> Presentation:
        return present(job, result)

    def drawing(self, job: PlanimeterJob, prompt: Prompt) -> str | None:
        return drawings.drawing(job, prompt)

    def curve(self, job: PlanimeterJob, part: str, rows: Sequence[Row]) -> Figure | None:
        return live.curve(job, part, rows_of(Trace, rows))
