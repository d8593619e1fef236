"""The room that a bench stands in, with its own thermometer."""

import math
from typing import Annotated

from pydantic import Field

from metrolab.extend import Clock, Conditions, Identity, In, Message, Model
from metrolab.extend.fields import Celsius

_CYCLE_S = 2400.0  # of the air conditioning


class Excursion(Model):
    """The room warms by so much and cools again, as when its air conditioning fails."""

    at: Annotated[float, Field(ge=0), In("s")]
    lasts: Annotated[float, Field(gt=0), In("s")]
    by: Annotated[float, In("K")]

    def warming_k(self, seconds: float) -> float:
        share = (seconds - self.at) / self.lasts
        return self.by * min(1, 4 * share, 4 - 4 * share) if 0 < share < 1 else 0.0


class RoomSimulation(Model):
    temperature: Celsius = 20.1
    swing: Annotated[float, In("K")] = 0.1
    drift: Annotated[float, In("K/h")] = 0.0
    humidity: Annotated[float, Field(ge=0, le=100), In("%")] = 45.0
    excursions: list[Excursion] = Field(default_factory=list)


class Room:
    identity = Identity(Message("sim.thermo_hygrometer", "simulated thermo-hygrometer"))

    def __init__(self, simulation: RoomSimulation, clock: Clock) -> None:
        self._simulation = simulation
        self._clock = clock
        self.began = clock.monotonic()

    def warming_k(self) -> float:
        seconds = self._clock.monotonic() - self.began
        cycle = self._simulation.swing * math.sin(math.tau * seconds / _CYCLE_S)
        return (
            cycle
            + sum(each.warming_k(seconds) for each in self._simulation.excursions)
            + self._simulation.drift * seconds / 3600
        )

    def conditions(self) -> Conditions:
        warming = self.warming_k()
        # Air of a fixed water content loses about 6 % of its relative humidity for each kelvin.
        humidity = min(self._simulation.humidity * math.exp(-0.06 * warming), 100.0)
        return Conditions(round(self._simulation.temperature + warming, 2), round(humidity, 1))

    def shown(self, quantity: str) -> str:
        """Gives the temperature or the humidity as an operator would type it."""
        conditions = self.conditions()
        return str(conditions.temperature_c if quantity == "temperature" else conditions.humidity_percent)
