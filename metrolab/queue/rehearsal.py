"""Goes through a job's set-up with no instrument, no record and no time, to ask or to try its questions."""

from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from types import SimpleNamespace
from typing import cast

from metrolab.calibrating.examples import job_for_bench
from metrolab.calibrating.prepare import Prepared
from metrolab.calibrating.run import RunOptions, course_of
from metrolab.clock import VirtualClock
from metrolab.dialogue.answers import Answers
from metrolab.dialogue.dialogue import Answer, Dialogue
from metrolab.dialogue.prompts import NoAnswer, Operator, Progress, Prompt, Unattended
from metrolab.errors import InputError
from metrolab.instruments.rig import Rig, World, chosen_roles
from metrolab.messages import Message, first_line
from metrolab.record.journal import Journal
from metrolab.record.recorder import Recorder
from metrolab.runner.run import Run


class _WithoutProgress:
    """Shows an operator everything but the waits, which are not real in a rehearsal."""

    def __init__(self, operator: Operator) -> None:
        self.attended, self.ask, self.instruct = operator.attended, operator.ask, operator.instruct
        self.tell, self.complain = operator.tell, operator.complain

    def progress(self, progress: Progress) -> None:
        pass


@dataclass(frozen=True)
class Rehearsed:
    # By the key of each question.
    answers: dict[str, str]
    waited_s: float


def rehearse(prepared: Prepared, dialogue: Dialogue, seed: int | None) -> Rehearsed:
    """Asks the questions of the set-up of a job that has parts to measure."""
    answers: dict[str, str] = {}

    def keep(answer: Answer) -> None:
        if answer.how != "stated beforehand":  # no message
            answers[answer.key] = answer.text

    job, file, procedure, clock = prepared.job, prepared.rig, prepared.procedure, VirtualClock()
    assert file is not None
    plan = procedure.plan(job, prepared.to_measure, file.settings.instruments)
    dialogue = replace(dialogue, operator=cast(Operator, _WithoutProgress(dialogue.operator)), on_answer=keep)
    nowhere = cast(Journal, SimpleNamespace(append=lambda kind, body: None, together=nullcontext))
    world = World(lambda: job_for_bench(job, file), seed, clock=clock)
    with closing(Rig(dialogue, world, file, chosen_roles(file, plan.roles))) as rig:
        course = course_of(procedure, job, prepared.to_measure, plan.steps, {}, rig, RunOptions())
        try:
            procedure.set_up(Run(course, rig, Recorder(Path(), nowhere)))
            if plan.ready is not None:
                rig.dialogue.confirm(Prompt("ready", plan.ready, beforehand=""))
        except NoAnswer as error:
            raise InputError(str(error)) from None
    return Rehearsed(answers, clock.monotonic())


def require_fitting_answers(prepared: Prepared, answers: Answers, yes: bool, seed: int | None) -> None:
    """Refuses a job that has an answer which no question takes. Its question would get the default in its place."""
    dialogue = Dialogue(Unattended(), answers.by, yes, answers)
    if prepared.to_measure:
        rehearse(prepared, dialogue, seed)
    for question, answer in {**answers.by_key, **answers.by_question}.items():
        if question not in dialogue.used:
            raise InputError(
                Message(
                    "queue.answer_fits_no_question",
                    "the answer '{answer}' to \"{question}\" fits none of the questions that this job now asks. "
                    "Set it up and queue it again.",
                    answer=answer,
                    question=first_line(question),
                )
            )
