"""The encoder method, as the core sees it."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import ClassVar, cast

from metrolab.extend import (
    Autocollimator,
    Evaluation,
    Figure,
    Findings,
    InputError,
    Instrument,
    JobError,
    Message,
    Plan,
    Presentation,
    Procedure,
    Prompt,
    Result,
    RoomLimits,
    RotaryTable,
    Row,
    Run,
    Tables,
)
from metrolab.extend.messages import lower_first, named
from metrolab.extend.quantities import round_up
from metrolab.extend.standards import PolygonStandard
from metrolab.extend.tables import Rows
from metrolab_procedures.encoder import acquire, drawings, files, headings, live, rows, setup
from metrolab_procedures.encoder.evaluate import evaluate
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.present import present
from metrolab_procedures.encoder.signs import probe_arcsec
from metrolab_procedures.encoder.suitability import (
    require_standards,
    require_subdivision,
    suitability,
)
from metrolab_procedures.encoder.travel_range import require_enough_travel

# The checks without which a polygon's deviations cannot be trusted.
_SOUND = ("permutation_fit", "closure", "pyramidal_error")

_FORMAT_1_QUESTIONS = {  # no message
    "Mount the encoder on the table's axis": "mounting/mount",
    "Is the encoder driven through its coupling?": "mounting/coupling",
    "For how long have the encoder and the standards": "soak/soak",
    "For how long has the encoder been switched on?": "warm-up/soak",
    "Check that nothing is in the table's way.": "/ready",
}


class EncoderProcedure(Procedure[EncoderJob]):
    title = Message("encoder.title", "Rotary encoder")
    revision = 2
    job_type = EncoderJob
    parts: ClassVar[Mapping[str, type[Row]]] = {
        "division": rows.Point,
        "permutation": rows.SeriesPoint,
        "subdivision": rows.SubdivisionPoint,
        "repeatability": rows.TurnPoint,
        "reversal": rows.DirectionPoint,
        "zero": rows.ZeroReturn,
    }
    records: ClassVar[Mapping[str, type[Row]]] = {"sign_check": rows.SignReading}
    part_titles = headings.TITLES
    format_1_questions = _FORMAT_1_QUESTIONS

    def whole(self, job: EncoderJob) -> list[str]:
        require_standards(job, [])
        settings = job.settings
        parts = [settings.division_part, "repeatability", "reversal"]
        if job.needs_subdivision(job.points):
            parts.append("subdivision")
        if settings.absolute_zero or settings.zero_limit is not None:
            parts.append("zero")
        return parts

    def read_part(self, job: EncoderJob, part: str, path: Path) -> Rows[Row]:
        if part in self.records:
            return super().read_part(job, part, path)
        require_standards(job, [])
        return files.read_part(job, self.parts[part], path, self.table_layout(job, part))

    def review(self, job: EncoderJob, parts: Sequence[str], imported: Tables) -> list[str]:
        require_standards(job, parts)
        require_subdivision(
            job, parts, job.standards.autocollimator.range if job.standards.autocollimator else None
        )
        if job.register_as is not None and "permutation" not in parts:
            raise JobError(
                Message(
                    "encoder.register_needs_permutation", "only a permutation makes a standard: its polygon."
                ),
                "register_as",
            )
        division = job.settings.division_part
        if "subdivision" in parts and division not in parts:
            problem = Message(
                "encoder.division_missing",
                "the subdivision is evaluated with the {part}, which is missing.",
                part=lower_first(named("part", division)),
            )
            raise JobError(problem, "parts")
        if "subdivision" in imported and division not in imported:
            self._require_datum(imported["subdivision"])
        deviations = evaluate(job, imported).deviations
        if division in parts and division not in imported:
            deviations += [check.detail for check in suitability(job, job.points) if check.passed is False]
        return list(dict.fromkeys(deviations))

    @staticmethod
    def _require_datum(subdivision: Sequence[rows.SubdivisionPoint]) -> None:
        if not any(row.datum for row in subdivision):
            raise subdivision[0].error(
                Message(
                    "encoder.datum_missing",
                    "these readings are from another set-up than the division that is about to be "
                    "measured. Add a reading at the start of the turn, with 'yes' in a column `datum`, "
                    "or measure both on the rig.",
                )
            )

    def plan(self, job: EncoderJob, parts: Sequence[str], roles: Collection[str]) -> Plan:
        return acquire.plan(job, parts, roles)

    def review_rig(
        self, job: EncoderJob, parts: Sequence[str], instruments: Mapping[str, Instrument]
    ) -> None:
        require_enough_travel(job, parts, instruments)
        if not job.settings.uses_polygon:
            if not cast(RotaryTable, instruments["table"]).has_scale:
                raise InputError(
                    Message(
                        "encoder.table_has_no_scale",
                        "the table method reads the table's scale, and this rig's table has none.",
                    )
                )
            return
        reach = cast(Autocollimator, instruments["autocollimator"]).range_arcsec
        require_subdivision(job, parts, reach)
        if probe_arcsec(job, reach) < 3 * job.settings.resolution:
            raise JobError(
                Message(
                    "encoder.too_coarse_for_sign_check",
                    "is too coarse for the autocollimator's range to check the signs.",
                ),
                "settings",
                "resolution",
            )

    def set_up(self, run: Run[EncoderJob]) -> None:
        setup.set_up(run)

    def acquire(self, run: Run[EncoderJob]) -> None:
        acquire.acquire(run)

    def evaluate(self, job: EncoderJob, tables: Tables) -> Evaluation:
        return evaluate(job, tables)

    def standard_from(self, job: EncoderJob, result: Findings) -> PolygonStandard:
        """A permutation calibrates its polygon. By symmetry, a face is known as well as a point of the encoder."""
        if doubts := [
            check["detail"]
            for check in result["checks"]
            if check["passed"] is False and check["name"] in _SOUND
        ]:
            raise InputError(doubts[0])
        point = result["results"]["division_error_max"]
        name = job.polygon.name or f"{job.polygon.faces}-face polygon"  # no message
        return PolygonStandard.model_validate(
            job.polygon.plain()
            | {
                "name": name,
                "deviations": [
                    {"face": row["face"], "deviation": round(row["deviation_arcsec"], 4)}
                    for row in result["tables"]["polygon"]
                ],
                "uncertainty": {
                    "U": float(round_up(point["U"])),
                    "k": round(point["k"], 2),
                    "dof": point["dof"] and int(point["dof"]),
                },
            }
        )

    def room_limits(self, job: EncoderJob) -> RoomLimits | None:
        return job.settings.graded.room if job.settings.graded else None

    def present(self, job: EncoderJob, result: Result, folder: Path) -> Presentation:
        return present(job, result)

    def drawing(self, job: EncoderJob, prompt: Prompt) -> str | None:
        return drawings.drawing(job, prompt)

    def curve(self, job: EncoderJob, part: str, rows: Sequence[Row]) -> Figure | None:
        return live.curve(job, part, rows)
