"""Were a job's standards valid when they were used? The one check for running, amending and signing."""

from datetime import date

from metrolab.lab.job import AnyJob
from metrolab.messages import Message, joined, key_with_title
from metrolab.procedure import JobError, load_procedure


def overdue(job: AnyJob, parts: list[str], day: date) -> list[str]:
    """Lists what had run out on this day."""
    # A check is how a calibration gets more time.
    earlier = None if load_procedure(job.procedure).check_part in parts else getattr(job, "calibration", None)
    lapsed: list[str] = []
    if earlier is not None and earlier.valid_until is not None and earlier.valid_until < day:
        lapsed.append(
            Message(
                "validity.calibration_ran_out",
                "calibration {run} ran out on {valid_until}",
                run=earlier.run,
                valid_until=earlier.valid_until,
            )
        )
    return lapsed + [
        Message(
            "validity.certificate_ran_out",
            "the certificate of the {name} ({id}) ran out on {valid_until}",
            name=key_with_title("role", name),
            id=standard.id or standard.name or Message("validity.unnamed", "unnamed"),
            valid_until=standard.valid_until,
        )
        for name, standard in job.standards.given().items()
        if standard.valid_until is not None and standard.valid_until < day
    ]


def require_valid(job: AnyJob, parts: list[str], day_of_run: date) -> list[str]:
    """Gives the deviations for what is overdue with a reason, and raises JobError for all else that is not valid."""
    first = job.date or day_of_run
    last = day_of_run if any(part not in job.data for part in parts) else first
    if job.date and (earlier := getattr(job, "calibration", None)) and job.date < earlier.date:
        raise JobError(
            Message(
                "validity.before_calibration", "is before that of its calibration, {date}.", date=earlier.date
            ),
            "date",
        )
    for name, standard in job.standards.given().items():
        if standard.valid_from is None or first >= standard.valid_from:
            continue
        if job.date:
            raise JobError(
                Message(
                    "validity.before_standard",
                    "is before the {name} was calibrated, on {valid_from}.",
                    name=key_with_title("role", name),
                    valid_from=standard.valid_from,
                ),
                "date",
            )
        raise JobError(
            Message(
                "validity.not_yet_valid",
                "is valid only from {valid_from}, and not on {day}.",
                valid_from=standard.valid_from,
                day=first,
            ),
            "standards",
            name,
        )
    lapsed = overdue(job, parts, last)
    if lapsed and job.overdue_reason is None:
        raise JobError(
            Message(
                "validity.overdue",
                "{lapsed}. To go on all the same, give `overdue_reason`.",
                lapsed=joined("; ", lapsed),
            ),
            "standards",
        )
    return [
        Message(
            "validity.overdue_with_reason",
            "Overdue standard: {lapsed}. Reason given: {reason}",
            lapsed=text,
            reason=job.overdue_reason,
        )
        for text in lapsed
    ]
