"""How a job's files are understood, with nothing started and nothing stored."""

from pathlib import Path
from typing import Any

from metrolab.calibrating.prepare import checked, import_table, read_job
from metrolab.clock import SystemClock
from metrolab.errors import InputError
from metrolab.lab.folder import Lab

_READINGS_SHOWN = 3


def preview_job(path: Path, lab: Lab, rig: str | None = None) -> dict[str, Any]:
    """One file that is refused does not hide the others. Raises InputError only if the job cannot be read."""
    prepared, problems = read_job(path, lab, rig), []
    try:
        checked(prepared, lab, SystemClock().now().astimezone().date())
    except InputError as error:
        problems.append(str(error))
        for part in prepared.job.data:
            if part in prepared.procedure.row_types() and part not in prepared.imported:
                try:
                    with prepared.locating_errors():
                        import_table(prepared, part)
                except InputError as another:
                    problems.append(str(another))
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
        "error": "\n".join(dict.fromkeys(problems)) or None,
    }
