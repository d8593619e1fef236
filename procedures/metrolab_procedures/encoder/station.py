"""The rig during an encoder run: where the table and the polygon stand, and how a point is read."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from metrolab.analysis.angles import wrap_deg
from metrolab.instruments.roles import Autocollimator, EncoderReadout
from metrolab.lab.quantities import dms
from metrolab.runner.block import Step
from metrolab.runner.run import Run
from metrolab.runner.sampling import Channel
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.rows import Point
from metrolab_procedures.encoder.signs import Signs
from metrolab_procedures.encoder.turn import Reference
from metrolab_procedures.encoder.turntable import FORWARD, Turntable

P = TypeVar("P", bound=Point)

# A typed encoder reading this far from where the table was sent is questioned.
_ODD_DEG = 0.25
# What a polygon's deviations may add to a reading when they are not known.
_POLYGON_ARCSEC = 20.0


class AngleStation:
    def __init__(self, run: Run[EncoderJob]) -> None:
        self.job = job = run.job
        self.readout: EncoderReadout = run.instruments["encoder"]
        self.autocollimator: Autocollimator | None = run.instruments.get("autocollimator")
        self.table = Turntable(run.instruments["table"], job.settings.run_up, partial(run.memo, "table"))
        second = run.instruments.get("second_axis")
        self.second_axis = (
            Turntable(second, job.settings.run_up, partial(run.memo, "second_axis")) if second else None
        )
        # Found by the sign check.
        self.signs = Signs()
        self.start_reading_deg: float | None = None
        # How many faces the polygon has been moved on against the encoder.
        self.faces_on = 0
        self._steady = job.settings.steady_within or max(job.settings.largest_repeatability or 0, 0.5)

    def put_polygon(self, faces_on: int) -> None:
        """With a second axis, also moves it there."""
        self.faces_on = faces_on
        if self.second_axis is not None:
            self.second_axis.go(self.signs.second_axis * faces_on * 360 / self.job.points)

    def park(self) -> None:
        self.put_polygon(0)
        self.table.go(0)

    def face(self, angle_deg: float) -> int:
        """The face in the beam, this far from the start."""
        faces = self.job.polygon.faces
        steps = round(angle_deg * faces / 360) + self.faces_on
        return (self.job.settings.first_face - 1 + self.signs.faces * steps) % faces + 1

    def expected_deg(self, angle_deg: float) -> float | None:
        """What the encoder should show, this far from the start."""
        if self.start_reading_deg is None:
            return None
        return round(self.start_reading_deg + self.signs.encoder * angle_deg, 7) % 360

    def encoder_channel(self, expected_deg: float | None = None) -> Channel:
        def doubt(typed: float) -> str | None:
            if expected_deg is None or abs(wrap_deg(typed - expected_deg)) <= _ODD_DEG:
                return None
            return f"That is {dms(typed, 1)}, but the encoder should be near {dms(expected_deg)}."

        # The last digit may flicker.
        step = max(self.job.settings.resolution, self.readout.step_arcsec or 0)
        within = max(self._steady, 2.5 * step) / 3600
        return Channel(
            "encoder", self.readout, lambda: {"encoder": self.readout.angle_deg()}, within, "deg", 360, doubt
        )

    def table_channel(self) -> Channel:
        table, standard = self.table.table, self.job.standards.table
        # A servo hunts by a count or two of its own scale.
        within = max(self._steady, 2.5 * ((standard and standard.division) or 1.0)) / 3600
        return Channel("table", table, lambda: {"table": table.position_deg()}, within, "deg", 360)

    def beam_channel(self) -> Channel:
        autocollimator = self.autocollimator
        assert autocollimator is not None

        def read() -> dict[str, float]:
            tilt = autocollimator.tilt()
            across = {} if tilt.across_arcsec is None else {"pyramid": tilt.across_arcsec}
            return {"autocollimator": tilt.along_arcsec} | across

        return Channel("autocollimator", autocollimator, read, self._steady, "arcsec")

    def channels(self, angle_deg: float) -> list[Channel]:
        reference = self.beam_channel() if self.job.settings.uses_polygon else self.table_channel()
        return [self.encoder_channel(self.expected_deg(angle_deg)), reference]

    def oriented(self, means: dict[str, float]) -> dict[str, Any]:
        if "autocollimator" not in means:
            return means
        return means | {"autocollimator": self.signs.tilt * means["autocollimator"] + 0.0}

    def point(
        self,
        key: str,
        title: str,
        angle_deg: float,
        row: Callable[..., P],
        side: int = FORWARD,
        *,
        offset_deg: float = 0.0,
    ) -> Step[P]:
        """A step that reads one point. `offset_deg` turns further, on the same face."""
        face = {"face": self.face(angle_deg)} if self.job.settings.uses_polygon else {}
        target = angle_deg + offset_deg
        if face:
            title += f", face {face['face']}"
        if (expected := self.expected_deg(target)) is not None:
            title += f", encoder near {dms(expected)}"
        return Step(
            key,
            title,
            lambda: self.table.go(target, side),
            self.channels(target),
            lambda means: row(**self.oriented(means), **face),
        )

    def doubt(self, rows: list[Any]) -> str | None:
        """Questions a typed point whose error is far beyond what the grade allows."""
        reference = Reference(self.job, certified=True)
        error = reference.difference(rows[-1], rows[0], self.signs.sense)
        allowed = 2 * (self.job.settings.largest_division_error or 10 * self.job.settings.resolution)
        if reference.faces and reference.deviations is None:
            allowed += _POLYGON_ARCSEC
        return (
            f"That makes an error of {error:+.1f}″, which is unusually large."
            if abs(error) > allowed
            else None
        )
