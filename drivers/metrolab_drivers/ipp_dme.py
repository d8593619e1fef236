"""A CMM with an I++ DME server. The protocol only probes points, so the outlines are fitted here."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from metrolab.extend import (
    Driver,
    Identity,
    In,
    InputError,
    InstrumentError,
    Message,
    NotMeasurable,
    Opener,
    OpticalCmm,
    Position,
    Station,
)
from metrolab.extend.drivers import FeatureCentre, FeatureFault, Pattern
from metrolab.extend.fields import PositiveMm
from metrolab.extend.geometry import fit_outline, nominal_outline
from metrolab_drivers.ipp_link import IppError, IppLink
from metrolab_drivers.link import open_link
from metrolab_drivers.motion import require_arrival
from metrolab_drivers.ports import LineOptions

_NO_SURFACE = 1006
_UNSUPPORTED = (501, 507)
_LEAST_SCATTER_MM = 2.5e-4


class IppOptions(LineOptions):
    timeout: Annotated[float, Field(gt=0, le=600), In("s")] = 10.0
    move_timeout: Annotated[float, Field(gt=0, le=3600), In("s")] = 120.0
    tool: Annotated[str, Field(pattern=r"^[ !#-~]+$")] | None = None
    speed: Annotated[float, Field(gt=0), In("mm/s")] | None = None
    tolerance: PositiveMm = 0.05


def _axes(position: Position) -> str:
    # Fixed decimals: the protocol takes at most 16 digits.
    return ", ".join(f"{axis}({value:.6f})" for axis, value in zip("XYZ", position.values(), strict=False))


class IppCmm:
    def __init__(self, options: IppOptions, station: Station) -> None:
        self._tolerance, self._clock = options.tolerance, station.clock
        self._ipp = ipp = IppLink(open_link(station, options), station.clock, options.move_timeout)
        with suppress(IppError):
            ipp.call("EndSession()")  # an earlier program's
        ipp.call("StartSession()")
        station.resources.callback(self._end)
        self.identity = Identity(
            "I++ DME machine",  # no message
            firmware=self._if_supported("GetDMEVersion()") or None,
        )
        if ipp.numbers("IsHomed()", ["IsHomed"]) != [1]:
            raise ipp.link.error(
                Message(
                    "ipp.not_homed",
                    "is not homed. Home it with its own software, with the plate's place clear.",
                )
            )
        # These outlive the client that set them.
        ipp.call("SetCoordSystem(MachineCsy)")
        ipp.call("OnPtMeasReport(X(), Y(), Z())")
        if options.tool is not None:
            ipp.call(f'SetTool("{options.tool}")')
        if options.speed is not None:
            ipp.call(f"SetProp(Tool.GoToPar.Speed({options.speed:.3f}))")
            (speed,) = ipp.numbers("GetProp(Tool.GoToPar.Speed())", ["Tool.GoToPar.Speed"])
            if speed > 1.01 * options.speed:
                raise ipp.link.error(
                    Message(
                        "ipp.speed_not_taken",
                        "keeps a speed of {found:g} mm/s, though {wanted:g} was asked for.",
                        found=speed,
                        wanted=options.speed,
                    )
                )

    def position(self) -> Position:
        return Position(*self._ipp.numbers("Get(X(), Y(), Z())", "XYZ"))

    def move_to(self, position: Position) -> None:
        self._ipp.call(f"GoTo({_axes(position)})", moves=True)
        target = position.values()
        require_arrival(
            self._ipp.link, self.position().values()[: len(target)], target, self._tolerance, " mm"
        )

    def release(self) -> None:
        self._if_supported("EnableUser()")

    def stop(self) -> None:
        self._ipp.call("AbortE()")

    def find(self, pattern: Pattern, near: Position) -> FeatureCentre:
        # From off centre, the points would be probed askew.
        return self.measure(pattern, self.measure(pattern, near).position)

    def measure(self, pattern: Pattern, at: Position) -> FeatureCentre:
        size = pattern.size_mm or pattern.pitch_mm
        if pattern.feature == "dot" and pattern.size_mm is None:
            raise InputError(
                Message("ipp.needs_diameter", "a machine that probes points needs the dots' `diameter`.")
            )
        self.move_to(at)
        self._clock.sleep(pattern.settle_s)
        places, normals = nominal_outline(pattern.feature, size, pattern.angle_deg, pattern.points)
        probed = np.array(
            [
                np.mean(
                    [
                        self._probe(replace(at, x_mm=at.x_mm + x, y_mm=at.y_mm + y), i, j)
                        for _ in range(pattern.samples)
                    ],
                    axis=0,
                )
                for (x, y), (i, j) in zip(places, normals, strict=True)
            ]
        )
        try:
            found = fit_outline(pattern.feature, probed, pattern.angle_deg, _LEAST_SCATTER_MM)
        except NotMeasurable as fault:
            raise FeatureFault.caused_by(fault) from None
        seen = np.isfinite(probed[:, 0])
        samples = {
            "x_mm": probed[seen, 0].tolist(),
            "y_mm": probed[seen, 1].tolist(),
            "kept": (1.0 * found.kept[seen]).tolist(),
        }
        x, y = found.centre.tolist()
        return FeatureCentre(
            Position(x, y, at.z_mm), None if pattern.feature == "corner" else found.size, samples
        )

    def _probe(self, at: Position, i: float, j: float) -> list[float]:
        command = f"PtMeas({_axes(at)}, IJK({i:.6f}, {j:.6f}, 0))"  # no message
        try:
            return self._ipp.numbers(command, "XY", moves=True)
        except IppError as error:
            if error.number != _NO_SURFACE:
                raise
        self._ipp.call("ClearAllErrors()")
        return [np.nan, np.nan]

    def _if_supported(self, command: str) -> str:
        try:
            return self._ipp.call(command)
        except IppError as error:
            if error.number not in _UNSUPPORTED:
                raise
        return self._ipp.call("ClearAllErrors()")

    def _end(self) -> None:
        # Every reading is stored by now; a machine that has gone away must not hide the result.
        with suppress(InstrumentError):
            self._ipp.call("EndSession()")


DRIVER = Driver({OpticalCmm: Opener(IppOptions, IppCmm)})
