"""Writes a run out as a job with one table a part, which evaluates to the same result."""

import sys
from pathlib import Path

from metrolab.errors import InputError
from metrolab.files.tables.writing import table_text
from metrolab.files.text import read_bytes
from metrolab.files.writing import write_file
from metrolab.files.yamlfile import yaml_text
from metrolab.messages import Message
from metrolab.procedure import file_settings
from metrolab.record.record import Record
from metrolab.results.evaluation import exclusions, job_of, lacks_points, tables_of


def require_empty(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(
            Message(
                "export.folder_not_empty",
                "{path}: is not an empty folder; name a new one, so that nothing is overwritten.",
                path=folder,
            )
        )


def export_run(record: Record, folder: Path) -> list[Path]:
    """Readings that do not count (superseded, or of an unfinished part) go to unused/, with the reason."""
    require_empty(folder)
    procedure, job = job_of(record)
    tables = tables_of(record, procedure)
    texts = {f"{name}.csv": table_text(rows, simulated=job.simulated) for name, rows in tables.items()}

    unfinished = "its part was not finished"  # no message
    counted = {id(reading) for readings in record.tables.values() for reading in readings}
    for name, row_type in procedure.row_types().items():
        if unused := [r for r in record.readings if r.part == name and id(r) not in counted]:
            texts[f"unused/{name}.csv"] = table_text(
                [row_type.model_validate(reading.row) for reading in unused],
                time=[reading.time.isoformat() for reading in unused],
                simulated=job.simulated,
                superseded=[reading.superseded or unfinished for reading in unused],
            )

    headings, sheet = file_settings(job)
    for_our_own_files = {name: None for name, given in (("headings", headings), ("sheet", sheet)) if given}
    measured_on = record.day(record.started) if record.start.measured else None
    exported = job.model_copy(
        update={
            "rig": None,
            "points_excluded": lacks_points(record, procedure) or None,
            "register_as": None,
            "parts": None,
            "log_span": None,
            "settings": job.settings.model_copy(update=for_our_own_files),
            "data": {name: f"{name}.csv" for name in tables},
            "date": measured_on or job.date,
            "deviations": [*job.deviations, *exclusions(record).values()],
        }
    )
    texts["job.yaml"] = (
        f"# Exported from run {record.id} ({record.status}).\n{yaml_text(exported.plain())}"  # no message
    )
    for name, text in texts.items():
        write_file(folder / name, text.encode("utf-8"))
    files = {
        name for reading in record.readings for name in (*reading.files, reading.row.get("file")) if name
    }
    for name in files:
        write_file(folder / name, read_bytes(record.folder / name, largest=sys.maxsize))
    return [folder / name for name in sorted({*texts, *files})]
