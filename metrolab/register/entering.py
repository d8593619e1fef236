"""Enters what a run has calibrated in the register."""

from contextlib import suppress
from pathlib import Path

from metrolab.errors import InputError
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.record.record import Record
from metrolab.register.calibrations import valid_until
from metrolab.register.store import Register
from metrolab.results.evaluation import job_of


def enter_in_register(record: Record, lab: Lab) -> Path | None:
    """Makes the entry that the run's job asks for with `register_as`, and gives its file."""
    (procedure, job), register = job_of(record), Register(lab)
    if job.register_as is None or record.findings is None:
        return None
    with suppress(InputError):
        if register.stated(job.register_as, "certificate") == record.id:
            return None  # it was entered before a break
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
    return register.add(standard.model_copy(update=facts))
