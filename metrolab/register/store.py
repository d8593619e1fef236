"""The register: looking a standard up, what is due, and entering what a run has calibrated."""

import re
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from metrolab.errors import InputError, MetrolabError
from metrolab.files.writing import write_file
from metrolab.files.yamlfile import Document, read_yaml, yaml_text
from metrolab.lab.folder import Lab
from metrolab.lab.standards import Standard
from metrolab.messages import Message, combined
from metrolab.record.record import Record
from metrolab.record.replay import read_record
from metrolab.register.calibrations import valid_until
from metrolab.results.evaluation import job_of


def own_run(standard: Standard, lab: Lab) -> Record | None:
    """The run of this lab that its `certificate` names, if it names one."""
    name = standard.certificate or ""
    if re.fullmatch(r"\w[\w.-]{1,100}", name) and (lab.runs / name).is_dir():
        with suppress(MetrolabError):
            return read_record(lab.runs / name)
    return None


def _from_register(lab: Lab, wanted: str, kind: type[Standard], job: Document) -> Standard:
    def build(entry: Document) -> Standard:
        # First by itself, since the keys of another kind would only be called unknown.
        if problem := kind.misfit(entry.data.get("kind")):
            raise entry.error(combined("{problem}.", problem=problem), "kind")
        standard = entry.validate(kind, entry.data | {"id": wanted})
        job.include(entry)
        # An entry that a run made names that run, since it had no number yet.
        own = own_run(standard, lab)
        return (
            standard.model_copy(update={"certificate": own.certificate.issue.number})
            if own and own.certificate.issue
            else standard
        )

    return read_yaml(lab.find_standard(wanted), build)


def looked_up(entry: Any, lab: Lab, kind: type[Standard], job: Document) -> Any:
    if isinstance(entry, list):
        return [looked_up(each, lab, kind, job) for each in entry]
    return _from_register(lab, entry.strip(), kind, job) if isinstance(entry, str) else entry


def enter_in_register(record: Record, lab: Lab) -> Path | None:
    """If its job asks for that."""
    procedure, job = job_of(record)
    if job.register_as is None or record.findings is None:
        return None
    with suppress(InputError):
        if (
            read_yaml(lab.find_standard(job.register_as), lambda entry: entry.data.get("certificate"))
            == record.id
        ):
            return None  # before a break
    path = lab.new_standard(job.register_as)
    try:
        standard = procedure.standard_from(job, record.findings)
    except InputError as error:
        raise InputError(
            Message(
                "register.not_entered",
                "run {run} is stored, but was not entered in the register: {cause}",
                run=record.id,
                cause=error,
            )
        ) from None
    identity = (
        {} if standard.name else {key: getattr(job.item, key) for key in ("name", "maker", "model", "serial")}
    )
    facts = identity | {
        "id": job.register_as,
        "kind": standard.kind or next(iter(standard.fitting_kinds), None),
        "certificate": record.id,
        "issuer": record.start.lab.get("name"),
        "valid_from": record.day_of_readings,
        "valid_until": valid_until(record),
        "simulated": job.simulated,
    }
    write_file(path, yaml_text(standard.model_copy(update=facts).plain()).encode("utf-8"))
    return path


def _entry(document: Document, today: date, within_days: int) -> dict[str, Any]:
    """Only what every standard has. Its method's own values are checked by the job that uses it."""
    common = {
        key: value
        for key, value in document.data.items()
        if key in Standard.model_fields and key != "uncertainty"
    }
    standard, stated = document.validate(Standard, common), document.data.get("uncertainty")
    days = None if standard.valid_until is None else (standard.valid_until - today).days
    return (
        dict.fromkeys(Standard.model_fields)
        | standard.plain()
        | {
            "id": standard.id or document.path.stem,
            "uncertainty": ", ".join(f"{key} = {value}" for key, value in stated.items())
            if isinstance(stated, dict)
            else None,
            "days_left": days,
            "state": "no date"
            if days is None
            else "overdue"
            if days < 0
            else "due"
            if days <= within_days
            else "valid",
        }
    )


def standards_of(lab: Lab, within_days: int = 60) -> list[dict[str, Any]]:
    """The most urgent first. One that cannot be read does not hide the rest."""
    entries, today = [], datetime.now().astimezone().date()
    for path in lab.files_of("standard"):
        try:
            entries.append(
                read_yaml(path, lambda document: _entry(document, today, within_days)) | {"problem": None}
            )
        except InputError as error:
            unknown = dict.fromkeys([*Standard.model_fields, "days_left"])
            entries.append(unknown | {"id": path.stem, "state": "unreadable", "problem": str(error)})
    return sorted(
        entries,
        key=lambda entry: (entry["problem"] is None, entry["days_left"] is None, entry["days_left"] or 0),
    )
