"""Writes a run's certificate."""

from pathlib import Path

from metrolab.errors import InputError, MetrolabError
from metrolab.operations.findings import job_of
from metrolab.operations.result import DRAFT_NAME, result_of
from metrolab.record.files import write_file
from metrolab.record.replay import Record
from metrolab.report.compose import compose
from metrolab.report.pdf import render_pdf


def write_certificate(record: Record, output: Path | None = None) -> Path:
    """From the stored result, so that it prints what was found on the day."""
    if record.status != "complete":
        raise InputError(f"run {record.id} is {record.status}; only a finished run has a certificate.")
    path = output or record.folder / DRAFT_NAME
    if path.suffix.lower() != ".pdf":
        raise InputError(f"{path}: name a file that ends in .pdf.")
    procedure, job = job_of(record)
    result = result_of(record)
    write_file(path, render_pdf(compose(record, job, result, procedure.present(job, result, record.folder))))
    return path


def draft_if_finished(record: Record) -> None:
    if record.status == "complete":
        try:
            write_certificate(record)
        except MetrolabError as error:
            advice = f"The result is stored; try again with `metrolab certificate {record.id}`."
            raise MetrolabError(f"{error}\n{advice}") from error
