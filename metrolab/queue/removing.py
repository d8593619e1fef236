"""Takes jobs out of the queue, but not out of the night's history."""

from metrolab.errors import InputError, StorageError
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.queue.night import TAKEN_OUT, is_running, record_of
from metrolab.queue.store import Entry, Queue


def remove_jobs(numbers: list[int], lab: Lab) -> list[str]:
    """Removes all or none. Gives what there is to say about those that had begun."""
    queue = Queue(lab)

    def left(entry: Entry) -> Entry | None:
        try:
            record = record_of(entry, lab)
            has_begun = record is not None
        except StorageError:
            record, has_begun = None, True
        if (record and record.is_under_way) or (entry.tries and not entry.done and is_running(queue)):
            raise InputError(
                Message(
                    "queue.job_is_running",
                    "job {number} is running, so nothing was removed. Stop it first, with Ctrl-C.",
                    number=entry.number,
                )
            )
        if not has_begun:
            return None
        problem = entry.problem if entry.done else TAKEN_OUT
        return entry.model_copy(update={"removed": True, "done": True, "problem": problem})

    return [
        Message(
            "queue.removed_after_start",
            "Job {number} had begun, as run {run}. The queue will not go on with it, but keeps "
            "it for the morning report. If it left the axes elsewhere, a job that was set up "
            "before then is not started.",
            number=entry.number,
            run=entry.run,
        )
        for entry in queue.remove(numbers, left)
    ]
