"""How a job's files are understood, with nothing started and nothing stored."""

from pathlib import Path
from typing import TypedDict

from metrolab.calibrating.prepare import checked, import_table, read_job
from metrolab.clock import SystemClock
from metrolab.errors import InputError, code_for
from metrolab.lab.folder import Lab
from metrolab.messages import joined
from metrolab.record.result import OpenData

_READINGS_SHOWN = 3


class Preview(TypedDict):
    job: str
    procedure: str
    sheets: list[OpenData]
    first_readings: dict[str, list[OpenData]]
    to_measure: list[str]
    deviations: list[str]
    warnings: list[str]
    # All that would make the job be refused, and the code of the first of it.
    error: str | None
    code: str | None


def preview_job(path: Path, lab: Lab, rig: str | None = None) -> Preview:
    """One file that is refused does not hide the others. Raises InputError only if the job cannot be read."""
    prepared, problems = read_job(path, lab, rig), []
    try:
        checked(prepared, lab, SystemClock().now().astimezone().date())
    except InputError as error:
        problems.append(error)
        for part in prepared.job.data:
            if part in prepared.procedure.row_types() and part not in prepared.imported:
                try:
                    with prepared.locating_errors():
                        import_table(prepared, part)
                except InputError as another:
                    problems.append(another)
    return {
        "job": str(path),
        "procedure": prepared.job.procedure,
        "sheets": prepared.sheets,
        "first_readings": {
            part: [row.plain() for row in rows[:_READINGS_SHOWN]] for part, rows in prepared.imported.items()
        },
        "to_measure": prepared.to_measure,
        "deviations": prepared.deviations,
        "warnings": prepared.warnings,
        "error": joined("\n", dict.fromkeys(map(str, problems))) or None,
        "code": code_for(problems[0]) if problems else None,
    }
