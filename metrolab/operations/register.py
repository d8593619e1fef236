"""Enters what a run has calibrated in the register, so that the chain of traceability goes on."""

from contextlib import suppress
from pathlib import Path

from metrolab.errors import InputError
from metrolab.lab.folder import Lab
from metrolab.lab.yamlfile import read_yaml, yaml_text
from metrolab.operations.calibrations import valid_until
from metrolab.operations.findings import job_of
from metrolab.record.files import write_file
from metrolab.record.replay import Record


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
        standard = procedure.standard_from(job, record.findings["results"])
    except InputError as error:
        raise InputError(f"run {record.id} is stored, but was not entered in the register: {error}") from None
    facts = {key: getattr(job.item, key) for key in ("name", "maker", "model", "serial")} | {
        "id": job.register_as,
        "certificate": record.id,
        "issuer": record.start["lab"].get("name"),
        "valid_until": valid_until(record),
        "simulated": job.simulated,
    }
    write_file(path, yaml_text(standard.model_copy(update=facts).plain()).encode("utf-8"))
    return path
