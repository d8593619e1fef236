"""The lab at a glance."""

import json
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, TypedDict

from metrolab import plugins
from metrolab.calibrating.watching import now_shown, shown_by
from metrolab.errors import InputError, MetrolabError, StorageError
from metrolab.index.runs import select
from metrolab.instruments.locks import RigBusy
from metrolab.lab.folder import Lab
from metrolab.lab.rigfile import read_rig
from metrolab.messages import Message, combined, named
from metrolab.messages.translating import Translator
from metrolab.procedure import load_procedure
from metrolab.queue.night import is_running
from metrolab.queue.schedule import expected_ends
from metrolab.queue.store import Queue
from metrolab.register.listing import standards_of
from metrolab.rigs.check import check_rig
from metrolab.web.replies import Json
from metrolab.web.tasks import Desk

_PAGE = 12
RigState = Literal["answers", "fault", "in use", "by hand"]  # no message


class RigCheck(TypedDict):
    """How a rig answered when it was last checked."""

    state: RigState
    problems: list[str]
    time: str


def methods(say: Translator) -> dict[str, str]:
    return {name: say(load_procedure(name).title) for name in plugins.installed("procedure")}


def under_way(desk: Desk, say: Translator) -> list[Json]:
    found: list[Json] = [
        {"key": task.key, "kind": task.kind, "title": task.title, "asks": task.operator.question is not None}
        for task in desk.going()
        if task.run is None
    ]
    for folder in desk.runs_under_way():
        task = next((task for task in desk.going() if task.run == folder.name), None)
        shown = now_shown(task.relay, task.controls) if task else shown_by(folder)
        progress = shown["progress"] if shown else None
        found.append(
            {"key": folder.name, "kind": "run", "title": task.title if task else folder.name}
            | {
                "asks": bool(shown and shown["question"]),
                "step": progress["step"] if progress else None,
                "steps": progress["steps"] if progress else None,
            }
        )
    return found


def recent_runs(lab: Lab, wanted: str, say: Translator) -> list[Json]:
    """Gives the newest runs whose id, item or certificate holds this text."""
    where = "problem IS NULL AND instr(lower(name || serial || line), lower(?))"  # no message
    names = [name for (name,) in select(lab.runs, "name", where, [json.dumps(wanted.strip())[1:-1]])][-_PAGE:]
    rows = select(lab.runs, "name, summary", f"name IN ({', '.join('?' * len(names))})", names)  # no message
    keys, titles = ("item", "status", "simulated", "verdict", "number", "started"), methods(say)
    return [
        {"run": name, "title": titles.get(summary["procedure"], summary["procedure"])}
        | {key: summary[key] for key in keys}
        for name, text in reversed(rows)
        if (summary := json.loads(text))
    ]


def rigs_of(lab: Lab, checks: dict[str, RigCheck], say: Translator) -> list[Json]:
    found: list[Json] = []
    for path in lab.files_of("rig"):
        rig: dict[str, object] = {"id": path.stem, "name": path.stem, "simulated": False, "check": None}
        with suppress(InputError):
            file = read_rig(path)
            rig |= {"name": file.settings.name or path.stem, "simulated": file.simulated}
        if check := checks.get(path.stem):
            rig["check"] = {**check, "problems": [say(problem) for problem in check["problems"]]}
        found.append(rig)
    return found


def rig_checked(desk: Desk, name: str) -> RigCheck:
    state: RigState = "answers"
    problems: list[str] = []
    try:
        with desk.opening:
            instruments = list(check_rig(str(rig_path(desk.lab, name)), desk.lab))
        problems = [
            combined("{role}: {problem}", role=named("role", each["role"]), problem=each["error"])
            for each in instruments
            if not each["ok"]
        ]
        if all(each["driver"] == "manual" for each in instruments):
            state = "by hand"  # no message
    except RigBusy:
        state = "in use"  # no message
    except MetrolabError as error:
        problems = [str(error)]
    return {
        "state": "fault" if problems else state,
        "problems": problems,
        "time": datetime.now(UTC).isoformat(),
    }


def rig_path(lab: Lab, name: str) -> Path:
    """Gives the file of a rig, but only of one of the lab's own."""
    if found := [path for path in lab.files_of("rig") if path.stem == name]:
        return found[0]
    raise InputError(Message("web.no_such_rig", "the lab has no rig '{name}'.", name=name))


def queue_of(desk: Desk, say: Translator) -> Json:
    queue, night = (
        Queue(desk.lab),
        next((task for task in reversed(desk.tasks) if task.kind == "queue"), None),
    )
    notes = [each["text"] for each in night.relay.shown()["messages"] if each["warning"]] if night else []
    notes += [str(night.problem)] if night and night.problem else []
    try:
        entries = queue.entries()
    except StorageError as error:
        entries, notes = [], [str(error)]
    results = [outcome.result for outcome in night.outcomes] if night else []
    return {
        "running": bool(entries) and is_running(queue),
        "notes": [say(note) for note in notes],
        "morning": [
            {
                key: value
                for key, value in result.items()
                if key in ("run", "item", "status", "verdict", "simulated")
            }
            | {"reason": result["reason"] and say(result["reason"])}
            for result in results
        ],
        "entries": [
            {"number": entry.number, "title": entry.title, "run": entry.run, "state": entry.state}
            | {"item": entry.item, "repeat": entry.repeat}
            | {"start": entry.start and entry.start.isoformat(), "end": end.isoformat(timespec="minutes")}
            for entry, end in zip(entries, expected_ends(entries), strict=True)
        ],
    }


def standards_due(lab: Lab, say: Translator) -> list[Json]:
    return [
        {
            key: value
            for key, value in each.items()
            if key in ("id", "name", "valid_until", "days_left", "state")
        }
        | {"problem": each["problem"] and say(each["problem"])}
        for each in standards_of(lab)
        if each["state"] in ("due", "overdue", "unreadable")
    ]
