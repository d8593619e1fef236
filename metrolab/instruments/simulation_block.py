"""A rig file's `simulation` block: what it holds for every bench."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrolab.files.schema import AnyCase, Celsius, In, Model, Whole
from metrolab.messages import Message

FaultKind = Literal[
    "late", "stall", "babble", "streaming", "flagged", "lost_beam", "short_move", "dropped", "restart"
]
"""The faults that a simulated device can have. docs/simulation.md says what each does."""


class StagedFault(Model):
    """One entry of `simulation.faults`: what is to go wrong with a simulated device, and when.

    The device in `role` gets a fault of this `kind`, either `after` so many commands or `at` so many seconds into
    the run. It `lasts` so many seconds, or else the usual time for its kind.
    """

    role: Annotated[str, AnyCase]
    kind: Annotated[FaultKind, AnyCase]
    after: Annotated[Whole, Field(ge=0)] | None = None
    at: Annotated[float, Field(ge=0), In("s")] | None = None
    lasts: Annotated[float, Field(ge=0), In("s")] | None = None

    @model_validator(mode="after")
    def _one_moment(self) -> Self:
        if (self.after is None) == (self.at is None):
            raise ValueError(
                Message(
                    "simulation.fault_needs_one_moment",
                    "give either `after`, a number of commands, or `at`, a time",
                )
            )
        return self


class Excursion(Model):
    """The room warms by so much and cools again, as when its air conditioning fails."""

    at: Annotated[float, Field(ge=0), In("s")]
    lasts: Annotated[float, Field(gt=0), In("s")]
    by: Annotated[float, In("K")]

    def warming_k(self, seconds: float) -> float:
        share = (seconds - self.at) / self.lasts
        return self.by * min(1, 4 * share, 4 - 4 * share) if 0 < share < 1 else 0.0


class RoomSimulation(Model):
    """The key `simulation.room`: the climate in which a bench stands.

    The air conditioning lets the `temperature` (°C) go up and down by `swing` (K), and `drift` adds so many K an hour.
    `humidity` is in per cent. Each of the `excursions` warms the room `by` so many K, `at` a time and as long as it
    `lasts`.
    """

    temperature: Celsius = 20.1
    swing: Annotated[float, In("K")] = 0.1
    drift: Annotated[float, In("K/h")] = 0.0
    humidity: Annotated[float, Field(ge=0, le=100), In("%")] = 45.0
    excursions: list[Excursion] = Field(default_factory=list)


class Simulation(Model):
    """A rig's `simulation` block. To add keys, subclass it, and name the subclass as your bench's `simulation_type`.

    `seed` fixes all that is drawn by chance; `--seed` goes before it. `faults` lists what is to go wrong with
    simulated devices, and `room` describes the climate.
    """

    seed: Whole | None = None
    faults: list[StagedFault] = Field(default_factory=list)
    room: RoomSimulation = RoomSimulation()
