"""What a procedure is handed to acquire with. Storing, waiting, retaking and stopping happen here."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from metrolab.dialogue.prompts import Prompt
from metrolab.errors import InputError, InstrumentError, Stopped
from metrolab.instruments.rig import Rig
from metrolab.instruments.roles import Axis
from metrolab.lab.job import AnyJob
from metrolab.lab.tables import Row
from metrolab.record.recorder import Recorder
from metrolab.runner.block import Attempt, Block
from metrolab.runner.progress import StepCounter
from metrolab.runner.room import RoomLog
from metrolab.runner.sampling import Channel, means, steady_samples, typed_sample

JobT = TypeVar("JobT", bound=AnyJob)
R = TypeVar("R", bound=Row)

_TICK_S = 1.0
# --yes says that the inspection is done, not what it found.
STATED = "Inspected beforehand; no finding was stated"


class Run(Generic[JobT]):
    def __init__(
        self,
        job: JobT,
        parts: list[str],
        steps: int,
        imported: dict[str, list[Any]],
        rig: Rig,
        recorder: Recorder,
    ) -> None:
        self.job = job
        # The parts to measure, and the rows of every part read or finished so far.
        self.parts = parts
        self.tables = dict(imported)
        self.instruments = rig.instruments
        self.dialogue = rig.dialogue
        self.clock = rig.clock
        self._rig = rig
        self._recorder = recorder
        self._counter = StepCounter(steps, rig.dialogue.operator)
        self._room = RoomLog(self.instruments.get("environment"), rig.clock, recorder)
        self._part = ""

    @contextmanager
    def step(self, key: str, stage: str, title: str) -> Iterator[None]:
        """A step that gives no reading, such as mounting the item."""
        self._counter.show(stage, title)
        yield
        self._recorder.step_done(key)
        self._counter.done += 1

    @contextmanager
    def part(self, name: str) -> Iterator[None]:
        """The blocks inside make up this part's table, which counts once they are all done."""
        self._part, self._room.part, self.tables[name] = name, name, []
        yield
        self._recorder.part_done(name)

    def measure(self, block: Block[R]) -> list[R]:
        """Measures a block, and again if it comes out void, up to `settings.retakes` times."""
        first_step, settings = self._counter.done, self.job.settings
        for attempt in range(settings.retakes + 1):
            self._counter.done = first_step
            self._recorder.block_started(self._part, block.key)
            rows = Attempt(block, settings, self._rig, self._recorder, self._counter, self._room).measure()
            try:
                block.check(rows)
            except InputError as refusal:
                reason = str(refusal)
                self._recorder.block_superseded(reason)
                if attempt < settings.retakes:
                    self.warn(f"{block.title} is void, and is measured again: {reason}")
                    block.before_retake()
            else:
                self._recorder.block_done()
                self.tables[self._part] += rows
                return rows
        raise Stopped(f"{block.title} was void in {attempt + 1} of {attempt + 1} attempts: {reason}")

    def glance(self, channel: Channel) -> float:
        """A reading to steer by, which is no part of any result."""
        self.clock.sleep(self.job.settings.settle)
        if channel.instrument.identity.by_hand:
            samples = typed_sample(channel, self.dialogue)
        else:
            samples = steady_samples([channel], self.job.settings.samples, self.clock)
        return means([channel], samples)[channel.name]

    def inspect(self, item: str, sound: str) -> None:
        """One step: records the item's condition, unless the job has. `sound` is what should be so."""
        with self.step("inspection", "Set-up", f"inspect the {item}"):
            if self.job.item.condition is None:
                text = f"Inspect the {item}: {sound}.\nPress Enter if so, or type what you found."
                found = self.dialogue.ask(
                    Prompt("inspection", text, "text", default="", beforehand=STATED), str
                )
                self.detail(
                    "item",
                    "condition",
                    sound.capitalize() if found.lower() in ("", "y", "yes", "ok") else found,
                )

    def keep(self, name: str, content: bytes) -> str:
        """Stores a picture or map in the run's folder, and returns the name that it got there."""
        return self._recorder.file(name, content)

    def log(self, part: str, row: Row) -> None:
        """Stores a row of one of the procedure's `records` that belongs to no block."""
        self._recorder.logged(part, row)
        self.tables.setdefault(part, []).append(row)

    def soak(self, key: str, title: str, question: str, minutes: float) -> None:
        """One step: asks how much of a waiting time has passed, and waits out the rest."""
        with self.step(key, "Set-up", title):
            prompt = Prompt("soak", question, beforehand=f"{minutes:g} min")
            passed = self.dialogue.quantity(prompt, "min", between=(0, 10**6))
            end = self.clock.monotonic() + 60 * (minutes - passed)
            while (left := end - self.clock.monotonic()) > 0:
                self._room.log("soak")
                self._counter.show("Set-up", title, left)
                self.clock.sleep(max(min(left, _TICK_S), 1e-6))

    def detail(self, section: str, key: str, value: Any) -> None:
        """Records something that the job left open, such as the item's condition."""
        self._recorder.detail(section, key, value)

    def deviation(self, text: str) -> None:
        """Records a departure from the method that the readings themselves do not show."""
        self._recorder.deviation(text)
        self.warn(text)

    def warn(self, text: str) -> None:
        self.dialogue.operator.tell(text, warning=True)

    def finish(self) -> None:
        self._room.log("measuring", now=True)

    def stop_axes(self) -> None:
        """Stops everything that moves. One dead link does not keep the others running."""
        for role, instrument in self.instruments.items():
            if isinstance(instrument, Axis):
                try:
                    instrument.stop()
                except InstrumentError as error:
                    self.warn(f"The {role} may still be moving; stop it by hand. {error}")
