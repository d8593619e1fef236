"""Basler cameras, through pypylon. Each picture has its own trigger, so none can have waited in a queue."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from pydantic import Field

from metrolab.extend import (
    Camera,
    Driver,
    Identity,
    In,
    InputError,
    InstrumentError,
    Message,
    Model,
    Opener,
    Station,
)
from metrolab.extend.fields import AnyCase, Number
from metrolab.extend.messages import combined
from metrolab.extend.pictures import Pixels
from metrolab_drivers.frames import SeenFrames

_TRANSPORTS = {"usb": "BaslerUsb", "gige": "BaslerGigE", "emulator": "BaslerCamEmu"}
_ATTEMPTS = 3


class BaslerOptions(Model):
    # Only this kind of connection is searched.
    transport: Annotated[Literal["usb", "gige", "emulator"], AnyCase] = "usb"
    exposure: Annotated[float, Field(gt=0), In("ms")] | None = None
    gain: Number | None = None
    pixel_format: Literal["Mono8", "Mono10", "Mono12", "Mono16"] = "Mono8"
    timeout: Annotated[float, Field(gt=0, le=600), In("s")] = 5.0


class BaslerCamera:
    live = True

    def __init__(self, options: BaslerOptions, station: Station) -> None:
        try:
            from pypylon import genicam, pylon
        except ImportError:
            raise InputError(
                Message(
                    "basler.needs_pypylon",
                    'the driver "basler" needs pypylon. Install it with: pip install pypylon',
                )
            ) from None
        self._genicam, self._pylon, self._name = genicam, pylon, station.name
        self._seen = SeenFrames()
        with self._as_instrument_error():
            factory = pylon.TlFactory.GetInstance()
            transport = factory.CreateTl(_TRANSPORTS[options.transport])
            found = {
                info.GetSerialNumber(): info for info in (transport.EnumerateDevices() if transport else ())
            }
            if station.address not in found:
                raise self._error(
                    Message(
                        "basler.not_found",
                        "no {transport} camera has this serial number. Found: {found}.",
                        transport=options.transport,
                        found=", ".join(found) or Message("basler.none_found", "none"),
                    )
                )
            self.camera = pylon.InstantCamera(factory.CreateDevice(found[station.address]))
            station.resources.callback(self.camera.DestroyDevice)
            self.camera.Open()
            model = found[station.address].GetModelName()
            self.identity = Identity(
                f"Basler {model}",  # no message
                station.address,
                simulated=options.transport == "emulator",
            )
            for name in ("ExposureAuto", "GainAuto"):
                if (node := self._node(name)) is not None:
                    node.Value = "Off"  # no message
            self.camera.TriggerSelector.Value = "FrameStart"
            self.camera.TriggerMode.Value, self.camera.TriggerSource.Value = "On", "Software"  # no message
            self.camera.PixelFormat.Value = options.pixel_format
            # Older GigE models have only the second name of each pair.
            microseconds = self._set(
                ("ExposureTime", "ExposureTimeAbs"), options.exposure and 1000 * options.exposure
            )
            gain = self._set(("Gain", "GainRaw"), options.gain)  # no message
        # The exposure is stored and compared with that of earlier runs, so its words must never change.
        self.exposure = f"{microseconds / 1000:.4g} ms, gain {gain:.3g}"  # no message
        self._timeout_ms = round(1000 * options.timeout + microseconds / 1000)

    def frame(self) -> Pixels:
        with self._as_instrument_error():
            if not self.camera.IsGrabbing():
                self.camera.StartGrabbing()
            for _ in range(_ATTEMPTS):
                grab = self._triggered()
                # A failed grab raises nothing, and has error code 0.
                pixels = grab.Array.copy() if grab.GrabSucceeded() else None
                grab.Release()
                if pixels is not None and not self._seen.is_new(pixels):
                    raise self._error(
                        Message("basler.frozen", "is frozen: it gave an earlier picture again.")
                    )
                if pixels is not None:
                    return pixels  # type: ignore[no-any-return]
        raise self._error(
            Message(
                "basler.lost_pictures",
                "lost {attempts} pictures in a row. Check its cable.",
                attempts=_ATTEMPTS,
            )
        )

    def _triggered(self) -> Any:
        throw = self._pylon.TimeoutHandling_ThrowException
        try:
            self.camera.WaitForFrameTriggerReady(self._timeout_ms, throw)
            self.camera.ExecuteSoftwareTrigger()
            return self.camera.RetrieveResult(self._timeout_ms, throw)
        except BaseException:
            # A picture that comes late must not answer the next trigger.
            self.camera.StopGrabbing()
            raise

    def _node(self, name: str) -> Any:
        try:
            node = getattr(self.camera, name)
        except (self._genicam.GenericException, AttributeError):
            return None
        return node if self._genicam.IsWritable(node) else None

    def _set(self, names: tuple[str, str], wanted: float | None) -> float:
        """Sets the first of these settings that the camera has, and gives the value that it then holds."""
        if (node := next((node for name in names if (node := self._node(name)) is not None), None)) is None:
            raise self._error(Message("basler.no_setting", "has no setting {setting}.", setting=names[0]))
        if wanted is not None:
            node.Value = type(node.Value)(wanted)
            if abs(node.Value - wanted) > 0.02 * abs(wanted):
                raise self._error(
                    Message(
                        "basler.setting_not_taken",
                        "has {setting} {found:g}, though {wanted:g} was asked for.",
                        setting=names[0],
                        found=node.Value,
                        wanted=wanted,
                    )
                )
        return float(node.Value)

    @contextmanager
    def _as_instrument_error(self) -> Iterator[None]:
        try:
            yield
        except self._genicam.GenericException as error:
            raise self._error(str(error).partition(" : ")[0]) from error

    def _error(self, problem: str) -> InstrumentError:
        return InstrumentError(combined("{name}: {problem}", name=self._name, problem=problem))


DRIVER = Driver({Camera: Opener(BaslerOptions, BaslerCamera)})
