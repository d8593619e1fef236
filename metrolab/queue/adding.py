"""Adding a job: all that can be checked or asked is, while the technician is still there."""

import re
from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from metrolab import plugins
from metrolab.calibrating.examples import job_for_bench
from metrolab.calibrating.prepare import Prepared, prepare
from metrolab.calibrating.run import RunOptions, course_of
from metrolab.certificates.logo import logo_of
from metrolab.clock import VirtualClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import NoAnswer, Operator, Progress, Prompt
from metrolab.errors import InputError
from metrolab.files.text import read_bytes
from metrolab.instruments.rig import Rig, World, chosen_roles, is_connected, runs_in_no_time
from metrolab.lab.folder import Lab
from metrolab.lab.people import login
from metrolab.lab.rigfile import RigFile
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message
from metrolab.procedure import Plan
from metrolab.queue.morning import notifier_problem
from metrolab.queue.set_ups import note_set_up
from metrolab.queue.store import Entry
from metrolab.record.journal import Journal
from metrolab.record.recorder import Recorder
from metrolab.runner.run import Run
from metrolab.units.dates import parse_moment
from metrolab.units.numbers import normalise
from metrolab.units.quantities import parse_quantity

_SAMPLE_S = 0.1


@dataclass(frozen=True)
class Schedule:
    start: datetime | None = None
    finish_by: datetime | None = None
    repeats: int = 1
    # From the start of one repeat to that of the next.
    every_s: float | None = None


def moment_after(earliest: datetime, text: str, option: str) -> datetime:
    """A date with a time; or the next time that the clock shows a time of day."""
    try:
        if not (match := re.fullmatch(r"(\d\d?)[:.](\d\d)", normalise(text))):
            return parse_moment(text)
        day = earliest.astimezone().date()
        # From the calendar, since a night can have 23 or 25 hours.
        moments = (
            datetime.combine(day + timedelta(days), time(int(match[1]), int(match[2]))).astimezone()
            for days in (0, 1)
        )
        return next(moment for moment in moments if moment > earliest - timedelta(minutes=1))
    except ValueError as error:
        raise InputError(f"--{option}: {error}, or just 22:00.") from None


class _WithoutProgress:
    """The waits of a rehearsal are not real."""

    def __init__(self, operator: Operator) -> None:
        self.attended, self.ask, self.instruct, self.tell = (
            operator.attended,
            operator.ask,
            operator.instruct,
            operator.tell,
        )

    def progress(self, progress: Progress) -> None:
        pass


def _require_nobody(prepared: Prepared, file: RigFile, plan: Plan, roles: list[str]) -> None:
    slots = {role: file.settings.instruments[role] for role in roles}
    if file.replay is not None:
        raise InputError(
            Message("queue.wire_log", "{path}: a wire log cannot be queued; run it.", path=file.replay)
        )
    if runs_in_no_time(file, roles):
        return  # the bench brings its own operator
    steps = [plan.person] if plan.person else []
    for role, slot in slots.items():
        if slot.driver != "sim" and plugins.load("driver", slot.driver).needs_person:
            steps.append(
                Message(
                    "queue.work_by_hand",
                    "work the {role}, whose driver is {driver}",
                    role=role,
                    driver=slot.driver,
                )
            )
    if steps:
        raise InputError(
            f"{prepared.document.path}: would need a person in the night, for the step: {'; and to '.join(steps)}. "
            "Use `metrolab run` for it."
        )


def _rehearse(
    prepared: Prepared, plan: Plan, roles: list[str], dialogue: Dialogue, seed: int | None
) -> tuple[dict[str, str], float]:
    """Goes through the set-up with no instrument, no record and no time. Gives the answers, and the time waited."""
    answers: dict[str, str] = {}

    def keep(answer: dict[str, Any]) -> None:
        if answer["how"] != "stated beforehand":
            answers[answer["prompt"]] = answer["answer"]

    job, file, clock = prepared.job, prepared.rig, VirtualClock()
    nowhere = cast(Journal, SimpleNamespace(append=lambda kind, body: None, together=nullcontext))
    world = World(lambda: job_for_bench(job, file), seed, clock=clock)
    with closing(Rig(replace(dialogue, on_answer=keep), world, file, roles)) as rig:
        course = course_of(prepared.procedure, job, prepared.to_measure, plan.steps, {}, rig, RunOptions())
        try:
            prepared.procedure.set_up(Run(course, rig, Recorder(Path(), nowhere)))
            if plan.ready is not None:
                rig.dialogue.confirm(Prompt("ready", plan.ready, beforehand=""))
        except NoAnswer as error:
            raise InputError(str(error)) from None
    return answers, clock.monotonic()


def _from_the_lab(path: Path, lab: Lab) -> str:
    """So that a lab folder can be moved with its queue."""
    path = path.resolve()
    return (path.relative_to(lab.folder) if path.is_relative_to(lab.folder) else path).as_posix()


