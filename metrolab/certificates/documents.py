"""Writes a run's certificate, in either format and language."""

import base64
import hashlib
import json
from pathlib import Path
from typing import Literal

from metrolab.errors import InputError, MetrolabError, StorageError, system_cause
from metrolab.files.tables.writing import table_text
from metrolab.files.writing import write_file
from metrolab.messages import Message, combined
from metrolab.messages.translating import Language, speaking
from metrolab.record.record import Record
from metrolab.report.compose import compose
from metrolab.report.dcc import render_dcc
from metrolab.report.model import Attachment, Certificate
from metrolab.report.pdf import render_pdf
from metrolab.report.translated import translated
from metrolab.results.evaluation import job_of, tables_of
from metrolab.results.result import document_name, language_of, result_of

Format = Literal["pdf", "dcc"]
SUFFIXES = {"pdf": ".pdf", "dcc": ".xml"}


def recorded_file(record: Record, name: str) -> bytes:
    """Reads one of a run's files, and raises StorageError unless it is as the journal knows it."""
    path, known = record.folder / name, record.files[name]
    try:
        content = path.read_bytes()[: known.size]
    except OSError as error:
        raise StorageError(
            Message(
                "record.file_missing",
                "{path}: is missing, or cannot be read ({cause}).",
                path=path,
                cause=system_cause(error),
            )
        ) from error
    if hashlib.sha256(content).hexdigest() != known.sha256:
        raise StorageError(
            Message(
                "record.file_changed", "{path}: was changed or damaged; restore it from a backup.", path=path
            )
        )
    return content


def certificate_of(record: Record, language: Language) -> Certificate:
    """Composes a certificate from the stored result, so that it prints what was found on the day."""
    if record.status != "complete":
        raise InputError(
            Message(
                "certificate.run_unfinished",
                "run {run} is {status}; only a finished run has a certificate.",
                run=record.id,
                status=record.status_in_words,
            )
        )
    if record.certificate.issue is not None and record.job["simulated"]:
        raise StorageError(
            Message(
                "certificate.simulated_but_issued",
                "run {run} is simulated, but its record has an issue. It has been tampered with.",
                run=record.id,
            )
        )
    procedure, job = job_of(record)
    result = result_of(record)
    name = (
        record.certificate.issue.logo
        if record.certificate.issue
        else next((name for name in record.files if name.startswith("logo.")), None)
    )
    logo = name and base64.b64encode(recorded_file(record, name)).decode()
    with speaking(language):
        presentation = procedure.present(job, result, record.folder)
    return translated(compose(record, job, result, presentation, logo), language)


def _attachments(record: Record, dcc: bytes) -> list[Attachment]:
    # Without what depends on where the folder lies, and without the account of the lab's own sheets.
    left_out = ("folder", "certificate", "sheets")
    result = {key: value for key, value in result_of(record).items() if key not in left_out}
    tables = tables_of(record, job_of(record)[0])
    return [
        Attachment("certificate.xml", "application/xml", dcc.decode()),
        Attachment("result.json", "application/json", json.dumps(result, allow_nan=False)),
        *(
            Attachment(f"{part}.csv", "text/csv", table_text(rows, simulated=record.job["simulated"]))
            for part, rows in tables.items()
        ),
    ]


def render(record: Record, language: Language, *formats: Format) -> list[bytes]:
    certificate = certificate_of(record, language)
    dcc = render_dcc(certificate)
    return [
        dcc if format == "dcc" else render_pdf(certificate, _attachments(record, dcc)) for format in formats
    ]


def certificate_content(record: Record, format: Format = "pdf", language: Language | None = None) -> bytes:
    """What was issued is handed out as it is, so that no later version of the software can alter it."""
    name = document_name(record, SUFFIXES[format], language)
    if name in record.files and (record.folder / name).exists():
        return recorded_file(record, name)
    return render(record, language or language_of(record), format)[0]


def write_certificate(
    record: Record, output: Path | None = None, format: Format = "pdf", language: Language | None = None
) -> Path:
    name = document_name(record, SUFFIXES[format], language)
    path = output or record.folder / name
    if path.suffix.lower() != SUFFIXES[format]:
        raise InputError(
            Message(
                "export.wrong_suffix",
                "{path}: name a file that ends in {suffix}.",
                path=path,
                suffix=SUFFIXES[format],
            )
        )
    if any(path.resolve() == (record.folder / other).resolve() for other in record.files if other != name):
        raise InputError(
            Message(
                "certificate.would_overwrite_record",
                "{path}: is part of the record; name another file.",
                path=path,
            )
        )
    write_file(path, certificate_content(record, format, language))
    return path


def draft_if_finished(record: Record) -> None:
    if record.status == "complete":
        try:
            write_certificate(record)
        except MetrolabError as error:
            advice = Message(
                "certificate.try_again",
                "The result is stored; try again with `metrolab certificate {run}`.",
                run=record.id,
            )
            raise MetrolabError(combined("{problem}\n{advice}", problem=error, advice=advice)) from error
