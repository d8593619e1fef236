"""A tracked correction of a finished run. The original stays, and the signatures are void."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pydantic import ValidationError

from metrolab.certificates.documents import draft_if_finished
from metrolab.certificates.signing import finished_run, remove_drafts
from metrolab.certificates.verifying import Verification, verification_of
from metrolab.clock import SystemClock
from metrolab.errors import InputError, suggest
from metrolab.files import room
from metrolab.files.schema import complaint
from metrolab.lab.folder import Lab
from metrolab.lab.job import AnyJob, Customer, Item
from metrolab.lab.people import login, person_named
from metrolab.messages import Message, combined, key_with_title
from metrolab.procedure import JobError
from metrolab.record.entries import Amended
from metrolab.record.record import Record
from metrolab.record.recorder import Recorder
from metrolab.record.reducer import apply
from metrolab.record.replay import read_record
from metrolab.record.result import Change, Findings
from metrolab.register.validity import require_valid
from metrolab.results.evaluation import findings, job_of, present_revision, tables_of

# Nothing that a number, a verdict or the mark SIMULATED rests on.
DETAILS = [
    *(f"item.{key}" for key in Item.model_fields if key not in ("received", "switched_on")),
    *(f"customer.{key}" for key in Customer.model_fields),
    "place",
    "specification",
    "interval",
    "date",
]


def _change(record: Record, key: str, new: str) -> Change:
    if key not in DETAILS:
        raise InputError(
            Message(
                "amending.unknown_detail",
                "'{key}' is no detail that can be amended. {advice}",
                key=key,
                advice=suggest(key, DETAILS),
            )
        )
    if key == "date" and record.start.measured:
        raise InputError(
            Message(
                "amending.date_is_recorded",
                "the date of a run on a rig is that of its record, and cannot be amended.",
            )
        )
    holder, name = record.holder_of(key)
    old = holder.get(name)
    if old == (new.strip() or None):
        raise InputError(Message("amending.no_change", "{key} is '{old}' already.", key=key, old=old or ""))
    return {"key": key, "old": old, "new": new.strip() or None}


def _require_excludable(record: Record, number: int) -> None:
    if not 1 <= number <= len(record.readings):
        raise InputError(
            Message(
                "amending.no_such_reading",
                "there is no reading {number}; `metrolab show {run} --readings` numbers them.",
                number=number,
                run=record.id,
            )
        )
    reading = record.readings[number - 1]
    if reading.superseded is not None:
        raise InputError(
            Message(
                "amending.already_excluded",
                "reading {number} does not count already: {reason}",
                number=number,
                reason=reading.superseded,
            )
        )
    if reading.part not in job_of(record)[0].parts:
        raise InputError(
            Message(
                "amending.reading_is_logged",
                "reading {number} is of the {part}, which is a log, and stays as it is.",
                number=number,
                part=key_with_title("part", reading.part),
            )
        )


def _require_possible_date(record: Record, job: AnyJob) -> None:
    if job.date is not None and job.date > SystemClock().now().astimezone().date():
        raise InputError(Message("amending.future_date", "the date lies in the future."))
    try:
        late = require_valid(job, job.parts or [], record.day(record.started))
    except JobError as error:
        raise InputError(
            Message(
                "amending.invalid_on_date",
                "with that date, {place}: {cause}",
                place=".".join(error.place),
                cause=error,
            )
        ) from None
    if unstated := [text for text in late if text not in job.deviations]:
        raise InputError(
            Message(
                "amending.further_deviation",
                "on that date there would be a further deviation, so run the job again. {deviation}",
                deviation=unstated[0],
            )
        )
    days = [reading.time.date() for reading in tables_of(record, job_of(record)[0]).get(room.ROOM, ())]
    if job.date and days and not min(days) <= job.date <= max(days):
        raise InputError(
            Message(
                "amending.other_day_logged",
                "the room's log that it used is of {day}; run the job again with the right date.",
                day=min(days),
            )
        )


def _findings_after(record: Record, amendment: Amended) -> Findings:
    apply(record, amendment, SystemClock().now())
    try:
        job = job_of(record)[1]
        if any(change["key"] == "date" for change in amendment.changes):
            _require_possible_date(record, job)
        # As the job reads them, so that a date has one spelling.
        for change in amendment.changes:
            change["new"] = job.plain().get(change["key"], change["new"])
        return findings(record)
    except ValidationError as invalid:
        raise InputError(
            combined(
                "{place}: {problem}.",
                place=".".join(map(str, invalid.errors()[0]["loc"])),
                problem=complaint(invalid.errors()[0]),
            )
        ) from None
    except InputError as error:
        raise InputError(
            Message(
                "amending.cannot_evaluate",
                "nothing was amended, since the run could then not be evaluated: {cause}",
                cause=error,
            )
        ) from None


def _name_of(by: str, lab: Lab) -> str:
    settings = lab.settings()
    return person_named(by, settings).name if settings and settings.people else by.strip()


def _verified(record: Record, lab: Lab) -> Verification:
    """Evaluating a run anew would hide that its readings or its result had been changed."""
    found = verification_of(record, lab)
    if found["problems"]:
        raise InputError(
            Message(
                "amending.does_not_verify",
                "run {run} does not verify, and no later revision of the formulas explains that. {cause}",
                run=record.id,
                cause=found["problems"][0],
            )
        )
    return found


def _store(
    record: Record, recorder: Recorder, by: str, reason: str, changes: list[Change], excluded: list[int]
) -> None:
    assert record.findings is not None
    amendment = Amended(
        by=by,
        login=login(),
        time=SystemClock().now().isoformat(timespec="seconds"),
        reason=reason,
        changes=changes,
        excluded=excluded,
        verdict_before=record.findings["verdict"],
        revision=present_revision(record),
    )
    recorder.append(replace(amendment, findings=_findings_after(record, amendment)))
    remove_drafts(record)


def _with_new_draft(record: Record) -> Record:
    record = read_record(record.folder)
    draft_if_finished(record)
    return record


def amend_run(
    record: Record, lab: Lab, by: str, reason: str, details: Mapping[str, str], excluded: Sequence[int]
) -> Record:
    """Corrects details of a run, or excludes readings, and evaluates it again."""
    by = _name_of(by, lab)
    if not (reason.strip() and by and (details or excluded)):
        raise InputError(
            Message(
                "amending.incomplete",
                "an amendment needs a name, a reason, and a detail to set or a reading to exclude.",
            )
        )
    with finished_run(record) as (record, recorder):
        for number in excluded:
            _require_excludable(record, number)
        changes = [_change(record, key, new) for key, new in details.items()]
        _store(record, recorder, by, reason.strip(), changes, sorted(set(excluded)))
    return _with_new_draft(record)


def reevaluate_run(record: Record, lab: Lab, by: str, reason: str | None) -> Record:
    """Evaluates a run again by today's formulas. The earlier result stays in its journal."""
    if not (by := _name_of(by, lab)):
        raise InputError(
            Message("amending.needs_name", "give the name of the person who evaluates it again.")
        )
    with finished_run(record) as (record, recorder):
        if _verified(record, lab)["reproduced"]:
            raise InputError(
                Message(
                    "amending.nothing_to_reevaluate",
                    "today's formulas give the stored result of run {run}, so it is left as it is.",
                    run=record.id,
                )
            )
        usual = Message("amending.formulas_corrected", "The formulas of the evaluation were corrected.")
        _store(record, recorder, by, (reason or "").strip() or usual, [], [])
    return _with_new_draft(record)
