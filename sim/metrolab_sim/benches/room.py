"""The room that a bench stands in, with its own thermometer."""

import math
from typing import Annotated

from pydantic import Field

from metrolab.clock import Clock
from metrolab.instruments.roles import Conditions, Identity
from metrolab.lab.schema import Celsius, In, Model

_CYCLE_S = 2400.0  # of the air conditioning


class RoomSimulation(Model):
    temperature: Celsius = 20.1
    swing: Annotated[float, In("K")] = 0.1
    drift: Annotated[float, In("K/h")] = 0.0
    humidity: Annotated[float, Field(ge=0, le=100), In("%")] = 45.0


class Room:
    identity = Identity("simulated thermo-hygrometer")

    def __init__(self, simulation: RoomSimulation, clock: Clock) -> None:
        self._simulation = simulation
        self._clock = clock
        self._began = clock.monotonic()

    def warming_k(self) -> float:
        seconds = self._clock.monotonic() - self._began
        cycle = self._simulation.swing * math.sin(math.tau * seconds / _CYCLE_S)
        return cycle + self._simulation.drift * seconds / 3600

    def conditions(self) -> Conditions:
        warming = self.warming_k()
        # Air of a fixed water content loses about 6 % of its relative humidity for each kelvin.
        humidity = min(self._simulation.humidity * math.exp(-0.06 * warming), 100.0)
        return Conditions(round(self._simulation.temperature + warming, 2), round(humidity, 1))

    def shown(self, quantity: str) -> str:
        """For an operator who reads it."""
        conditions = self.conditions()
        return str(conditions.temperature_c if quantity == "temperature" else conditions.humidity_percent)
