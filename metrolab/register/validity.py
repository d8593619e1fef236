"""Were a job's standards valid when they were used? The one check for running, amending and signing."""

from datetime import date

from metrolab.lab.job import AnyJob
from metrolab.procedure import JobError


def overdue(job: AnyJob, parts: list[str], day: date) -> list[str]:
    """What had run out on this day."""
    # A check is how a calibration gets more time.
    earlier = None if "check" in parts else getattr(job, "calibration", None)
    lapsed = []
    if earlier is not None and earlier.valid_until is not None and earlier.valid_until < day:
        lapsed.append(f"calibration {earlier.run} ran out on {earlier.valid_until}")
    return lapsed + [
        f"the certificate of the {name} ({standard.id or standard.name or 'unnamed'}) "
        f"ran out on {standard.valid_until}"
        for name, standard in job.standards.given().items()
        if standard.valid_until is not None and standard.valid_until < day
    ]


def require_valid(job: AnyJob, parts: list[str], day_of_run: date) -> list[str]:
    """Gives the deviations for what is overdue with a reason, and raises JobError for all else that is not valid."""
    first = job.date or day_of_run
    last = day_of_run if any(part not in job.data for part in parts) else first
    if job.date and (earlier := getattr(job, "calibration", None)) and job.date < earlier.date:
        raise JobError(f"is before that of its calibration, {earlier.date}.", "date")
    for name, standard in job.standards.given().items():
        if standard.valid_from is None or first >= standard.valid_from:
            continue
        if job.date:
            raise JobError(f"is before the {name} was calibrated, on {standard.valid_from}.", "date")
        raise JobError(f"is valid only from {standard.valid_from}, and not on {first}.", "standards", name)
    lapsed = overdue(job, parts, last)
    if lapsed and job.overdue_reason is None:
        raise JobError(f"{'; '.join(lapsed)}. To go on all the same, give `overdue_reason`.", "standards")
    return [f"Overdue standard: {text}. Reason given: {job.overdue_reason}" for text in lapsed]
