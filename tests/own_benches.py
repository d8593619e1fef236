"""Benches as a plug-in writes them: on `Bench`, and as the first release described."""

import numpy as np

from metrolab.extend.benches import Bench
from metrolab.instruments.driver import Simulation
from metrolab_sim.benches.axis import Axis, Mechanics
from metrolab_sim.benches.bench import BaseBench
from metrolab_sim.benches.room import RoomSimulation
from own_roles import Everything


class CameraBench(Bench):
    def picture(self, view):
        return self.as_pixels(np.full((60, 80), 100 + (view.x_mm if view else 0)))


class StageBench(CameraBench):
    def set_up(self):
        self.add_stage()


class FirstSimulation(Simulation):
    room: RoomSimulation = RoomSimulation(temperature=21.0)


class FirstBench(BaseBench):
    simulation_type = FirstSimulation

    def __init__(self, job, simulation, seed, clock):
        super().__init__(simulation, seed, clock)
        self.random = self._random
        self.lift = Axis(10.0, Mechanics(10.0, 0.0, 0.0, 0.0, 0.1), self._random, clock)
        self.truth, self.unplugged, self.stopped = {"error": 0.01}, set(), set()

    def _instrument(self, role):
        return Everything(self, role)

    def act(self, prompt):
        pass

    def against_truth(self, result):
        return [(result["results"]["error"]["value"] - 0.01, result["results"]["error"]["U"])]
