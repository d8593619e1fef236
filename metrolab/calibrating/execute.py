"""Takes a run, new or resumed, to its end: through breaks, and to a safe stop if it cannot go on."""

from contextlib import suppress
from dataclasses import dataclass

from metrolab.calibrating.watching import watchable
from metrolab.dialogue.dialogue import Answer
from metrolab.dialogue.relay import Relay
from metrolab.errors import Break, InstrumentError, MetrolabError, Stopped, StorageError, described
from metrolab.instruments import wire
from metrolab.instruments.rig import Rig
from metrolab.lab.job import AnyJob
from metrolab.messages import Message, joined, upper_first
from metrolab.procedure import AnyProcedure
from metrolab.record import entries
from metrolab.record.record import Record
from metrolab.record.recorder import Recorder
from metrolab.record.replay import read_record
from metrolab.results.evaluation import findings, present_revision
from metrolab.runner.run import PARKED, AfterBreak, Course, Run
from metrolab.signals import undisturbed, who_stopped

# With no block finished in between.
_MOST_BREAKS = 8


@dataclass
class Execution:
    procedure: AnyProcedure
    course: Course[AnyJob]
    rig: Rig
    recorder: Recorder
    relay: Relay
    parks: bool = False

    def carry_out(self, after: AfterBreak | None = None) -> str | None:
        """Takes the run to its end. If it stops early, this returns why."""
        try:
            if self.course.parts:
                with watchable(self.recorder.folder, self.relay, self.rig.controls):
                    self._acquire(after)
            # From the disk, not from memory: what is certified is what was stored.
            record = read_record(self.recorder.folder)
            self.recorder.append(entries.Completed(findings(record), present_revision(record)))
        except BaseException as error:
            expected = isinstance(error, MetrolabError | KeyboardInterrupt)
            reason = who_stopped(error) if isinstance(error, KeyboardInterrupt) else described(error)
            if isinstance(error, StorageError):
                reason = joined(
                    " ",
                    [
                        reason,
                        Message("run.free_the_disk", "If the disk is full, free some space, and resume."),
                    ],
                )
            with undisturbed(), self.rig.controls.undisturbed():
                with suppress(OSError):
                    self.rig.stop_axes()
                # If this cannot be written either, the lack of an ending says the same.
                with suppress(StorageError):
                    self.recorder.append(entries.Interrupted(reason))
            if not expected:
                raise
            return reason
        return None

    def _acquire(self, after: AfterBreak | None) -> None:
        rig, recorder = self.rig, self.recorder
        if rig.file is not None:
            rig.wire.save_in(recorder.folder, rig.file.settings.plain())
        rig.dialogue.on_answer, rig.watch.see = self._record_answer, self.relay.see
        breaks, blocks = 0, 0
        while True:
            run = Run(self.course, rig, recorder, after)
            rig.watch.report = run.incident
            try:
                self._attempt(run)
                return
            except Break as cause:
                record = self._after(cause)
                finished = sum(key[0] in run.parts for key in record.past.blocks)
                breaks, blocks = 1 if finished > blocks else breaks + 1, finished
                if breaks > _MOST_BREAKS:
                    raise Stopped(
                        Message(
                            "run.too_many_breaks",
                            "{cause}, for the {breaks}th time in one block. Check its cable.",
                            cause=cause,
                            breaks=breaks,
                        )
                    ) from None
                after = AfterBreak(record, cause.roles, unbroken_watch=True)

    def _record_answer(self, answer: Answer) -> None:
        self.recorder.append(
            entries.Answered(answer.prompt.topic, answer.prompt.text, answer.text, answer.by, answer.how)
        )

    def _attempt(self, run: Run[AnyJob]) -> None:
        if run.after_break is not None:
            # A move may still be under way.
            self.rig.stop_axes()
        for instrument in run.instruments.values():
            for text in instrument.identity.deviations:
                run.deviation(text)
        try:
            self.procedure.set_up(run)
            self.procedure.acquire(run)
        except Stopped:
            self._park(run)
            raise
        run.finish()
        self._park(run)
        self.rig.wire.require_saved()
        if self.rig.file is not None:
            self.recorder.file_so_far(wire.FILE_NAME)

    def _after(self, cause: Break) -> Record:
        with self.recorder.together():
            self.recorder.append(entries.Interrupted(str(cause)))
            self.recorder.append(entries.Resumed(Message("run.went_on", "The run went on by itself.")))
        self.rig.dialogue.operator.tell(
            Message(
                "run.set_up_checked_again",
                "{cause}. The set-up is checked again.",
                cause=upper_first(str(cause)),
            ),
            warning=True,
        )
        self.rig.forget_hands()
        return read_record(self.recorder.folder)

    def _park(self, run: Run[AnyJob]) -> None:
        if self.parks and run.park is not None:
            try:
                run.park()
            except (InstrumentError, Break, Stopped) as error:
                self.rig.stop_axes()
                run.incident(
                    "unparked",
                    Message("run.not_parked", "The axes could not be parked: {cause}", cause=error),
                )
            else:
                run.memo(PARKED, True)
