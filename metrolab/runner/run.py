"""What a procedure is handed to acquire with. Storing, waiting, retaking and stopping happen here.

After a break the procedure is called again from its start. Steps and blocks that are in the record then
give what they gave before, and do no work.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import Any, Generic, TypeVar, cast

from metrolab.analysis.conditions import RoomLimits
from metrolab.dialogue.controls import Retake
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import InputError, Stopped
from metrolab.files import room
from metrolab.files.tables.rows import Row
from metrolab.instruments.rig import Rig
from metrolab.lab.job import AnyJob
from metrolab.messages import Message, plain, upper_first
from metrolab.record import entries
from metrolab.record.record import Past, Reading, Record
from metrolab.record.recorder import Recorder
from metrolab.record.reducer import reason_by
from metrolab.record.result import OpenData
from metrolab.runner.block import Attempt, Block
from metrolab.runner.progress import StepCounter
from metrolab.runner.room import RoomWatch
from metrolab.runner.sampling import Channel, means, steady_samples, typed_sample
from metrolab.runner.waiting import SET_UP, RoomLeft, Waiting, span

JobT = TypeVar("JobT", bound=AnyJob)
R = TypeVar("R", bound=Row)
T = TypeVar("T")

_MOST_PAUSES = 10
PARKED = "parked"
STATED = Message("run.inspected_beforehand", "Inspected beforehand; no finding was stated")
"""An item's condition under `--yes`, which says that the inspection is done but not what it found."""


@dataclass(frozen=True)
class Course(Generic[JobT]):
    """What a run is to do."""

    job: JobT
    parts: list[str]
    steps: int
    row_types: Mapping[str, type[Row]]
    imported: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    room_limits: RoomLimits | None = None
    # On the monotonic count.
    deadline: float | None = None


@dataclass(frozen=True)
class AfterBreak:
    record: Record
    # The roles whose zero may have changed.
    in_doubt: frozenset[str]
    # Its process lived on, so nobody has had a reason to touch the set-up.
    unbroken_watch: bool = False


