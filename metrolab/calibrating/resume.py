"""Goes on with an interrupted run, or gives it up."""

from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

import metrolab
from metrolab.calibrating.examples import job_for_bench
from metrolab.calibrating.execute import Execution
from metrolab.calibrating.prepare import find_rig
from metrolab.calibrating.run import (
    RunOptions,
    course_of,
    identities,
    opened_for_run,
    relayed,
    run_as_holder,
    stopped_record,
)
from metrolab.clock import SystemClock
from metrolab.dialogue.answers import Answers
from metrolab.dialogue.controls import Controls
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Operator
from metrolab.errors import InputError, InstrumentError
from metrolab.instruments.connection import described
from metrolab.instruments.rig import Rig, World
from metrolab.lab.folder import Lab
from metrolab.lab.people import login
from metrolab.lab.rigfile import RigFile, rig_from
from metrolab.messages import Message, key_with_title
from metrolab.procedure import AnyProcedure
from metrolab.record import entries
from metrolab.record.record import Record
from metrolab.record.recorder import held, reopened
from metrolab.record.replay import read_record
from metrolab.register.validity import overdue
from metrolab.results.evaluation import job_of, tables_of
from metrolab.runner.run import AfterBreak


def _require_interrupted(record: Record) -> None:
    if record.status != "interrupted":
        raise InputError(
            Message(
                "resume.not_interrupted",
                "run {run} is {status}, not interrupted.",
                run=record.id,
                status=record.status_in_words,
            )
        )


def _rig_file(record: Record, lab: Lab, override: str | None) -> RigFile:
    """Gives the rig as it was, unless another is named, as when a port has a new number."""
    path = Path(record.start.rig_file or record.folder / "inputs" / "rig.yaml")
    if override is None and (record.folder / "inputs" / "wire.log").exists():
        raise InputError(
            Message(
                "resume.is_replay",
                "run {run} replays a wire log, and so cannot be resumed; run it again.",
                run=record.id,
            )
        )
    file = rig_from(record.start.rig or {}, path) if override is None else find_rig(lab, override, Path())
    if file.simulated and not record.job["simulated"]:
        raise InputError(
            Message(
                "resume.simulated_rig",
                "run {run} is real, so it cannot go on with a simulated rig.",
                run=record.id,
            )
        )
    return file


def _require_same_instruments(record: Record, rig: Rig) -> None:
    if rig.is_simulated and not record.job["simulated"]:
        raise InputError(
            Message(
                "resume.simulated_instrument",
                "run {run} is real, so it cannot go on with a simulated instrument.",
                run=record.id,
            )
        )
    before = {
        role: described(found["model"], found["serial"]) for role, found in record.start.instruments.items()
    }
    now = {
        role: described(each.identity.model, each.identity.serial) for role, each in rig.instruments.items()
    }
    for role in {*before, *now}:
        if before.get(role) != now.get(role):
            raise InstrumentError(
                Message(
                    "resume.other_instrument",
                    "{role}: is {now}, but the run began with {before}. A run can go on only with its "
                    "own instruments.",
                    role=key_with_title("role", role),
                    now=now.get(role, Message("resume.missing", "missing")),
                    before=before.get(role, Message("resume.none", "none")),
                )
            )


def _dialogue(record: Record, procedure: AnyProcedure, operator: Operator, options: RunOptions) -> Dialogue:
    """What was stated when the run began still holds."""
    answers = None
    if (given := record.start.answers) is not None:
        stored = Answers(
            datetime.fromisoformat(given["given"]), given["by"], given.get("by_key", {}), given["by_question"]
        )
        answers = stored.migrated(procedure.format_1_questions)
    return Dialogue(
        operator, options.operator or login(), options.yes or record.start.stated_beforehand, answers
    )


def resume_run(record: Record, lab: Lab, operator: Operator, options: RunOptions | None = None) -> Record:
    """Goes on with a run, and raises MetrolabError if nothing was started."""
    options = options or RunOptions()
    if record.status == "complete":
        return record  # its process may have died before the certificate was written
    _require_interrupted(record)
    with ExitStack() as stack:
        stack.enter_context(held(record.folder))
        record = read_record(record.folder, held=True)
        _require_interrupted(record)
        procedure, job = job_of(record)
        measured, tables = record.start.measured, tables_of(record, procedure)
        # With every part done, only the evaluation is left, and that needs no rig.
        parts = measured if any(name not in tables for name in measured) else []
        file = _rig_file(record, lab, options.rig) if parts else None
        relay = relayed(operator)
        dialogue, steps = _dialogue(record, procedure, relay, options), 0
        world = World(
            lambda: job_for_bench(job, file),
            record.start.seed,
            max(record.ended, options.not_before or record.ended),
            record.started,
            record.past.bench,
            options.clock,
            options.controls or Controls(),
        )
        rig = Rig(dialogue, world)
        if file is not None:
            opened = stack.enter_context(
                opened_for_run(file, job, parts, dialogue, world, run_as_holder(record.id), options)
            )
            rig, steps = opened.rig, opened.plan.steps
            _require_same_instruments(record, rig)
        recorder = stack.enter_context(reopened(record.folder, rig.clock))
        with recorder.together():
            said = Message("resume.by", "The run was resumed by {name}.", name=dialogue.name)
            settings = file.settings.plain() if file else None
            recorder.append(
                entries.Resumed(said, metrolab.__version__, options.yes, settings, identities(rig))
            )
            for text in overdue(job, parts, rig.clock.now().astimezone().date()) if parts else ():
                if job.overdue_reason is None:
                    recorder.append(
                        entries.Deviated(
                            Message(
                                "validity.overdue_in_break",
                                "Overdue standard: {lapsed}, while the run was interrupted.",
                                lapsed=text,
                            )
                        )
                    )
        options.on_start(record.id)
        imported = {name: rows for name, rows in tables.items() if name in job.data}
        course = course_of(procedure, job, parts, steps, imported, rig, options)
        after = AfterBreak(record, frozenset(rig.instruments))
        reason = Execution(procedure, course, rig, recorder, relay, options.parks).carry_out(after)
    return stopped_record(record.folder, reason)


def abort_run(record: Record, reason: str, by: str | None) -> Record:
    _require_interrupted(record)
    with held(record.folder):
        _require_interrupted(read_record(record.folder, held=True))
        with reopened(record.folder, SystemClock(record.ended)) as recorder:
            recorder.append(entries.Aborted(reason, by or login()))
    return read_record(record.folder)
