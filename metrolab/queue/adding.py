"""Adding a job: all that can be checked or asked is, while the technician is still there."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from metrolab import plugins
from metrolab.calibrating.prepare import Prepared, prepare
from metrolab.calibrating.run import RunOptions
from metrolab.certificates.logo import logo_of
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Operator
from metrolab.errors import InputError
from metrolab.files.text import read_bytes
from metrolab.instruments.rig import chosen_roles, is_connected, runs_in_no_time
from metrolab.lab.folder import Lab
from metrolab.lab.people import login
from metrolab.lab.rigfile import RigFile
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, joined, key_with_title
from metrolab.procedure import Plan
from metrolab.queue.morning import notifier_problem
from metrolab.queue.rehearsal import rehearse
from metrolab.queue.schedule import Schedule
from metrolab.queue.set_ups import note_set_up
from metrolab.queue.store import Entry

_SAMPLE_S = 0.1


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
                    role=key_with_title("role", role),
                    driver=slot.driver,
                )
            )
    if steps:
        raise InputError(
            Message(
                "queue.needs_a_person",
                "{path}: would need a person in the night, for the step: {steps}. {advice}",
                path=prepared.document.path,
                steps=joined(Message("queue.and_to", "; and to "), steps),
                advice=Message("queue.run_it_instead", "Use `metrolab run` for it."),
            )
        )


def _from_the_lab(path: Path, lab: Lab) -> str:
    """Gives a path from the lab folder, so that the folder can be moved with its queue."""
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
        rehearsed = rehearse(
            prepared, Dialogue(operator, options.operator or login(), options.yes), options.seed
        )
        answers, waiting_s = rehearsed.answers, rehearsed.waited_s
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


def warnings_about(jobs: list[Checked], lab: Lab) -> list[str]:
    """Lists what the technician should hear now, and not in the morning."""
    warnings = [warning for each in jobs for warning in each.prepared.warnings]
    return [*warnings, *filter(None, [notifier_problem(lab.settings() or LabSettings())])]
