"""Blocks: readings that hold only together, such as one turn that shares a zero."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from metrolab.dialogue.controls import Retake
from metrolab.dialogue.dialogue import GoBack
from metrolab.dialogue.prompts import Prompt
from metrolab.files.tables.rows import Row
from metrolab.instruments.rig import Rig
from metrolab.lab.job import Settings
from metrolab.messages import Message, combined, joined
from metrolab.record.entries import ReadingSuperseded, ReadingTaken
from metrolab.record.recorder import Recorder
from metrolab.runner.progress import StepCounter
from metrolab.runner.sampling import Channel, Samples, means, steady_samples, typed_sample

R = TypeVar("R", bound=Row)


@dataclass(frozen=True)
class Step(Generic[R]):
    """One reading of a block. The run calls `move`, lets the rig settle, and samples the `channels`.

    `row` is then given their means by name, and makes the row. `key` names the step for good, and `title` is shown.
    """

    key: str
    title: str
    move: Callable[[], None]
    channels: Sequence[Channel]
    row: Callable[[dict[str, float]], R]


@dataclass(frozen=True)
class Captured(Generic[R]):
    """What a `Capture` gives: its `row`, and any `further` rows that come from the same picture.

    `samples` are the raw values by name, and `files` the pictures or maps as `Run.keep` has named them.
    """

    row: R
    samples: Mapping[str, Sequence[float]] = field(default_factory=dict)
    files: Sequence[str] = ()
    further: Sequence[R] = ()


@dataclass(frozen=True)
class Capture(Generic[R]):
    """One reading that is not a mean of steady samples, such as a picture or a traced area.

    `take` does all of the work. `key` names the step for good, and `title` is shown.
    """

    key: str
    title: str
    take: Callable[[], Captured[R]]


@dataclass(frozen=True)
class Impossible:
    """What a block's `doubt` returns if the reading cannot be right. It is then taken again without asking."""

    reason: str


@dataclass(frozen=True)
class Block(Generic[R]):
    """Readings that hold only together, for `Run.measure`. `title` is shown.

    `key` names it for good, and must differ from that of every other block of its part.
    `check` is given all of its rows, and raises InputError if they cannot be used. The block is then measured again.
    """

    key: str
    title: str
    steps: Sequence[Step[R] | Capture[R]]
    check: Callable[[list[R]], object]
    # What is odd about the last of the rows so far, if anything. Asked only of typed readings.
    doubt: Callable[[list[R]], str | Impossible | None] | None = None
    # Asked also of readings that came by cable, since a hand did the measuring.
    handmade: bool = False
    # Puts the set-up right after a void attempt.
    before_retake: Callable[[], None] = lambda: None
    # After a break: from the rows of each finished step, how many of those steps still hold.
    still_holds: Callable[[list[list[R]]], int] = lambda steps: 0


@dataclass
class _Taken(Generic[R]):
    rows: list[R]
    # From the connected instruments, so that a typed value can be corrected without moving.
    sensed: Samples
    typed: list[str]


