"""What follows a run, whichever face started it."""

from metrolab.certificates.documents import draft_if_finished
from metrolab.lab.folder import Lab
from metrolab.record.record import Record
from metrolab.register.entering import enter_in_register


def wrap_up(record: Record, lab: Lab) -> Record:
    """Writes a finished run's draft, and enters its standard in the register."""
    draft_if_finished(record)
    enter_in_register(record, lab)
    return record
