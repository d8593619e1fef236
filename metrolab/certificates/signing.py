"""From draft to issued: three signatures, of which the approver's gives the number."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import cast

from metrolab.certificates.documents import SUFFIXES, draft_if_finished, render
from metrolab.certificates.logo import logo_of
from metrolab.certificates.numbers import number_for
from metrolab.certificates.verifying import verification_of
from metrolab.clock import SystemClock
from metrolab.errors import InputError
from metrolab.instruments.simulators import names_a_simulator
from metrolab.lab.folder import Lab
from metrolab.lab.people import login, person_named
from metrolab.lab.rigfile import is_pyvisa_sim
from metrolab.lab.settings import LabSettings, Person, SigningRole
from metrolab.messages import Message, joined, key_with_title
from metrolab.procedure import JobError
from metrolab.record.certificate_state import SIGNERS
from metrolab.record.entries import Issued, Letterhead, Signed
from metrolab.record.record import Record
from metrolab.record.recorder import Recorder, held, reopened
from metrolab.record.reducer import apply
from metrolab.record.replay import read_record
from metrolab.register.validity import require_valid
from metrolab.results.evaluation import job_of
from metrolab.results.result import document_name
from metrolab.units.numbers import normalise


@contextmanager
def finished_run(record: Record) -> Iterator[tuple[Record, Recorder]]:
    """Holds a finished run, and gives it as it is once nobody else can write to it."""
    if record.status != "complete":
        raise InputError(
            Message(
                "signing.run_unfinished",
                "run {run} is {status}; only a finished run can be signed or amended.",
                run=record.id,
                status=record.status_in_words,
            )
        )
    with held(record.folder, wait_s=60):
        record = read_record(record.folder, held=True)
        with reopened(record.folder, SystemClock()) as recorder:
            yield record, recorder


def _is_simulated(record: Record) -> bool:
    """The instruments are looked at too, since a draft may have been stored without its mark."""
    slots = (record.start.rig or {}).get("instruments", {}).values()
    return (
        record.job["simulated"]
        or any(is_pyvisa_sim(str(slot.get("visa_library", ""))) for slot in slots)
        or any(
            found.get("simulated") or names_a_simulator([found["model"], found["serial"], found["firmware"]])
            for found in record.start.instruments.values()
        )
    )


def _require_valid_standards(record: Record) -> None:
    job = job_of(record)[1]
    try:
        require_valid(job, job.parts or [], record.day(record.started))
    except JobError as error:
        raise InputError(
            Message(
                "signing.invalid_standard",
                "run {run} cannot be signed; {place}: {cause}",
                run=record.id,
                place=".".join(error.place),
                cause=error,
            )
        ) from None


def _require_their_turn(record: Record, role: SigningRole, person: Person) -> None:
    signed = {role: normalise(signature.by) for role, signature in record.certificate.signatures.items()}
    if role not in person.roles:
        raise InputError(
            Message(
                "signing.role_not_held",
                "{name} may not sign as {role}, only as: {roles}.",
                name=person.name,
                role=SIGNERS[role],
                roles=joined(", ", [SIGNERS[each] for each in person.roles])
                or Message("signing.nothing", "nothing"),
            )
        )
    if role == "approver" and role not in signed and _is_simulated(record):
        raise InputError(
            Message("signing.simulated", "run {run} is simulated, so it cannot be issued.", run=record.id)
        )
    record.certificate.require_turn_of(role)
    others = {
        "checker": [signed.get("calibrator"), normalise(record.start.operator or "")],
        "calibrator": [signed.get("checker")],
    }
    if normalise(person.name) in others.get(role, ()):
        raise InputError(
            Message(
                "signing.calibrator_is_checker",
                "{name} cannot be both the calibrator and the checker of one run.",
                name=person.name,
            )
        )


def unstated(record: Record) -> list[str]:
    """Lists what clause 7.8 of ISO/IEC 17025 asks for, and the job has not given. The signer decides."""
    job = job_of(record)[1]
    given = {
        Message("signing.customers_name", "the customer's name"): job.customer.name,
        Message("signing.customers_address", "the customer's address"): job.customer.address,
        Message("signing.items_name", "the item's name"): job.item.name,
        Message("signing.date_of_readings", "the date of the readings"): job.date
        or not set(job.data) & set(job.parts or ()),
        Message("signing.rooms_conditions", "the room's conditions"): record.findings
        and record.findings["environment"],
    }
    for role, standard in job.standards.given().items():
        given[
            Message(
                "signing.certificate_of_standard",
                "the certificate and issuer of the {role}",
                role=key_with_title("role", role),
            )
        ] = standard.certificate and standard.issuer
    return [
        Message("signing.not_stated", "The certificate does not state {what}.", what=what)
        for what, value in given.items()
        if not value
    ]


def _label_for(number: str, earlier: list[Issued]) -> str:
    """Gives a number as it can stand in a file's name, and differs from the run's earlier ones in any case."""
    label = re.sub(r"[^A-Za-z0-9]+", "-", number).strip("-")
    if len(label) > 60:
        label = f"{label[:28]}--{label[-30:]}"
    if any(label.lower() == each.file.lower() for each in earlier):
        label += f"-{len(earlier) + 1}"
    return label


def _require_verified(record: Record, lab: Lab) -> None:
    found = verification_of(record, lab)
    if problems := found["problems"]:
        raise InputError(
            Message(
                "signing.does_not_verify",
                "run {run} does not verify, so it cannot be signed. {cause}",
                run=record.id,
                cause=problems[0],
            )
        )
    if found["differences"]:
        raise InputError(
            Message(
                "signing.formulas_revised",
                "run {run} is intact, but was evaluated by an earlier revision of the formulas. {difference} "
                "Evaluate it again with `metrolab reevaluate {run} --by NAME`, and then sign it.",
                run=record.id,
                difference=found["differences"][0],
            )
        )


def _issue(record: Record, recorder: Recorder, signature: Signed, lab: Lab, settings: LabSettings) -> None:
    if settings.name is None or settings.address is None:
        raise InputError(
            Message(
                "signing.lab_unnamed",
                "a certificate needs the lab's `name` and `address`; add them to lab.yaml.",
            )
        )
    if not record.job["item"].get("serial"):
        raise InputError(
            Message(
                "signing.item_unidentified",
                "a certificate must identify its item; add its serial number with `metrolab amend`.",
            )
        )
    logo, now = logo_of(lab, settings), SystemClock().now()
    with number_for(record, lab, settings, now.astimezone().year) as number, recorder.together():
        label = _label_for(number, record.certificate.issues)
        letterhead = {
            key: value for key, value in settings.plain().items() if key in Letterhead.__annotations__
        }
        kept = None if logo is None else recorder.file(f"logo-{label}{logo[0]}", logo[1], anew=True)
        revision = len(record.certificate.amendments)
        issue = Issued(
            number,
            label,
            str(now.astimezone().date()),
            cast(Letterhead, letterhead),
            kept.name if kept else None,
            revision,
        )
        # The documents show the run as issued, and are stored before the entries that make it so.
        for entry in (kept, signature, issue):
            if entry is not None:
                apply(record, entry, now)
        for suffix, content in zip(
            SUFFIXES.values(), render(record, settings.language, "pdf", "dcc"), strict=True
        ):
            recorder.file(document_name(record, suffix), content, anew=True)
        recorder.append(signature)
        recorder.append(issue)


def remove_drafts(record: Record) -> None:
    """Deletes the run's draft certificates, which would show what no longer holds."""
    for path in record.folder.glob("certificate-draft*"):
        with suppress(OSError):
            path.unlink()


def sign_run(record: Record, lab: Lab, role: SigningRole, by: str) -> Record:
    person, settings = person_named(by, lab.settings()), lab.settings()
    assert settings is not None
    with finished_run(record) as (record, recorder):
        _require_their_turn(record, role, person)
        _require_valid_standards(record)
        _require_verified(record, lab)
        signature = Signed(role, person.name, login(), SystemClock().now().isoformat(timespec="seconds"))
        if role == "approver":
            _issue(record, recorder, signature, lab, settings)
        else:
            recorder.append(signature)
        remove_drafts(record)
    record = read_record(record.folder)
    if record.certificate.issue is None:
        draft_if_finished(record)
    return record