@dataclass
class Attempt(Generic[R]):
    """One pass through a block, with the operator's corrections."""

    block: Block[R]
    settings: Settings
    rig: Rig
    recorder: Recorder
    counter: StepCounter
    # Raises if the block cannot go on.
    before_step: Callable[[], None]
    _taken: list[_Taken[R]] = field(default_factory=list)

    def measure(self, kept: Sequence[list[R]] = ()) -> list[R]:
        first_step = self.counter.done
        self._taken = [_Taken(rows, {}, []) for rows in kept]
        with self.rig.controls.among_readings():
            while len(self._taken) < len(self.block.steps):
                self.counter.done = first_step + len(self._taken)
                try:
                    self.before_step()
                    self._next_step()
                    # One that was asked for during the last reading must not fall to the next block.
                    self.rig.controls.heed_retake()
                except Retake as retake:
                    if retake.whole:
                        raise
                    if self._taken:
                        self._take_back(
                            Message("block.taken_again", "taken again: {reason}", reason=retake), retake.by
                        )
        self._review()
        self.counter.done = first_step + len(self._taken)
        return self._rows()

    def _rows(self) -> list[R]:
        return [row for taken in self._taken for row in taken.rows]

    def _next_step(self) -> None:
        dialogue, clock = self.rig.dialogue, self.rig.clock
        place = len(self._taken)
        step = self.block.steps[place]
        ahead = tuple(each.title for each in self.block.steps[place + 1 : place + 4])
        self.counter.show(self.block.title, step.title, ahead=ahead)
        began = clock.monotonic()
        dialogue.typed.clear()
        dialogue.may_go_back = True
        try:
            self._taken.append(self._read(place, self._sense(step) if isinstance(step, Step) else {}))
        except GoBack:
            # With something typed for this step, "back" means that; otherwise, the step before.
            if not dialogue.typed and self._taken:
                self._take_back(
                    Message("block.taken_again_on_request", "taken again at the operator's request")
                )
            elif not dialogue.typed:
                dialogue.operator.tell(
                    Message("block.first_reading", "This is the first reading here."), warning=True
                )
            return
        finally:
            dialogue.may_go_back = False
        self.counter.took(clock.monotonic() - began)
        by_hand = self.block.handmade or self._taken[-1].typed
        doubt = self.block.doubt(self._rows()) if self.block.doubt and by_hand else None
        if doubt is None:
            return
        reason = doubt.reason if isinstance(doubt, Impossible) else doubt
        if isinstance(doubt, Impossible):
            dialogue.operator.tell(
                Message("block.take_again", "{doubt} Take it again.", doubt=reason), warning=True
            )
        if isinstance(doubt, Impossible) or not dialogue.keep(reason):
            self._take_back(Message("block.questioned", "questioned and taken again: {doubt}", doubt=reason))

    def _sense(self, step: Step[R]) -> Samples:
        step.move()
        connected = [channel for channel in step.channels if not channel.instrument.identity.by_hand]
        self.rig.clock.sleep(self.settings.settle)
        return steady_samples(connected, self.settings.samples, self.rig.watch) if connected else {}

    def _read(self, place: int, sensed: Samples) -> _Taken[R]:
        step, samples = self.block.steps[place], dict(sensed)
        self.rig.dialogue.typed.clear()
        if isinstance(step, Capture):
            captured = step.take()
        else:
            for channel in step.channels:
                if channel.instrument.identity.by_hand:
                    samples |= typed_sample(channel, self.rig.dialogue)
            captured = Captured(step.row(means(step.channels, samples)), samples)
        rows = [captured.row, *captured.further]
        self.rig.wire.require_saved()
        first, *further = (row.plain() for row in rows)
        self.recorder.append(ReadingTaken(step.key, place, first, captured.samples, further, captured.files))
        return _Taken(rows, sensed, list(self.rig.dialogue.typed))

    def _take_back(self, reason: str, by: str | None = None) -> None:
        self._taken.pop()
        self._supersede(len(self._taken), reason, by)

    def _supersede(self, place: int, reason: str, by: str | None = None) -> None:
        self.recorder.append(
            ReadingSuperseded(self.block.steps[place].key, reason, by or self.rig.dialogue.name)
        )

    def _review(self) -> None:
        """Lets the operator correct a slip of the finger before the block is judged."""
        while any(taken.typed for taken in self._taken):
            lines = [
                combined(
                    "{number:3}  {title}:  {typed}",
                    number=number,
                    title=step.title,
                    typed="   ".join(taken.typed),
                )
                for number, (step, taken) in enumerate(zip(self.block.steps, self._taken, strict=True), 1)
            ]
            text = joined(
                "\n",
                [
                    Message("block.you_typed", "You typed:"),
                    *lines,
                    Message("block.accept_or_correct", "Press Enter to accept, or type a number to correct."),
                ],
            )
            place = self.rig.dialogue.ask(Prompt("review", text, "text", default=""), self._place_named)
            if place is None:
                return
            self._supersede(place, Message("block.typed_again", "typed again at the operator's request"))
            self.counter.show(
                self.block.title,
                Message("block.correcting", "correcting {title}", title=self.block.steps[place].title),
            )
            self._taken[place] = self._read(place, self._taken[place].sensed)

    def _place_named(self, text: str) -> int | None:
        if not text:
            return None
        if not (text.isdecimal() and 1 <= int(text) <= len(self._taken)):
            raise ValueError(
                Message(
                    "block.no_such_number",
                    "type a number from 1 to {count}, or just press Enter",
                    count=len(self._taken),
                )
            )
        return int(text) - 1
