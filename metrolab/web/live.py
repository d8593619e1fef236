"""A run as it now stands, for one open page: from its journal, and from its dialogue."""

import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal, get_origin

from metrolab.calibrating.watching import Shown, ShownValue, now_shown, shown_by
from metrolab.dialogue.relay import ShownProgress
from metrolab.errors import StorageError
from metrolab.files import room
from metrolab.files.schema import nested_types
from metrolab.files.tables.rows import Row
from metrolab.messages import Message, lower_first, named, verbatim
from metrolab.messages.translating import Translator, from_format_1
from metrolab.record.record import Reading
from metrolab.record.replay import Follower, process_is_alive
from metrolab.report.readings import shown_values
from metrolab.results.evaluation import job_of
from metrolab.units.quantities import symbol
from metrolab.web.forms import NO, YES
from metrolab.web.operator import Question
from metrolab.web.replies import Json
from metrolab.web.tasks import Task

_LAST_READINGS = 6
_ALIVE_EVERY_S = 1.0
# Questions that are shown with the instruction that leads to them.
_AFTER_AN_INSTRUCTION = ("read", "file", "sound")


_NOTHING_SHOWN: Shown = {
    "progress": None,
    "instruction": None,
    "question": None,
    "messages": [],
    "values": {},
    "stopping": False,
}


def _holds_choices(row_type: type[Row], column: str) -> bool:
    field = row_type.model_fields.get(column)
    return field is not None and any(get_origin(kind) is Literal for kind in nested_types(field.annotation))


def _cell(row_type: type[Row], column: str, stored: object, text: str) -> str:
    """Gives a message for a cell that holds a word of the program's. Numbers and typed text stay as they are."""
    if isinstance(stored, bool):
        return YES if stored else NO
    if row_type is room.RoomReading and column == "during":
        return named("part", text)
    if isinstance(stored, str) and _holds_choices(row_type, column):
        return lower_first(named("choice", stored))
    if isinstance(text, Message):
        return text
    # Format 1 kept a procedure's own sentences as plain English. Its frozen list has them under the column's name.
    return from_format_1(text, column) if text[:1].isalpha() else verbatim(text)


def reading_shown(number: int, reading: Reading, row_types: Mapping[str, type[Row]], say: Translator) -> Json:
    """Gives one reading as the pages list it. `row_types` are those of its procedure, by part."""
    row_type = row_types.get(reading.part, Row)
    return {
        "number": number,
        "time": reading.time.isoformat(),
        "part": say(named("part", reading.part)),
        "values": [
            [say(named("column", name)), say(_cell(row_type, name, reading.row[name], text))]
            for name, text in shown_values(reading.row).items()
            if name != "file"
        ],
        "files": reading.files or ([reading.row["file"]] if "file" in reading.row else []),
        "superseded": reading.superseded and say(reading.superseded),
    }


def _value(role: str, value: ShownValue | None, say: Translator) -> Json:
    title = say(named("role", role))
    shown: dict[str, object] = {"role": role, "title": title}
    if value is None:
        return shown | {"text": say(Message("web.no_signal", "No signal"))}
    if value["unit"] is not None:
        shown["title"] = f"{title} ({value['unit']})"
    if value["tilt"] is not None:
        shown["tilt"] = value["tilt"]
    return shown | {"text": say(value["text"])}


def _question(question: Question, may_go_back: bool, say: Translator) -> Json:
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


def _progress(progress: ShownProgress, say: Translator) -> Json:
    return {
        **progress,
        "stage": say(progress["stage"]),
        "title": say(progress["title"]),
        "behind": [say(title) for title in progress["behind"]],
        "ahead": [say(title) for title in progress["ahead"]],
    }


class LiveView:
    """Follows one run for one page. It has a task only if this server carries the run out."""

    def __init__(self, runs: Path, run: str | None, task: Task | None, say: Translator) -> None:
        self._runs, self._run, self._task, self._say = runs, run, task, say
        self._follower: Follower | None = None
        self._shown, self._alive, self._asked_at = _NOTHING_SHOWN, True, -_ALIVE_EVERY_S

    def _follow(self) -> None:
        """Reads what is new in the journal. One that is just being opened or closed is read the next time."""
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

    def state(self) -> Json:
        going, say = self._is_going(), self._say
        self._follow()
        shown = self._shown
        return {
            "run": self._run if self._follower else None,
            "going": going,
            "stopping": shown["stopping"],
            "progress": shown["progress"] and _progress(shown["progress"], say),
            "instruction": shown["instruction"] and say(shown["instruction"]),
            "asked_elsewhere": self._task is None and shown["question"] and say(shown["question"]),
            "messages": [{**each, "text": say(each["text"])} for each in shown["messages"]],
            "values": [_value(role, value, say) for role, value in shown["values"].items()],
            "own": self._task and self._own(self._task),
            "record": self._follower and self._recorded(self._follower),
        }

    def _own(self, task: Task) -> Json:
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

    def _recorded(self, follower: Follower) -> Json:
        record, row_types, say = follower.record, self._procedure.row_types(), self._say
        last: list[Json] = []
        for number in range(len(record.readings), 0, -1):
            if record.readings[number - 1].part != room.ROOM:
                last.append(reading_shown(number, record.readings[number - 1], row_types, say))
                if len(last) == _LAST_READINGS:
                    break
        now = progress["part"] if (progress := self._shown["progress"]) else None
        parts = record.start.measured
        # The checks that a procedure makes before its first part belong to the set-up.
        at = parts.index(now) + 1 if now in parts else 0
        return {
            "title": say(self._procedure.title),
            "item": record.job["item"],
            "simulated": record.job["simulated"],
            "outline": [
                {
                    "title": say(title),
                    "state": "done" if index < at else "current" if index == at else "to do",  # no message
                }
                for index, title in enumerate(
                    [Message("web.set_up", "Set-up"), *(named("part", part) for part in parts)]
                )
            ],
            "readings": last,
            # Changes whenever the curve does.
            "curve": f"{record.block[0]} {record.block[1]} {len(record.open_block)}",
            "room": self._room(record.tables.get(room.ROOM, [])),
        }

    def _room(self, log: list[Reading]) -> Json | None:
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
