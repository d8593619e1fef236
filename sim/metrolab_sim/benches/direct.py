"""A stage and a camera straight on any bench that has axes and pictures, for `driver: sim`."""

from typing import Generic

from metrolab.extend import Identity, Message, Position
from metrolab.extend.pictures import Pixels
from metrolab_sim.benches.abilities import HasCamera, HasStage, View
from metrolab_sim.benches.axis import move_together

_EXPOSURE_S = 0.04


class DirectStage:
    identity = Identity(Message("sim.machine", "simulated machine"))

    def __init__(self, bench: HasStage) -> None:
        self._bench = bench

    def move_to(self, position: Position) -> None:
        move_together(self._bench.axes, position.values(), self._bench.clock)

    def position(self) -> Position:
        return Position(*map(self._bench.reading, range(3)))

    def stop(self) -> None:
        for axis in self._bench.axes:
            axis.stop()


class DirectCamera(Generic[View]):
    identity = Identity(Message("sim.camera", "simulated camera"))
    live = True
    exposure = f"{1000 * _EXPOSURE_S:g} ms"

    def __init__(self, bench: HasCamera[View]) -> None:
        self._bench = bench

    def frame(self) -> Pixels:
        self._bench.clock.sleep(_EXPOSURE_S)
        return self._bench.picture(self._bench.view())
