"""Works off the queue. Whatever becomes of one job, the next gets its turn."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from filelock import FileLock, Timeout

from metrolab.calibrating.ending import wrap_up
from metrolab.calibrating.prepare import prepare
from metrolab.calibrating.resume import resume_run
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.clock import Clock, SystemClock
from metrolab.dialogue.answers import Answers
from metrolab.dialogue.controls import Controls, HeedingClock
from metrolab.dialogue.prompts import Operator
from metrolab.errors import InputError, StorageError, described
from metrolab.files.writing import write_file
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, code_of
from metrolab.procedure import load_procedure
from metrolab.queue.rehearsal import require_fitting_answers
from metrolab.queue.set_ups import require_no_clash, require_unused, set_up_queued, set_ups_queued
from metrolab.queue.store import Entry, Queue
from metrolab.record.journal import FILE_NAME
from metrolab.record.record import Record
from metrolab.record.replay import NeverBegan, read_record
from metrolab.runner.run import PARKED
from metrolab.signals import BY_THE_OPERATOR, FROM_OUTSIDE

# A run whose process has died this often is left for a person.
_MOST_TRIES = 10
_LOOK_AGAIN_S = 5.0
_LOCK_NAME = "running.lock"
TAKEN_OUT = Message("queue.taken_out", "it was taken out of the queue.")


@contextmanager
def only_night(queue: Queue) -> Iterator[None]:
    queue.folder.mkdir(parents=True, exist_ok=True)
    try:
        # `is_running` takes the lock too, for a moment.
        lock = FileLock(queue.folder / _LOCK_NAME, timeout=0.2).acquire()
    except Timeout:
        raise InputError(
            Message("queue.already_running", "this lab's queue is running already, in another process.")
        ) from None
    with lock:
        yield


def is_running(queue: Queue) -> bool:
    try:
        with FileLock(queue.folder / _LOCK_NAME, timeout=0):
            return False
    except Timeout:
        return True


def record_of(entry: Entry, lab: Lab) -> Record | None:
    with suppress(NeverBegan):
        if entry.run is not None and (lab.runs / entry.run / FILE_NAME).exists():
            return read_record(lab.runs / entry.run)
    return None


class Night:
    def __init__(
        self, lab: Lab, operator: Operator, clock: Clock | None = None, controls: Controls | None = None
    ) -> None:
        self._lab, self._operator, self._queue = lab, operator, Queue(lab)
        self.settings = lab.settings() or LabSettings()
        self._controls = controls
        self._clock = HeedingClock(clock or SystemClock(), controls or Controls())
        # The PC's clock is read once. Setting it later changes no wait.
        self._began, self._count = self._clock.now(), self._clock.monotonic()
        # Simulated jobs take their hours on a virtual clock, and so do the waits between them.
        self._virtual = self._began
        # What the disk was too full to take.
        self._unsaved: dict[int, Entry] = {}
        self._announced = 0
        self.was_stopped = False

    def entries(self) -> list[Entry]:
        return [self._unsaved.get(entry.number, entry) for entry in self._queue.entries()]

    def work(self) -> None:
        for earlier in self.entries():
            self._pass_time(earlier)
        try:
            while not self.was_stopped and (entry := self._next()) is not None:
                if self._is_due(entry):
                    self._operator.tell(
                        Message(
                            "queue.job_begins",
                            "Job {number}, {title}",
                            number=entry.number,
                            title=entry.title,
                        )
                    )
                    self._change(entry, problem=self._problem_with(entry), done=not self.was_stopped)
                    self._pass_time(self._now_as(entry))
        except KeyboardInterrupt:
            self.was_stopped = True

    def _next(self) -> Entry | None:
        return next((entry for entry in self.entries() if not entry.done), None)

    def _now_as(self, entry: Entry) -> Entry:
        return next((each for each in self.entries() if each.number == entry.number), entry)

    def _change(self, entry: Entry, **changes: object) -> None:
        changed = self._now_as(entry).model_copy(update=changes)
        try:
            self._queue.change(
                entry.number, **{key: getattr(changed, key) for key in ("run", "tries", "done", "problem")}
            )
            self._unsaved.pop(entry.number, None)
        except (StorageError, OSError):
            self._unsaved[entry.number] = changed

    def _now(self, entry: Entry) -> datetime:
        real = self._began + timedelta(seconds=self._clock.monotonic() - self._count)
        return max(real, self._virtual) if self._is_virtual(entry) else real

    @staticmethod
    def _is_virtual(entry: Entry) -> bool:
        return entry.in_no_time and entry.rig_file is not None

    def _pass_time(self, entry: Entry) -> None:
        with suppress(StorageError):
            if self._is_virtual(entry) and (record := record_of(entry, self._lab)) is not None:
                self._virtual = max(self._virtual, record.ended)

    def _is_due(self, entry: Entry) -> bool:
        """Waits a little if it is not, so that a change to the queue is seen."""
        if (
            entry.start is None
            or entry.run is not None
            or (left := (entry.start - self._now(entry)).total_seconds()) <= 0
        ):
            return True
        if self._is_virtual(entry):
            self._virtual = entry.start
            return True
        if entry.number != self._announced:
            self._announced = entry.number
            self._operator.tell(
                Message(
                    "queue.waiting_until",
                    "Waiting until {start:%Y-%m-%d %H:%M} for job {number}.",
                    start=entry.start.astimezone(),
                    number=entry.number,
                )
            )
        self._clock.sleep(min(left, _LOOK_AGAIN_S))
        return False

    def _problem_with(self, entry: Entry) -> str | None:
        """Runs a job, and gives what went wrong with it, if anything did."""
        try:
            record = self._carry_out(entry)
            self.was_stopped = code_of(record.reason) in (BY_THE_OPERATOR.id, FROM_OUTSIDE.id)
            problem = wrap_up(record, self._lab).reason
        except Exception as error:  # a fault in one procedure must not cost the others their night
            problem = described(error)
        if problem is not None:
            self._operator.tell(
                Message("queue.job_problem", "Job {number}: {cause}", number=entry.number, cause=problem),
                warning=True,
            )
        return problem

    def _carry_out(self, entry: Entry) -> Record:
        record = record_of(entry, self._lab)
        if record is not None and record.status != "interrupted":
            return record
        if entry.tries >= _MOST_TRIES:
            raise InputError(
                Message(
                    "queue.too_many_crashes",
                    "its process ended {tries} times during this job, so it is left for you.",
                    tries=entry.tries,
                )
            )
        options = self._options(entry)
        if (free_mb := shutil.disk_usage(self._lab.folder).free / 1e6) < self.settings.least_free_mb:
            raise InputError(
                Message(
                    "queue.disk_nearly_full",
                    "only {free_mb:.0f} MB are free on the disk; `least_free_mb` is {least_free_mb}.",
                    free_mb=free_mb,
                    least_free_mb=self.settings.least_free_mb,
                )
            )
        self._change(entry, tries=entry.tries + 1)
        if not any(each.number == entry.number and not each.removed for each in self._queue.entries()):
            raise InputError(TAKEN_OUT)
        self._require_its_set_up(entry)
        if record is not None:
            return resume_run(record, self._lab, self._operator, replace(options, rig=None))
        self._require_axes_in_place(entry)
        copy = self._queue.folder / "job" / Path(entry.job).name
        write_file(copy, bytes.fromhex(entry.job_copy))
        if options.answers is not None and (entry.answers or entry.answers_by_question):
            prepared = prepare(copy, self._lab, options.rig, None, options.job_folder)
            require_fitting_answers(prepared, options.answers, entry.yes, entry.seed)
        return run_job(copy, self._lab, self._operator, options)

    def _options(self, entry: Entry) -> RunOptions:
        left_s = (entry.finish_by - self._now(entry)).total_seconds() if entry.finish_by else None
        if left_s is not None and left_s <= 0:
            raise InputError(Message("queue.finish_by_passed", "its finish-by time had passed."))
        answers = Answers(entry.added, entry.added_by, entry.answers, entry.answers_by_question)
        return RunOptions(
            entry.rig and str(self._lab.folder / entry.rig),
            entry.operator,
            entry.seed,
            entry.yes,
            job_folder=(self._lab.folder / entry.job).parent,
            answers=answers.migrated(load_procedure(entry.procedure).format_1_questions),
            parks=True,
            queue=str(self._lab.folder),
            controls=self._controls,
            not_before=self._now(entry),
            finish_within_s=left_s,
            on_start=lambda run: self._change(entry, run=run),
        )

    def _require_its_set_up(self, entry: Entry) -> None:
        if (set_up := set_up_queued(entry, self._lab)) is None:
            return
        require_unused(entry, set_up, self._lab)
        # Adding refuses these; but a queue may have been stored before it did, or a rig file changed since.
        others = [
            each for each in self.entries() if each.number != entry.number and self._was_waiting(each, entry)
        ]
        for other in set_ups_queued(others, self._lab):
            require_no_clash(set_up, other)

    def _was_waiting(self, other: Entry, entry: Entry) -> bool:
        """Whether the other job had yet to be measured when this one was set up."""
        if not other.done or other.number > entry.number:
            return True
        if other.job_copy == entry.job_copy:
            return False
        record = record_of(other, self._lab)
        return record is None or record.ended > entry.added

    def _require_axes_in_place(self, entry: Entry) -> None:
        """An item that is not where its set-up left it would give a plausible, wrong result."""
        earlier = [each for each in self.entries() if each.done and each.rig_file == entry.rig_file]
        for before in earlier if entry.starts_in_place else ():
            record = record_of(before, self._lab)
            if record is None or record.past.memos.get(PARKED) is not False:
                continue
            if before.removed and entry.added > record.ended:
                continue  # this one was set up afterwards
            if record.status == "interrupted" and not before.removed:
                # Its rig may be back by now.
                self._change(before, problem=self._problem_with(before))
                record = record_of(before, self._lab)
            if record is not None and record.past.memos.get(PARKED) is False:
                raise InputError(
                    Message(
                        "queue.axes_not_back",
                        "job {number} did not bring the axes back to where this one was set up.",
                        number=before.number,
                    )
                )