class Run(Generic[JobT]):
    """What a procedure's `set_up` and `acquire` work with.

    `job` is the job, and `parts` are the parts that are to be measured. `instruments` has each instrument by its role,
    `tables` the rows so far by part, `dialogue` the operator, and `clock` the time, which may be simulated.
    `after_break` is set if the run was interrupted, and is now going on.
    """

    def __init__(
        self, course: Course[JobT], rig: Rig, recorder: Recorder, after: AfterBreak | None = None
    ) -> None:
        self.job, self.parts = course.job, course.parts
        # The rows of every part that has been read or measured so far.
        self.tables: dict[str, list[Any]] = {part: list(rows) for part, rows in course.imported.items()}
        self.instruments, self.dialogue, self.clock = rig.instruments, rig.dialogue, rig.clock
        self.after_break = after
        self.park: Callable[[], None] | None = None
        self._rig, self._recorder, self._row_types = rig, recorder, course.row_types
        self._past = after.record.past if after else Past()
        self._counter = StepCounter(course.steps, rig.dialogue.operator)
        limits = course.room_limits if self.job.settings.room_limits == "wait" else None
        earlier = self._rows(after.record.tables.get(room.ROOM, [])) if after else []
        self._room = RoomWatch(self.instruments.get("environment"), limits, rig.clock, recorder, earlier)
        self._waiting = Waiting(rig, self._room, self._counter, recorder, course.deadline)
        self._part = ""
        self._blocks_asked_for: set[tuple[str, str]] = set()

    def step(self, key: str, stage: str, title: str, work: Callable[[], T]) -> T:
        """Does a step that gives no reading, such as mounting the item, unless it is in the record already.

        `key` names it for good, and `stage` and `title` are shown. What `work` returns must be plain JSON data.
        """
        if key not in self._past.steps:
            self._counter.show(stage, title)
            self.dialogue.begin_step(key)
            value = work()
            self.dialogue.begin_step("")
            self._recorder.append(entries.StepDone(key, value, self._bench_state()))
            self._past.steps[key] = value
        self._counter.done += 1
        return cast(T, self._past.steps[key])

    def parks_by(self, park: Callable[[], None]) -> None:
        """Says how to bring the axes back to where the next run expects them. Call it before they leave."""
        self.park = park
        self.memo(PARKED, False)

    def has_done(self, step: str) -> bool:
        """Tells whether the step with this key is in the record."""
        return step in self._past.steps

    @contextmanager
    def part(self, name: str) -> Iterator[None]:
        """The blocks inside make up this part's table, which counts once they are all done."""
        self._part, self._room.part, self.tables[name] = name, name, []
        self._counter.part = name
        yield
        self._recorder.append(entries.PartDone(name))

    def stored(self, part: str) -> list[Any]:
        """Gives the rows of a part's blocks that were finished before a break."""
        return [
            row
            for key, readings in self._past.blocks.items()
            if key[0] == part
            for row in self._rows(readings)
        ]

    def measure(self, block: Block[R]) -> list[R]:
        """Measures a block, and again if it comes out void, up to `settings.retakes` times."""
        self._require_own_keys(block)
        first_step = self._counter.done
        if (self._part, block.key) in self._past.blocks:
            rows = self._rows(self._past.blocks[self._part, block.key])
        else:
            rows = self._measure(block, first_step)
        self._counter.done = first_step + len(block.steps)
        self.tables[self._part] += rows
        return rows

    def _require_own_keys(self, block: Block[R]) -> None:
        """The record keeps readings by these keys, so of two with the same, one would be lost unseen."""
        if not self._part:
            raise RuntimeError("a block must be measured within `with run.part(name):`")
        if (self._part, block.key) in self._blocks_asked_for:
            raise RuntimeError(
                f"two blocks of the part '{self._part}' have the key '{block.key}'; each needs its own"
            )
        if len({step.key for step in block.steps}) < len(block.steps):
            raise RuntimeError(f"two steps of the block '{block.key}' have one key; each needs its own")
        self._blocks_asked_for.add((self._part, block.key))

    def _measure(self, block: Block[R], first_step: int) -> list[R]:
        settings, voids, pauses = self.job.settings, 0, 0
        while True:
            self._counter.done = first_step
            self._await_the_room()
            kept = self._still_holding(block)
            self._recorder.append(entries.BlockStarted(self._part, block.key, len(kept)))
            try:
                attempt = Attempt(
                    block, settings, self._rig, self._recorder, self._counter, self._waiting.before_step
                )
                rows = attempt.measure(kept)
                # The room may have left its limits since its last reading.
                self._waiting.require_room(now=self._room.is_strict)
            except Retake as retake:
                reason = reason_by(str(retake), retake.by)
            except RoomLeft as problem:
                reason, pauses = str(problem), pauses + 1
            else:
                try:
                    block.check(rows)
                except InputError as refusal:
                    reason, voids = str(refusal), voids + 1
                else:
                    self._recorder.append(entries.BlockDone())
                    return rows
            self._recorder.append(entries.BlockSuperseded(reason))
            if voids > settings.retakes or pauses > _MOST_PAUSES:
                raise Stopped(
                    Message(
                        "block.void_too_often",
                        "{title} was void in {attempts} of {attempts} attempts: {reason}",
                        title=block.title,
                        attempts=voids + pauses,
                        reason=reason,
                    )
                )
            self.incident(
                "retake",
                Message(
                    "block.void",
                    "{title} is void, and is measured again: {reason}",
                    title=block.title,
                    reason=reason,
                ),
            )
            self._await_the_room()
            block.before_retake()

    def _still_holding(self, block: Block[R]) -> list[list[R]]:
        readings = sorted(
            self._past.cut_short.pop((self._part, block.key), []), key=lambda reading: reading.place
        )
        places = enumerate(groupby(readings, key=lambda reading: reading.place))
        # A gap is a reading that was being corrected.
        steps = [self._rows(list(group)) for index, (place, group) in places if place == index]
        if not steps:
            return []
        kept = steps[: block.still_holds(steps)]
        self.incident(
            "retake",
            Message(
                "block.kept_after_break",
                "{title}: {kept} of the {total} readings from before the break are kept.",
                title=block.title,
                kept=len(kept),
                total=len(steps),
            ),
        )
        return kept

    def _await_the_room(self) -> None:
        if problem := self._room.look("measuring"):
            self.incident("pause", Message("run.paused", "Paused: {cause}.", cause=problem))
            waited = self._waiting.for_the_room(self.job.settings.room_wait)
            self.incident(
                "continued",
                Message(
                    "room.back_within_limits",
                    "The room is within its limits again, after {waited}.",
                    waited=span(waited),
                ),
            )

    def set_aside(self, parts: Sequence[str], reason: str, steps: Sequence[str] = ()) -> None:
        """Has these parts and steps done again after a break. Their readings are kept, but no longer count."""
        self._recorder.append(entries.SetAside(parts, steps, reason))
        self._past.forget(parts, steps)
        self._blocks_asked_for = {key for key in self._blocks_asked_for if key[0] not in parts}

    def memo(self, key: str, value: object) -> None:
        """Notes what will be needed after a break, such as where an axis is going."""
        self._recorder.append(entries.Memo(key, value, self._bench_state()))
        self._past.memos[key] = value

    def recall(self, key: str) -> Any:
        """Gives what `memo` last noted under this key, or None."""
        return self._past.memos.get(key)

    def glance(self, channel: Channel) -> float:
        """Takes a reading to steer by, which is no part of any result."""
        self.clock.sleep(self.job.settings.settle)
        if channel.instrument.identity.by_hand:
            samples = typed_sample(channel, self.dialogue)
        else:
            samples = steady_samples([channel], self.job.settings.samples, self._rig.watch)
        return means([channel], samples)[channel.name]

    def confirm(self, key: str, title: str, text: str) -> None:
        """Asks the operator to do one step of the set-up. With `--yes`, it is stated to be done already."""
        self.step(
            key,
            SET_UP,
            title,
            lambda: self.dialogue.confirm(Prompt(key, text, beforehand="")),
        )

    def stand_clear(self, what: str) -> None:
        """Says `what` is about to move, and waits until the operator is clear of it."""
        if self.after_break is None or not self.after_break.unbroken_watch:
            self.dialogue.confirm(
                Prompt("clear", Message("run.stand_clear", "{what} Stand clear.", what=what), beforehand="")
            )

    def inspect(self, item: str, sound: str) -> None:
        """Is one step, which records the item's condition, unless the job has. `sound` is what should be so."""

        def ask() -> None:
            if self.job.item.condition is None:
                text = Message(
                    "run.inspect",
                    "Inspect the {item}: {sound}.\nPress Enter if so, or type what you found.",
                    item=item,
                    sound=sound,
                )
                found = self.dialogue.ask(
                    Prompt("inspection", text, "text", default="", beforehand=STATED), str
                )
                self.detail(
                    "item",
                    "condition",
                    upper_first(sound) if found.lower() in ("", "y", "yes", "ok") else found,
                )

        self.step(
            "inspection",
            SET_UP,
            Message("run.inspection", "inspect the {item}", item=item),
            ask,
        )

    def soak(
        self,
        key: str,
        question: str,
        minutes: float,
        since: datetime | None = None,
        *,
        title: str | None = None,
    ) -> None:
        """Is one step, which waits until `minutes` have passed `since` a moment.

        If that moment is not known, the `question` asks how long it has been. `key` names the step for good,
        and is shown unless there is a `title`.
        """
        title, key = title or key, plain(key)

        def passed_s() -> float:
            if since is not None:
                return max((self.clock.now() - since).total_seconds(), 0)
            prompt = Prompt("soak", question, beforehand=f"{minutes:g} min")  # no message
            stated = self.dialogue.quantity(prompt, "min", (0, 10**6))
            answers = self.dialogue.answers
            return 60 * stated + (
                max((self.clock.now() - answers.given).total_seconds(), 0) if answers else 0
            )

        def wait() -> None:
            # A break does not count: nobody knows how long it was, if the PC's clock may have changed.
            left = (
                60 * minutes - passed_s()
                if self.recall(key) is None or since is not None
                else self.recall(key)
            )
            for still in self._waiting.soak(title, left) if left > 0 else ():
                self.memo(key, still)

        self.step(key, SET_UP, title, wait)

    def keep(self, name: str, content: bytes) -> str:
        """Stores a picture or map in the run's folder, and returns the name that it got there."""
        return self._recorder.file(name, content).name

    def log(self, part: str, row: Row) -> None:
        """Stores a row of one of the procedure's `records` that belongs to no block."""
        self._recorder.append(entries.Logged(part, row.plain()))
        self.tables.setdefault(part, []).append(row)

    def detail(self, section: str, key: str, value: object) -> None:
        """Records something that the job left open, such as the item's condition."""
        self._recorder.append(entries.DetailFound(section, key, value))

    def deviation(self, text: str) -> None:
        """Records a departure from the method that the readings themselves do not show."""
        self._recorder.append(entries.Deviated(text))
        self.warn(text)

    def incident(self, kind: str, text: str, role: str | None = None) -> None:
        """Records something that happened during the run, and shows it as a warning."""
        self._recorder.append(entries.Incident(kind, text, role))
        self.warn(text)

    def warn(self, text: str) -> None:
        """Shows a warning to the operator. It is not recorded."""
        self.dialogue.operator.tell(text, warning=True)

    def finish(self) -> None:
        """Takes the last reading of the room. The core calls it after `acquire`, so a procedure need not."""
        # A room that is held to limits was read at the end of the last block.
        self._room.look("measuring", now=not self._room.is_strict)

    def _rows(self, readings: Sequence[Reading]) -> list[Any]:
        return [self._row_types[reading.part].model_validate(reading.row) for reading in readings]

    def _bench_state(self) -> OpenData:
        return self._rig.bench.state() if self._rig.bench else {}
