"""A run as it now stands, for one open page: from its journal, and from its dialogue."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from metrolab.calibrating.watching import now_shown, shown_by
from metrolab.errors import StorageError
from metrolab.files import room
from metrolab.language import as_a
from metrolab.record.replay import Follower, Reading, process_is_alive
from metrolab.report.readings import shown_values
from metrolab.report.wording import spoken_name
from metrolab.results.evaluation import job_of
from metrolab.units.quantities import dms, symbol
from metrolab.web.operator import Question
from metrolab.web.tasks import Task

Say = Callable[[str], str]

_LAST_READINGS = 6
_ALIVE_EVERY_S = 1.0
# Questions that are shown with the instruction that leads to them.
_AFTER_AN_INSTRUCTION = ("read", "file", "sound")
# Columns that hold a word of the program's, not a number or a name.
_WORDS = ("direction", "side", "moved", "phase", "fault")
_NOTHING_SHOWN: dict[str, Any] = {
    "progress": None,
    "instruction": None,
    "question": None,
    "messages": [],
    "values": {},
    "stopping": False,
}


def _cell(name: str, text: str, say: Say) -> str:
    if text in ("True", "False"):
        return as_a("choice", "Yes" if text == "True" else "No", say)
    if name == "during":
        return say(spoken_name(text))
    return as_a(name, text.replace("_", " "), say) if name in _WORDS else text


def reading_shown(number: int, reading: Reading, say: Say) -> dict[str, Any]:
    return {
        "number": number,
        "time": reading.time.isoformat(),
        "part": say(spoken_name(reading.part)),
        "values": [
            [as_a("column", spoken_name(name), say), _cell(name, text, say)]
            for name, text in shown_values(reading.row).items()
            if name != "file"
        ],
        "files": reading.files or ([reading.row["file"]] if "file" in reading.row else []),
        "superseded": reading.superseded and say(reading.superseded),
    }


def _value(role: str, value: Any, say: Say) -> dict[str, Any]:
    shown = {"role": role, "title": say(spoken_name(role))}
    if value is None:
        return shown | {"text": say("No signal")}
    if role == "autocollimator":
        return shown | {
            "text": "   ".join(f"{each:+.2f}″" for each in value if each is not None),
            "tilt": value,
        }
    if isinstance(value, list):
        lines = [f"{axis}  {mm:.4f}" for axis, mm in zip("XYZ", value, strict=False)]
        return shown | {"title": f"{shown['title']} (mm)", "text": "\n".join(lines)}
    return shown | {"text": f"{value:g} mm²" if role == "planimeter" else dms(value, 1)}


def _question(question: Question, may_go_back: bool, say: Say) -> dict[str, Any]:
    prompt = question.prompt
    return {
        "id": question.id,
        "topic": prompt.topic,
        "kind": prompt.kind,
        "text": say(prompt.text),
        "unit": "" if prompt.unit in (None, "deg") else symbol(prompt.unit or "").strip(),
        "default": prompt.default,
        "typed": prompt.topic in _AFTER_AN_INSTRUCTION,
        "complaint": question.complaint and say(question.complaint),
        "may_go_back": may_go_back,
    }


class LiveView:
    def __init__(self, runs: Path, run: str | None, task: Task | None, say: Say) -> None:
        self._runs, self._run, self._task, self._say = runs, run, task, say
        self._follower: Follower | None = None
        self._shown, self._alive, self._asked_at = _NOTHING_SHOWN, True, -_ALIVE_EVERY_S

    def _follow(self) -> None:
        """A journal that is just being opened or closed is read the next time."""
        self._run = self._task.run if self._task else self._run
        with suppress(StorageError):
            if self._follower is not None:
                self._follower.catch_up()
            elif self._run is not None:
                self._follower = Follower(self._runs / self._run)
                self._procedure, self._job = job_of(self._follower.record)

    def _is_going(self) -> bool:
        if self._task is not None:
            self._shown = now_shown(self._task.relay, self._task.controls)
            self._task.operator.watched_at = time.monotonic()
            return not self._task.ended.is_set()
        assert self._run is not None
        if time.monotonic() - self._asked_at > _ALIVE_EVERY_S:
            self._alive, self._asked_at = process_is_alive(self._runs / self._run), time.monotonic()
        self._shown = shown_by(self._runs / self._run) or self._shown
        return self._alive

    def state(self) -> dict[str, Any]:
        going, say = self._is_going(), self._say
        self._follow()
        shown, progress = self._shown, self._shown["progress"]
        if progress is not None:
            progress = progress | {key: say(progress[key]) for key in ("stage", "title")}
            progress |= {key: [say(title) for title in progress[key]] for key in ("behind", "ahead")}
        return {
            "run": self._run if self._follower else None,
            "going": going,
            "stopping": shown["stopping"],
            "progress": progress,
            "instruction": shown["instruction"] and say(shown["instruction"]),
            "asked_elsewhere": self._task is None and shown["question"] and say(shown["question"]),
            "messages": [
                each | {"text": say(each["text"])}
                for each in shown["messages"]
                if not each["text"].startswith("Not taken: ")
            ],
            "values": [_value(role, value, say) for role, value in shown["values"].items()],
            "own": self._task and self._own(self._task),
            "record": self._follower and self._recorded(self._follower),
        }

    def _own(self, task: Task) -> dict[str, Any]:
        controls, question, rig = task.controls, task.operator.question, task.operator.rig
        picture = task.relay.seen().get("camera")
        prompt = (
            question.prompt
            if question and question.prompt.topic not in _AFTER_AN_INSTRUCTION
            else task.relay.instruction
        )
        return {
            "kind": task.kind,
            "title": task.title,
            "question": question
            and _question(question, rig is not None and rig.dialogue.may_go_back, self._say),
            "drawing": prompt and self._follower and self._procedure.drawing(self._job, prompt),
            "picture": picture and picture[1] is not None and picture[0],
            "pausing": controls.pausing,
            "paused": controls.paused,
            "may_retake": controls.in_block,
            "may_retake_last": controls.in_block and (controls.paused or question is not None),
            "problem": task.problem and self._say(str(task.problem)),
        }

    def _recorded(self, follower: Follower) -> dict[str, Any]:
        record, say = follower.record, self._say
        last: list[dict[str, Any]] = []
        for number in range(len(record.readings), 0, -1):
            if record.readings[number - 1].part != room.PART:
                last.append(reading_shown(number, record.readings[number - 1], say))
                if len(last) == _LAST_READINGS:
                    break
        now = (self._shown["progress"] or {}).get("part")
        parts = record.start["measured"]
        # The checks that a procedure makes before its first part belong to the set-up.
        at = parts.index(now) + 1 if now in parts else 0
        return {
            "title": say(self._procedure.title),
            "item": record.job["item"],
            "simulated": record.job["simulated"],
            "outline": [
                {
                    "title": say(title),
                    "state": "done" if index < at else "current" if index == at else "to do",
                }
                for index, title in enumerate(["Set-up", *map(spoken_name, parts)])
            ],
            "readings": last,
            # Changes whenever the curve does.
            "curve": f"{follower.replay.part} {follower.replay.block} {len(follower.replay.open_block)}",
            "room": self._room(record.tables.get(room.PART, [])),
        }

    def _room(self, log: list[Reading]) -> dict[str, Any] | None:
        if not log:
            return None
        reading, limits = room.RoomReading.model_validate(log[-1].row), self._procedure.room_limits(self._job)
        return {
            "temperature": reading.temperature,
            "humidity": reading.humidity,
            "time": reading.time.isoformat(),
            "within_k": limits and limits.within_k,
            "ok": limits and reading.phase != "paused" and limits.problem([reading.temperature]) is None,
        }
