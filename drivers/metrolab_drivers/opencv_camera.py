"""Any camera that OpenCV's VideoCapture opens."""

from statistics import median
from typing import Annotated, Literal, cast

import cv2
from pydantic import Field

from metrolab.extend import Camera, Driver, Identity, In, InstrumentError, Message, Model, Opener, Station
from metrolab.extend.drivers import LinkLost
from metrolab.extend.fields import AnyCase, Number, Whole
from metrolab.extend.messages import combined
from metrolab.extend.pictures import Pixels, grey
from metrolab_drivers.frames import SeenFrames

_TIMED_FRAMES = 5
_NO_PICTURE = Message("opencv.no_picture", "gives no picture. Check its cable.")
# What each back end takes for "no automatic exposure".
_MANUAL_EXPOSURE = {"V4L2": 1.0}


class OpenCvOptions(Model):
    backend: Annotated[Literal["any", "dshow", "msmf", "v4l2"], AnyCase] = "any"
    width: Annotated[Whole, Field(gt=0)] | None = None
    height: Annotated[Whole, Field(gt=0)] | None = None
    # In the back end's own units.
    exposure: Number | None = None
    gain: Number | None = None
    # How many frames may wait in the system's queue. At least so many are dropped.
    queue: Annotated[Whole, Field(ge=0, le=1000)] = 5
    timeout: Annotated[float, Field(gt=0, le=600), In("s")] = 5.0


class OpenCvCamera:
    live = True

    def __init__(self, options: OpenCvOptions, station: Station) -> None:
        self._options, self._clock = options, station.clock
        self._name = station.name
        self._seen = SeenFrames()
        self._capture = self._open(station)
        self.identity = Identity(f"camera {station.address} through OpenCV")  # no message
        # A lens that refocuses by itself changes the scale.
        self._capture.set(cv2.CAP_PROP_AUTOFOCUS, 0)
        if options.exposure is not None:
            self._capture.set(
                cv2.CAP_PROP_AUTO_EXPOSURE, _MANUAL_EXPOSURE.get(self._capture.getBackendName(), 0.0)
            )
        for name, key in (
            ("width", "FRAME_WIDTH"),
            ("height", "FRAME_HEIGHT"),
            ("exposure", "EXPOSURE"),
            ("gain", "GAIN"),
        ):
            self._set(name, getattr(cv2, f"CAP_PROP_{key}"), getattr(options, name))
        exposure, gain = (self._capture.get(key) for key in (cv2.CAP_PROP_EXPOSURE, cv2.CAP_PROP_GAIN))
        # The exposure is stored and compared with that of earlier runs, so its words must never change.
        if options.exposure is None:
            self.exposure = "not set"  # no message
        else:
            self.exposure = f"{exposure:g} in {self._capture.getBackendName()} units"  # no message
        if options.gain is not None:
            self.exposure += f", gain {gain:g}"  # no message
        waits = [self._grab() for _ in range(options.queue + 2 * _TIMED_FRAMES)]
        self._period_s = median(waits[-_TIMED_FRAMES:])
        self._shape = self._retrieve().shape
        if self._shape != (options.height or self._shape[0], options.width or self._shape[1]):
            raise self._error(
                Message(
                    "opencv.wrong_size",
                    "gives {width} × {height} pixels, not the size that was asked for.",
                    width=self._shape[1],
                    height=self._shape[0],
                )
            )
        self.frame()

    def frame(self) -> Pixels:
        self._empty_the_queue()
        deadline = self._clock.monotonic() + self._options.timeout
        # This one's exposure may have begun too early. It serves to show that the next one differs.
        self._seen.is_new(self._retrieve())
        while self._clock.monotonic() <= deadline:
            waited = self._grab()
            pixels = self._retrieve()
            if pixels.shape != self._shape:
                raise self._error(Message("opencv.size_changed", "changed the size of its picture."))
            if self._seen.is_new(pixels):
                return pixels
            self._clock.sleep(0.01 - waited)
        raise self._error(
            Message("opencv.frozen", "is frozen: it gives the same picture again and again. Check its cable.")
        )

    def _empty_the_queue(self) -> None:
        """A frame from the queue comes at once. A new one has to be waited for."""
        for _ in range(self._options.queue):
            self._grab()
        deadline = self._clock.monotonic() + self._options.timeout
        while self._grab() < self._period_s / 2:
            if self._clock.monotonic() > deadline:
                raise self._error(
                    Message(
                        "opencv.stale_frames",
                        "keeps giving frames from its queue, so none is known to be new.",
                    )
                )

    def _open(self, station: Station) -> cv2.VideoCapture:
        assert station.address is not None
        source = int(station.address) if station.address.isdecimal() else station.address
        cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        backend = getattr(cv2, f"CAP_{self._options.backend.upper()}")
        capture = cast("cv2.VideoCapture", station.simulated or cv2.VideoCapture(source, backend))
        station.resources.callback(capture.release)
        if not capture.isOpened():
            raise self._error(
                Message(
                    "opencv.cannot_open",
                    "cannot be opened. Check its number, and that no other program has it.",
                ),
                LinkLost,
            )
        if capture.get(cv2.CAP_PROP_FRAME_COUNT) > 0:
            raise self._error(Message("opencv.recording", "is a recording, not a live camera."))
        return capture

    def _set(self, name: str, key: int, wanted: float | None) -> None:
        """A back end may ignore a setting and still report success."""
        if wanted is not None:
            self._capture.set(key, wanted)
            if abs((found := self._capture.get(key)) - wanted) > 0.02 * abs(wanted):
                raise self._error(
                    Message(
                        "opencv.setting_not_taken",
                        "has {setting} {found:g}, though {wanted:g} was asked for. Try another `backend`.",
                        setting=name,
                        found=found,
                        wanted=wanted,
                    )
                )

    def _grab(self) -> float:
        """Takes the next frame, and gives the seconds that it took to come."""
        began = self._clock.monotonic()
        if not self._capture.grab():
            raise self._error(_NO_PICTURE, LinkLost)
        return self._clock.monotonic() - began

    def _retrieve(self) -> Pixels:
        done, pixels = self._capture.retrieve()
        if not done or pixels is None:
            raise self._error(_NO_PICTURE, LinkLost)
        return grey(pixels)

    def _error(self, problem: str, kind: type[InstrumentError] = InstrumentError) -> InstrumentError:
        return kind(combined("{name}: {problem}", name=self._name, problem=problem))


DRIVER = Driver({Camera: Opener(OpenCvOptions, OpenCvCamera)})
