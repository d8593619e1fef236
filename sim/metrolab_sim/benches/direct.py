"""A stage and a camera straight on any bench that has axes and pictures, for `driver: sim`."""

from typing import Any

from numpy.typing import NDArray

from metrolab.instruments.roles import Identity, Position
from metrolab_sim.benches.axis import move_together

_EXPOSURE_S = 0.04


class DirectStage:
    identity = Identity("simulated machine")

    def __init__(self, bench: Any) -> None:
        self._bench = bench

    def move_to(self, position: Position) -> None:
        move_together(self._bench.axes, position.values(), self._bench.clock)

    def position(self) -> Position:
        return Position(*map(self._bench.reading, range(3)))

    def stop(self) -> None:
        for axis in self._bench.axes:
            axis.stop()


class DirectCamera:
    identity = Identity("simulated camera")
    live = True
    exposure = f"{1000 * _EXPOSURE_S:g} ms"

    def __init__(self, bench: Any) -> None:
        self._bench = bench

    def frame(self) -> NDArray[Any]:
        self._bench.clock.sleep(_EXPOSURE_S)
        return self._bench.picture(self._bench.view())
