"""The base class of a simulated bench."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from random import Random
from typing import Any, ClassVar, Generic, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from metrolab.analysis.inputs import Input
from metrolab.clock import Clock
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import InputError
from metrolab.instruments.driver import lacks_role
from metrolab.instruments.roles import Instrument, Pixels, Position, Stage
from metrolab.instruments.simulation_block import Simulation
from metrolab.lab.job import AnyJob
from metrolab.lab.standards import Uncertainty
from metrolab.messages import Message
from metrolab.record.result import Findings
from metrolab.simulation.axis import Axis, Mechanics
from metrolab.simulation.certified import error_at_share
from metrolab.simulation.direct import DirectCamera, DirectStage
from metrolab.simulation.room import Room

ViewT = TypeVar("ViewT")

_USUAL_STAGE = Mechanics(speed=10.0, stop_scatter=1e-4, backlash=2e-4, ringing=0.0, ringing_s=0.04)


class Bench(Generic[ViewT]):
    """A simulated world for one method, with a truth that the procedure never sees.

    Subclass it, and name the subclass in the entry point group `metrolab.benches`, under the name of your procedure.
    Draw the item's real values in `set_up`. For a camera, write `picture`. For a stage, call `add_stage`. For any
    other role, write `instruments`. The room with its thermometer, and an operator who says yes, are there already.

    The core builds it with four arguments, which become attributes. `job` is the job that it is to suit.
    `simulation` is the rig's `simulation` block, read as `simulation_type`. `seed` starts `random`, and `clock` is
    the time, which may be simulated. Take all chance from `random` or `noise`, so that a seed repeats a run.
    `truth` is for you to fill: the real value of each result, under the result's key and in its unit.
    """

    simulation_type: ClassVar[type[Simulation]] = Simulation

    def __init__(self, job: AnyJob, simulation: Simulation, seed: int, clock: Clock) -> None:
        self.job, self.simulation, self.seed, self.clock = job, simulation, seed, clock
        self.random = Random(seed)
        self.room = Room(simulation.room, clock)
        self.truth: dict[str, float] = {}
        self.stage_axes: list[Axis] = []
        self.set_up()

    def set_up(self) -> None:
        """Draws the hidden truth. It is called once, when the bench is built, and again for a resumed run."""

    @cached_property
    def noise(self) -> np.random.Generator:
        """A seeded numpy generator, for noise in arrays."""
        return np.random.default_rng(self.random.getrandbits(64))

    def drawn_error(self, stated: Input) -> float:
        """Draws an error with the standard uncertainty and the distribution of the input quantity `stated`."""
        return error_at_share(stated, self.random.random())

    def true_value(self, certified: float, *uncertainties: Uncertainty[float] | None) -> float:
        """Draws a standard's real value: its `certified` one, plus an error for each of the `uncertainties`.

        All must be in the same unit. A term `per_length` is left out: for that, use `drawn_error`.
        """
        return certified + sum(self.drawn_error(stated.as_input("")) for stated in uncertainties if stated)

    def against_truth(self, result: Findings) -> list[tuple[float, float]]:
        """Gives, for each value in `truth`, how far the run's `result` is from it, and the result's U."""
        if not self.truth:
            # An empty list would pass every test.
            raise NotImplementedError(f"{type(self).__name__} has put nothing into `truth`")
        stated = result["results"]
        return [(stated[key]["value"] - true, stated[key]["U"]) for key, true in self.truth.items()]

    def instruments(self) -> dict[str, Instrument]:
        """Gives the instruments for `driver: sim`, by role. To add one, return `super().instruments() | {...}`."""
        found: dict[str, Instrument] = {"environment": self.room}
        if type(self).picture is not Bench.picture:
            found["camera"] = DirectCamera(lambda: self.picture(self.view()), self.clock)
        if self.stage_axes:
            found["stage"] = self.stage
        return found

    def instrument(self, role: str) -> Instrument:
        """Gives the one of `instruments` that fills `role`. Raises InputError if there is none."""
        found = self.instruments()
        if role not in found:
            raise InputError(lacks_role(self.job.procedure, role))
        return found[role]

    def display(self, role: str, unit: str) -> float:
        """Gives the one number that the instrument in `role` shows, in `unit`. The simulated `line` driver sends it."""
        if role != "environment":
            raise InputError(
                Message(
                    "simulation.no_display",
                    "the simulated bench shows no reading of the {role}; use `driver: sim`.",
                    role=role,
                )
            )
        return self.room.conditions().temperature_c

    def add_stage(
        self, start: Sequence[float] = (0.0, 0.0, 0.0), mechanics: Mechanics = _USUAL_STAGE
    ) -> list[Axis]:
        """Gives the bench a `stage`, and returns its axes, which are also `stage_axes`. Call it in `set_up`.

        `start` is where x, y and perhaps z stand at first, in mm. `mechanics` says how they move.
        """
        self.stage_axes = [Axis(position, mechanics, self.random, self.clock) for position in start]
        return self.stage_axes

    @property
    def stage(self) -> Stage:
        """The stage that `add_stage` made. The simulated operator may move it too."""
        return DirectStage(self.stage_axes, self.reading, self.clock)

    def reading(self, axis: int) -> float:
        """Gives what the stage's scale shows, in mm. `axis` is 0, 1 or 2 for x, y or z. By default it has no error."""
        return self.stage_axes[axis].position()

    def view(self) -> ViewT:
        """Gives what decides the picture at this moment: by default the stage's real `Position`, or None."""
        where = Position(*(axis.position() for axis in self.stage_axes)) if self.stage_axes else None
        return cast(ViewT, where)

    def picture(self, view: ViewT) -> Pixels:
        """Draws the camera's picture. A bench that has this method has a `camera`.

        `view` is what the method `view` gave. It may be an earlier one, since some cameras keep pictures in a queue.
        """
        raise InputError(lacks_role(self.job.procedure, "camera"))

    def as_pixels(self, levels: ArrayLike, noise: float = 1.0) -> Pixels:
        """Makes an 8-bit picture from grey `levels` of 0 to 255. `noise` is a standard deviation, in such levels."""
        noisy = np.asarray(levels) + noise * self.noise.standard_normal(np.shape(levels), np.float32)
        return cast(Pixels, np.clip(np.rint(noisy), 0, 255).astype(np.uint8))

    def answer(self, prompt: Prompt) -> str:
        """Gives what the simulated operator types for `prompt`. Go by its `topic` and `about`, never by its text.

        By default the item has just come in, all is well with it, and an odd reading is what the display showed.
        """
        if prompt.topic == "read" and prompt.about["role"] == "environment":
            return self.room.shown(prompt.about["quantity"])
        if prompt.topic == "soak":
            return "0"
        return "yes" if prompt.kind == "yes_no" else prompt.default or ""

    def act(self, prompt: Prompt) -> None:
        """Does on the bench what `prompt` has asked of the operator, such as mounting the item. By default, nothing."""

    def serve(self) -> list[str]:
        """Is called by `metrolab sim serve`, whose client has no simulated operator. Gives lines of advice for it."""
        return []

    def state(self) -> dict[str, object]:
        """Gives what has been moved on the bench, as JSON data. The run stores it at each step, for `restore`."""
        if not self.stage_axes:
            return {}
        return {"axes": [axis.position() for axis in self.stage_axes], "moves": self.stage_axes[0].moves}

    def restore(self, state: Mapping[str, Any], elapsed_s: float) -> None:
        """Takes up a run that began `elapsed_s` seconds ago. `state` is the last one that was stored, or empty.

        The truth stays the same, but the noise does not repeat that from before the break.
        """
        self.random.seed(f"{self.random.random()} {elapsed_s}")
        self.room.began -= elapsed_s
        if "noise" in vars(self):
            self.noise = np.random.default_rng(self.random.getrandbits(64))
        for axis, position in zip(self.stage_axes, state.get("axes", ()), strict=False):
            axis.put(position)
            axis.moves = state["moves"]
