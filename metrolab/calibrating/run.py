"""Runs a job, from its files to its stored result."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import metrolab
from metrolab.calibrating.examples import job_for_bench
from metrolab.calibrating.execute import Conductor
from metrolab.calibrating.prepare import Prepared, prepare
from metrolab.certificates.logo import logo_of
from metrolab.clock import Clock, SystemClock
from metrolab.dialogue.controls import Controls
from metrolab.dialogue.dialogue import Answers, Dialogue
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
from metrolab.procedure import Plan, Procedure
from metrolab.record.record import Record
from metrolab.record.recorder import Recorder, new_run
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
    procedure: Procedure[Any],
    job: AnyJob,
    parts: list[str],
    steps: int,
    imported: Mapping[str, list[Any]],
    rig: Rig,
    options: RunOptions,
) -> Course[Any]:
    deadline = None if options.finish_within_s is None else rig.clock.monotonic() + options.finish_within_s
    return Course(job, parts, steps, procedure.row_types(), imported, procedure.room_limits(job), deadline)


@contextmanager
def rig_for(file: RigFile, plan: Plan, job: AnyJob, dialogue: Dialogue, world: World) -> Iterator[Rig]:
    serials = {role: standard.serial for role, standard in job.standards.given().items()}
    with open_rig(file, plan.roles, dialogue, world, serials) as rig:
        yield rig


def stopped_record(folder: Path, reason: str | None) -> Record:
    """With the reason that the process knows, which a full disk may have kept out of the journal."""
    record = read_record(folder)
    if record.status == "interrupted":
        record.reason = reason
    return record


def _opening_facts(prepared: Prepared, lab: LabSettings, rig: Rig, options: RunOptions) -> dict[str, Any]:
    return {
        "software": metrolab.__version__,
        "lab": lab.plain(),
        "utc_offset_s": (rig.clock.now().astimezone().utcoffset() or timedelta(0)).total_seconds(),
        "job": prepared.job.plain(),
        "measured": prepared.to_measure,
        "rig": prepared.rig.settings.plain() if prepared.rig and prepared.to_measure else None,
        "rig_file": str(prepared.rig.document.path.resolve()) if prepared.rig else None,
        "instruments": {role: asdict(instrument.identity) for role, instrument in rig.instruments.items()},
        "operator": options.operator,
        "login": login(),
        "stated_beforehand": options.yes,
        "answers": options.answers and asdict(options.answers) | {"given": options.answers.given.isoformat()},
        "seed": rig.seed,
        "warnings": prepared.warnings,
        "notes": prepared.notes,
        "sheets": prepared.sheets,
    }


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
        recorder.imported(part, rows)


def run_job(path: Path, lab: Lab, operator: Operator, options: RunOptions | None = None) -> Record:
    """Raises MetrolabError if nothing was started. A run that stops early is returned as interrupted."""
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
            name_holder = stack.enter_context(
                claimed(
                    file,
                    Message("rig.user_starting", "a run of {job} that is starting", job=path.name),
                    queue=options.queue,
                )
            )
            with prepared.locating_errors():
                plan = procedure.plan(job, prepared.to_measure, file.settings.instruments)
                rig = stack.enter_context(rig_for(file, plan, job, dialogue, world))
                procedure.review_rig(job, prepared.to_measure, rig.instruments)
            steps = plan.steps
            options.on_open(rig)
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
            name_holder(Message("rig.user_run", "run {run}", run=recorder.folder.name))
        options.on_start(recorder.folder.name)
        # A run that lacked some of its inputs could not be resumed.
        with recorder.together():
            recorder.start(_opening_facts(prepared, settings, rig, options))
            _keep_inputs(prepared, recorder)
            if logo is not None:
                recorder.file(f"logo{logo[0]}", logo[1])
        course = course_of(procedure, job, prepared.to_measure, steps, prepared.imported, rig, options)
        reason = Conductor(procedure, course, rig, recorder, relay, options.parks).carry_out()
    return stopped_record(recorder.folder, reason)
