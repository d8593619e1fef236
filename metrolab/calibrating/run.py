"""Runs a job, from its files to its stored result."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import cast

import metrolab
from metrolab.calibrating.examples import job_for_bench
from metrolab.calibrating.execute import Execution
from metrolab.calibrating.prepare import Prepared, prepare
from metrolab.certificates.logo import logo_of
from metrolab.clock import Clock, SystemClock
from metrolab.dialogue.answers import Answers
from metrolab.dialogue.controls import Controls
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Operator
from metrolab.dialogue.relay import Relay
from metrolab.errors import StorageError, system_cause
from metrolab.instruments.locks import claimed
from metrolab.instruments.rig import Rig, World, open_rig
from metrolab.lab.folder import Lab
from metrolab.lab.job import AnyJob
from metrolab.lab.people import login
from metrolab.lab.rigfile import RigFile
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message
from metrolab.procedure import AnyProcedure, Plan, Tables, load_procedure
from metrolab.record import entries
from metrolab.record.journal import FORMAT
from metrolab.record.record import Record
from metrolab.record.recorder import Recorder, new_run, next_filing_time
from metrolab.record.replay import read_record
from metrolab.runner.run import Course


@dataclass(frozen=True)
class RunOptions:
    rig: str | None = None
    operator: str | None = None
    seed: int | None = None
    yes: bool = False
    # Where the job's rig and standards are looked up, if not in the lab that keeps the run.
    source: Lab | None = None
    # For a queue.
    job_folder: Path | None = None
    answers: Answers | None = None
    parks: bool = False
    queue: str = ""
    not_before: datetime | None = None
    finish_within_s: float | None = None
    # Are given the run's id once it has one; and the rig once it is open.
    on_start: Callable[[str], None] = lambda run: None
    on_open: Callable[[Rig], None] = lambda rig: None
    clock: Clock | None = None
    controls: Controls | None = None
    # False for a run that is thrown away, and need not wait for the disk.
    durable: bool = True


def relayed(operator: Operator) -> Relay:
    return operator if isinstance(operator, Relay) else Relay(operator)


def course_of(
    procedure: AnyProcedure,
    job: AnyJob,
    parts: list[str],
    steps: int,
    imported: Tables,
    rig: Rig,
    options: RunOptions,
) -> Course[AnyJob]:
    deadline = None if options.finish_within_s is None else rig.clock.monotonic() + options.finish_within_s
    return Course(job, parts, steps, procedure.row_types(), imported, procedure.room_limits(job), deadline)


@dataclass(frozen=True)
class OpenedRig:
    rig: Rig
    plan: Plan
    # Says who holds the rig, for whoever else wants it.
    name_holder: Callable[[str], None]


@contextmanager
def opened_for_run(
    file: RigFile,
    job: AnyJob,
    parts: list[str],
    dialogue: Dialogue,
    world: World,
    holder: str,
    options: RunOptions,
) -> Iterator[OpenedRig]:
    """Claims and opens the instruments that these parts need, for a run that is new or resumed."""
    procedure = load_procedure(job.procedure)
    serials = {role: standard.serial for role, standard in job.standards.given().items()}
    with claimed(file, holder, queue=options.queue) as name_holder:
        plan = procedure.plan(job, parts, file.settings.instruments)
        with open_rig(file, plan.roles, dialogue, world, serials) as rig:
            procedure.review_rig(job, parts, rig.instruments)
            options.on_open(rig)
            yield OpenedRig(rig, plan, name_holder)


def run_as_holder(run: str) -> str:
    """Names a run as the holder of a rig."""
    return Message("rig.user_run", "run {run}", run=run)


def identities(rig: Rig) -> dict[str, entries.StoredIdentity]:
    """Gives what each open instrument says of itself, as a record keeps it."""
    return {
        role: cast(entries.StoredIdentity, asdict(each.identity)) for role, each in rig.instruments.items()
    }


def stopped_record(folder: Path, reason: str | None) -> Record:
    """Reads a run that has ended. A full disk may have kept its `reason` out of the journal."""
    record = read_record(folder)
    if record.status == "interrupted":
        record.reason = reason
    return record


def _first_entry(
    folder: Path, prepared: Prepared, lab: LabSettings, rig: Rig, options: RunOptions
) -> entries.Started:
    # The job's model would keep only the English of our own deviations.
    job = prepared.job.plain() | {"deviations": prepared.job.deviations}
    answers: entries.StoredAnswers | None = None
    if (given := options.answers) is not None:
        answers = {
            "given": given.given.isoformat(),
            "by": given.by,
            "by_key": dict(given.by_key),
            "by_question": dict(given.by_question),
        }
    return entries.Started(
        run=folder.name,
        format=FORMAT,
        filed=next_filing_time(folder.parent),
        software=metrolab.__version__,
        lab=lab.plain(),
        utc_offset_s=(rig.clock.now().astimezone().utcoffset() or timedelta(0)).total_seconds(),
        job=cast(entries.StoredJob, job),
        measured=prepared.to_measure,
        rig=prepared.rig.settings.plain() if prepared.rig and prepared.to_measure else None,
        rig_file=str(prepared.rig.document.path.resolve()) if prepared.rig else None,
        instruments=identities(rig),
        operator=options.operator,
        login=login(),
        stated_beforehand=options.yes,
        answers=answers,
        seed=rig.seed,
        warnings=prepared.warnings,
        notes=prepared.notes,
        sheets=prepared.sheets,
    )


def _keep_inputs(prepared: Prepared, recorder: Recorder) -> None:
    copies = {"job.yaml": prepared.document.path}
    if prepared.rig is not None:
        copies["wire.log" if prepared.rig.replay else "rig.yaml"] = prepared.rig.document.path
    for path in dict.fromkeys(prepared.document.sources[1:]):
        taken = path.name.lower() in {name.lower() for name in copies}
        copies[f"{len(copies)}-{path.name}" if taken else path.name] = path
    for name, path in ({f"inputs/{name}": path for name, path in copies.items()} | prepared.files).items():
        try:
            content = path.read_bytes()
        except OSError as error:
            raise StorageError(
                Message(
                    "run.cannot_copy",
                    "{path}: cannot be copied into the run: {cause}.",
                    path=path,
                    cause=system_cause(error),
                )
            ) from error
        recorder.file(name, content)
    for part, rows in prepared.imported.items():
        recorder.append(entries.Imported(part, [row.plain() for row in rows]))


def run_job(path: Path, lab: Lab, operator: Operator, options: RunOptions | None = None) -> Record:
    """Runs a job, and raises MetrolabError if nothing was started. A run that stops early is `interrupted`."""
    options = options or RunOptions()
    source = options.source or lab
    own_settings = lab.settings()
    settings = own_settings or source.settings() or LabSettings()
    prepared = prepare(path, source, options.rig, SystemClock().now().astimezone().date(), options.job_folder)
    prepared.warnings += lab.warnings()
    logo = logo_of(lab, own_settings)
    job, procedure, file = prepared.job, prepared.procedure, prepared.rig
    relay = relayed(operator)
    dialogue = Dialogue(relay, options.operator or login(), options.yes, options.answers)
    world = World(
        lambda: job_for_bench(job, file),
        options.seed,
        options.not_before,
        clock=options.clock,
        controls=options.controls or Controls(),
    )
    rig, steps = Rig(dialogue, world), 0
    with ExitStack() as stack:
        if prepared.to_measure:
            assert file is not None
            holder = Message("rig.user_starting", "a run of {job} that is starting", job=path.name)
            with prepared.locating_errors():
                opened = stack.enter_context(
                    opened_for_run(file, job, prepared.to_measure, dialogue, world, holder, options)
                )
            rig, steps = opened.rig, opened.plan.steps
            if rig.is_simulated:
                job = prepared.job = job.model_copy(update={"simulated": True})
            for deviation in prepared.deviations:
                operator.tell(
                    Message("run.deviation", "Deviation: {deviation}", deviation=deviation), warning=True
                )
            for warning in prepared.warnings:
                operator.tell(warning, warning=True)
        recorder = stack.enter_context(
            new_run(lab.runs, job.procedure, job.item.serial, rig.clock, durable=options.durable)
        )
        if prepared.to_measure:
            opened.name_holder(run_as_holder(recorder.folder.name))
        options.on_start(recorder.folder.name)
        # A run that lacked some of its inputs could not be resumed.
        with recorder.together():
            recorder.append(_first_entry(recorder.folder, prepared, settings, rig, options))
            _keep_inputs(prepared, recorder)
            if logo is not None:
                recorder.file(f"logo{logo[0]}", logo[1])
        course = course_of(procedure, job, prepared.to_measure, steps, prepared.imported, rig, options)
        reason = Execution(procedure, course, rig, recorder, relay, options.parks).carry_out()
    return stopped_record(recorder.folder, reason)
