"""Stands in for OpenCV's VideoCapture: colour frames that wait in a queue, and settings that are ignored."""

from collections import deque
from collections.abc import Mapping
from typing import Generic, Protocol, TypeVar

import cv2
import numpy as np

from metrolab.extend.benches import Simulation
from metrolab.extend.pictures import Pixels
from metrolab_sim.benches.abilities import AnyBench, require

_FRAME_S = 0.04
_QUEUE = 4


View = TypeVar("View")


class CameraBench(AnyBench, Protocol[View]):
    @property
    def simulation(self) -> Simulation: ...

    def view(self) -> View: ...

    def picture(self, view: View) -> Pixels: ...


class SimulatedCapture(Generic[View]):
    def __init__(self, bench: CameraBench[View], queue: int = _QUEUE) -> None:
        self._bench, self._length = bench, queue
        # A bench need not have a `camera` in its `simulation` block.
        camera = getattr(bench.simulation, "camera", None)
        height, width = getattr(camera, "height", None), getattr(camera, "width", None)
        if height is None or width is None:
            height, width = bench.picture(bench.view()).shape[:2]
        self._settings: dict[int, float] = {
            cv2.CAP_PROP_FRAME_WIDTH: width,
            cv2.CAP_PROP_FRAME_HEIGHT: height,
        }
        # The number of pictures after which it repeats the last one.
        self._pictures_left: int | None = getattr(camera, "freezes_after", None)
        self._queue: deque[View] = deque()
        self._view, self._grabbed_at = bench.view(), bench.clock.monotonic()
        self._latest = self._view
        self._picture: Pixels | None = None

    def isOpened(self) -> bool:
        return True

    def getBackendName(self) -> str:
        return "V4L2"

    def set(self, key: int, value: float) -> bool:
        if key in (cv2.CAP_PROP_EXPOSURE, cv2.CAP_PROP_AUTO_EXPOSURE):
            self._settings[key] = value
        return True

    def get(self, key: int) -> float:
        return float(self._settings.get(key, -1))

    def grab(self) -> bool:
        clock = self._bench.clock
        # The queue filled up just after the last frame was taken, and newer frames found no room.
        made = int((clock.monotonic() - self._grabbed_at) / _FRAME_S)
        self._queue.extend([self._latest] * min(made, self._length - len(self._queue)))
        if self._queue:
            self._view = self._queue.popleft()
        else:
            self._view = self._bench.view()
            clock.sleep(_FRAME_S)
        self._latest, self._grabbed_at = self._bench.view(), clock.monotonic()
        return True

    def retrieve(self) -> tuple[bool, Pixels]:
        if self._picture is None or self._pictures_left is None or self._pictures_left > 0:
            self._picture = np.dstack([self._bench.picture(self._view)] * 3)
            self._pictures_left = self._pictures_left and self._pictures_left - 1
        return True, self._picture

    def release(self) -> None:
        self._queue.clear()


def attach(bench: CameraBench[View], role: str, options: Mapping[str, object]) -> SimulatedCapture[View]:
    require(bench, role, "view", "picture")
    return SimulatedCapture(bench)
