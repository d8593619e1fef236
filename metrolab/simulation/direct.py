"""A stage and a camera straight on a bench, for `driver: sim`."""

from collections.abc import Callable, Sequence

from metrolab.clock import Clock
from metrolab.instruments.roles import Identity, Pixels, Position
from metrolab.simulation.axis import Axis

_EXPOSURE_S = 0.04


class DirectStage:
    """`reading` gives what the scale of an axis shows, by the number of that axis."""

    identity = Identity("simulated machine", simulated=True)  # no message

    def __init__(self, axes: Sequence[Axis], reading: Callable[[int], float], clock: Clock) -> None:
        self._axes, self._reading, self._clock = axes, reading, clock

    def move_to(self, position: Position) -> None:
        for axis, target in zip(self._axes, position.values(), strict=False):
            axis.start_move(target)
        self._clock.sleep(max(axis.seconds_left for axis in self._axes))

    def position(self) -> Position:
        return Position(*map(self._reading, range(len(self._axes))))

    def stop(self) -> None:
        for axis in self._axes:
            axis.stop()


class DirectCamera:
    """`picture` draws what is before the camera at the moment when it is called."""

    identity = Identity("simulated camera", simulated=True)  # no message
    live = True
    exposure = f"{1000 * _EXPOSURE_S:g} ms"

    def __init__(self, picture: Callable[[], Pixels], clock: Clock) -> None:
        self._picture, self._clock = picture, clock

    def frame(self) -> Pixels:
        self._clock.sleep(_EXPOSURE_S)
        return self._picture()