@dataclass(frozen=True)
class Checked:
    prepared: Prepared
    plan: Plan | None
    roles: list[str]


def check_job(path: Path, lab: Lab, options: RunOptions, schedule: Schedule) -> Checked:
    last_day = (schedule.finish_by or schedule.start or datetime.now(UTC)).astimezone().date()
    prepared = prepare(path, lab, options.rig, max(last_day, datetime.now().astimezone().date()))
    logo_of(lab, lab.settings())  # A bad one is refused now, not in the night.
    if schedule.repeats > 1 and prepared.job.register_as is not None:
        raise prepared.document.error(
            Message("queue.register_once", "can be entered only once, so this job cannot be repeated."),
            "register_as",
        )
    if not prepared.to_measure or (file := prepared.rig) is None:
        return Checked(prepared, None, [])
    with prepared.locating_errors():
        plan = prepared.procedure.plan(prepared.job, prepared.to_measure, file.settings.instruments)
    roles = chosen_roles(file, plan.roles)
    _require_nobody(prepared, file, plan, roles)
    return Checked(prepared, plan, roles)


def entries_for(
    checked: Checked, lab: Lab, operator: Operator, options: RunOptions, schedule: Schedule
) -> list[Entry]:
    """Asks the job's set-up questions. One entry for each repeat."""
    prepared, plan, file = checked.prepared, checked.plan, checked.prepared.rig
    job, path, added = prepared.job, prepared.document.path, datetime.now(UTC)
    answers, waiting_s, measuring_s = dict[str, str](), 0.0, 1.0
    for deviation in prepared.deviations:
        operator.tell(Message("run.deviation", "Deviation: {deviation}", deviation=deviation), warning=True)
    if plan is not None:
        dialogue = Dialogue(
            cast(Operator, _WithoutProgress(operator)), options.operator or login(), options.yes
        )
        answers, waiting_s = _rehearse(prepared, plan, checked.roles, dialogue, options.seed)
        note_set_up(prepared, lab)
        measuring_s = plan.steps * (plan.step_s + job.settings.settle + _SAMPLE_S * job.settings.samples)
    start = schedule.start or added
    waiting_s = max(waiting_s - max((start - added).total_seconds(), 0), 0)
    return [
        Entry(
            number=0,
            job_copy=read_bytes(path).hex(),
            job=_from_the_lab(path, lab),
            rig=_from_the_lab(file.document.path, lab) if file and options.rig else None,
            procedure=job.procedure,
            item=job.item.plain(),
            simulated=job.simulated,
            operator=options.operator,
            added_by=options.operator or login(),
            seed=None if options.seed is None else options.seed + repeat,
            yes=options.yes,
            added=added,
            answers=answers,
            start=start + timedelta(seconds=waiting_s + repeat * schedule.every_s)
            if repeat and schedule.every_s
            else schedule.start,
            finish_by=schedule.finish_by,
            repeat=(repeat + 1, schedule.repeats),
            estimate_s=measuring_s + (0 if repeat else waiting_s),
            rig_file=_from_the_lab(file.document.path, lab) if file and plan else None,
            starts_in_place=plan is not None
            and plan.starts_in_place
            and file is not None
            and is_connected(file, checked.roles),
            in_no_time=plan is None or (file is not None and runs_in_no_time(file, checked.roles)),
        )
        for repeat in range(schedule.repeats)
    ]


def expected_ends(entries: list[Entry]) -> list[datetime]:
    """Of each, if the queue is started now."""
    ends, at = [], datetime.now(UTC)
    for entry in entries:
        at = max(at, entry.start or at) + timedelta(seconds=0 if entry.done else entry.estimate_s)
        ends.append(at)
    return ends


def schedule_from(start: str | None, finish_by: str | None, repeats: int, every: str | None) -> Schedule:
    now = datetime.now(UTC)
    begins = moment_after(now, start, "start") if start else None
    ends = moment_after((begins or now) + timedelta(minutes=1), finish_by, "finish-by") if finish_by else None
    if ends is not None and ends <= max(now, begins or now):
        raise InputError("--finish-by: is not after the start, or has passed.")
    try:
        every_s = parse_quantity(every, "s") if every else None
    except ValueError as error:
        raise InputError(f"--every: {error}.") from None
    if every_s is not None and not (repeats > 1 and 0 < every_s <= 1e7):
        raise InputError("--every: needs --repeat, and a time above zero and under 100 days.")
    return Schedule(begins, ends, repeats, every_s)


def warnings_about(jobs: list[Checked], lab: Lab) -> list[str]:
    """What the technician should hear now, and not in the morning."""
    warnings = [warning for each in jobs for warning in each.prepared.warnings]
    return [*warnings, *filter(None, [notifier_problem(lab.settings() or LabSettings())])]
