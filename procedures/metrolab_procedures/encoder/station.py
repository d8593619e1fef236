"""The rig during an encoder run: where the table and the polygon stand, and how a point is read."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from metrolab.extend import Autocollimator, Channel, EncoderReadout, Message, Row, Run, Step, Stopped, Tilt
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.messages import joined
from metrolab.extend.quantities import dms
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.rows import Point
from metrolab_procedures.encoder.signs import Signs, probe_arcsec
from metrolab_procedures.encoder.turn import Reference
from metrolab_procedures.encoder.turntable import FORWARD, Turntable

P = TypeVar("P", bound=Point)
R = TypeVar("R", bound=Row)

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
        self._glance = run.glance
        # The autocollimator's last sample; and whether it has shown no other since the table last set out.
        self._last_tilt: Tilt | None = None
        self._beam_stands = False

    def put_polygon(self, faces_on: int) -> None:
        """Notes by how many faces the polygon is moved on. If there is a second axis, it also moves it there."""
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
            return Message(
                "encoder.reading_not_near",
                "That is {typed}, but the encoder should be near {expected}.",
                typed=dms(typed, 1),
                expected=dms(expected_deg),
            )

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
            self._beam_stands &= tilt == self._last_tilt
            self._last_tilt = tilt
            across = {} if tilt.across_arcsec is None else {"pyramid": tilt.across_arcsec}
            return {"autocollimator": tilt.along_arcsec} | across

        return Channel("autocollimator", autocollimator, read, self._steady, "arcsec")

    def channels(self, angle_deg: float) -> list[Channel]:
        reference = self.beam_channel() if self.job.settings.uses_polygon else self.table_channel()
        return [self.encoder_channel(self.expected_deg(angle_deg)), reference]

    def oriented(self, means: dict[str, float]) -> dict[str, float]:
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
        details = [title]
        if face:
            details.append(Message("encoder.on_face", "face {face}", face=face["face"]))
        if (expected := self.expected_deg(target)) is not None:
            details.append(Message("encoder.encoder_near", "encoder near {reading}", reading=dms(expected)))
        title = joined(", ", details)
        return self.step(key, title, lambda values: row(**values, **face), angle_deg, side, offset_deg)

    def step(
        self,
        key: str,
        title: str,
        row: Callable[[dict[str, float]], R],
        angle_deg: float,
        side: int,
        offset_deg: float = 0.0,
    ) -> Step[R]:
        """Gives a step that turns the table and reads. `row` gets the oriented means, if they can be believed."""

        def move() -> None:
            self.table.go(angle_deg + offset_deg, side)
            self._beam_stands = self.autocollimator is not None and not self.autocollimator.identity.by_hand

        def believed(means: dict[str, float]) -> R:
            if self._beam_stands and "autocollimator" in means:
                self._require_live_beam(angle_deg, side, offset_deg)
            return row(self.oriented(means))

        return Step(key, title, move, self.channels(angle_deg + offset_deg), believed)

    def _require_live_beam(self, face_deg: float, side: int, offset_deg: float) -> None:
        """A good polygon or a coarse display may also repeat a reading, but then it follows a small turn."""
        assert self.autocollimator is not None
        probe = probe_arcsec(self.job, self.autocollimator.range_arcsec) / 3600
        self.table.go(face_deg + (side * probe if offset_deg < probe / 2 else 0), side)
        self._glance(self.beam_channel())
        if self._beam_stands:
            raise Stopped(
                Message(
                    "encoder.autocollimator_frozen",
                    "the autocollimator is frozen: its reading did not change from one point to the "
                    "next, nor when the table turned a little further. This turn is void. Restart the "
                    "autocollimator, and resume.",
                )
            )

    def doubt(self, rows: Sequence[Point]) -> str | None:
        """Questions a typed point whose error is far beyond what the grade allows."""
        reference = Reference(self.job, certified=True)
        error = reference.difference(rows[-1], rows[0], self.signs.sense)
        allowed = 2 * (self.job.settings.largest_division_error or 10 * self.job.settings.resolution)
        if reference.faces and reference.deviations is None:
            allowed += _POLYGON_ARCSEC
        return (
            Message(
                "encoder.unusually_large_error",
                "That makes an error of {error:+.1f}″, which is unusually large.",
                error=error,
            )
            if abs(error) > allowed
            else None
        )
