"""The room that a bench stands in, with its own thermometer."""

import math

from metrolab.clock import Clock
from metrolab.instruments.roles import Conditions, Identity
from metrolab.instruments.simulation_block import RoomSimulation

_CYCLE_S = 2400.0  # of the air conditioning


class Room:
    identity = Identity("simulated thermo-hygrometer", simulated=True)  # no message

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
