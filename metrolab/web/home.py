"""The lab at a glance."""

import json
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from metrolab import plugins
from metrolab.calibrating.watching import now_shown, shown_by
from metrolab.errors import InputError, MetrolabError, StorageError
from metrolab.index.runs import select
from metrolab.instruments.locks import RigBusy
from metrolab.lab.folder import Lab
from metrolab.lab.rigfile import read_rig
from metrolab.procedure import load_procedure
from metrolab.queue.adding import expected_ends
from metrolab.queue.night import is_running
from metrolab.queue.store import Queue
from metrolab.register.store import standards_of
from metrolab.report.wording import spoken_name
from metrolab.rigs.check import check_rig
from metrolab.web.live import Say
from metrolab.web.tasks import Desk

_PAGE = 12


def methods(say: Say) -> dict[str, str]:
    return {name: say(load_procedure(name).title) for name in plugins.installed("procedure")}


def under_way(desk: Desk, say: Say) -> list[dict[str, Any]]:
    found = [
        {"key": task.key, "kind": task.kind, "title": task.title, "asks": task.operator.question is not None}
        for task in desk.going()
        if task.run is None
    ]
    for folder in desk.runs_under_way():
        task = next((task for task in desk.going() if task.run == folder.name), None)
        shown = now_shown(task.relay, task.controls) if task else shown_by(folder) or {}
        progress = shown.get("progress") or {}
        found.append(
            {"key": folder.name, "kind": "run", "title": task.title if task else folder.name}
            | {
                "asks": bool(shown.get("question")),
                "step": progress.get("step"),
                "steps": progress.get("steps"),
            }
        )
    return found


def recent_runs(lab: Lab, wanted: str, say: Say) -> list[dict[str, Any]]:
    """The newest whose id, item or certificate holds this text."""
    where = "problem IS NULL AND instr(lower(name || serial || line), lower(?))"
    names = [name for (name,) in select(lab.runs, "name", where, [json.dumps(wanted.strip())[1:-1]])][-_PAGE:]
    rows = select(lab.runs, "name, summary", f"name IN ({', '.join('?' * len(names))})", names)
    keys, titles = ("item", "status", "simulated", "verdict", "number", "started"), methods(say)
    return [
        {"run": name, "title": titles.get(summary["procedure"], summary["procedure"])}
        | {key: summary[key] for key in keys}
        for name, text in reversed(rows)
        if (summary := json.loads(text))
    ]


def rigs_of(lab: Lab, checks: dict[str, Any], say: Say) -> list[dict[str, Any]]:
    found = []
    for path in lab.files_of("rig"):
        rig: dict[str, Any] = {"id": path.stem, "name": path.stem, "simulated": False, "check": None}
        with suppress(InputError):
            file = read_rig(path)
            rig |= {"name": file.settings.name or path.stem, "simulated": file.simulated}
        if check := checks.get(path.stem):
            rig["check"] = check | {
                "problems": [
                    f"{say(spoken_name(role))}: {say(text)}" if role else say(text)
                    for role, text in check["problems"]
                ]
            }
        found.append(rig)
    return found


def rig_checked(desk: Desk, name: str) -> dict[str, Any]:
    state, problems = "answers", []
    try:
        with desk.opening:
            instruments = list(check_rig(str(rig_path(desk.lab, name)), desk.lab))
        problems = [(each["role"], each["error"]) for each in instruments if not each["ok"]]
        if all(each["driver"] == "manual" for each in instruments):
            state = "by hand"
    except RigBusy:
        state = "in use"
    except MetrolabError as error:
        problems = [("", str(error))]
    return {
        "state": "fault" if problems else state,
        "problems": problems,
        "time": datetime.now(UTC).isoformat(),
    }


def rig_path(lab: Lab, name: str) -> Path:
    """Only one of the lab's own."""
    if found := [path for path in lab.files_of("rig") if path.stem == name]:
        return found[0]
    raise InputError(f"the lab has no rig '{name}'.")


def queue_of(desk: Desk, say: Say) -> dict[str, Any]:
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
    return {
        "running": bool(entries) and is_running(queue),
        "notes": [say(note) for note in notes],
        "morning": [
            {key: result[key] for key in ("run", "item", "status", "verdict", "simulated")}
            | {"reason": result["reason"] and say(result["reason"])}
            for result in (night.outcomes if night else [])
        ],
        "entries": [
            {"number": entry.number, "title": entry.title, "run": entry.run, "state": entry.state}
            | {"item": entry.item, "repeat": entry.repeat}
            | {"start": entry.start and entry.start.isoformat(), "end": end.isoformat(timespec="minutes")}
            for entry, end in zip(entries, expected_ends(entries), strict=True)
        ],
    }


def standards_due(lab: Lab) -> list[dict[str, Any]]:
    keys = ("id", "name", "valid_until", "days_left", "state", "problem")
    return [
        {key: each[key] for key in keys}
        for each in standards_of(lab)
        if each["state"] in ("due", "overdue", "unreadable")
    ]
