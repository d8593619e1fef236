"""One turn of readings, and the error at each point: e = (a − a₁) − (b − b₁) − (c − c₁)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from metrolab.extend import Message
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.quantities import brief, dms
from metrolab.extend.uncertainty import decide
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.rows import ARCSEC_PER_DEG, Point

# No encoder of this kind is half a degree out; a reading that says so was miswritten.
_GROSS_ARCSEC = 1800.0


def in_arcsec(angle_deg: float) -> float:
    """A small difference of large angles, without the binary noise that it picked up from them."""
    return round(ARCSEC_PER_DEG * wrap_deg(angle_deg), 7) + 0.0


@dataclass(frozen=True)
class Sense:
    """The signs that make the encoder and the reference count the same way."""

    encoder: int = 1
    reference: int = 1

    @classmethod
    def of(cls, encoder_moved: float, reference_moved: float) -> "Sense":
        """Where the two disagree, the one that counts down is reversed."""
        if encoder_moved * reference_moved >= 0:
            return cls()
        return cls(-1, 1) if encoder_moved < 0 else cls(1, -1)


class Reference:
    """The angle that an encoder is compared with: a table's scale, or a polygon and an autocollimator."""

    def __init__(self, job: EncoderJob, *, certified: bool) -> None:
        settings = job.settings
        self.faces = job.polygon.faces if settings.uses_polygon else None
        self.deviations = job.polygon.certified_arcsec() if self.faces and certified else None
        self._gross = max(_GROSS_ARCSEC, 3 * (settings.largest_division_error or 0), 3 * settings.resolution)

    def nominal_deg(self, row: Point) -> float:
        if self.faces is None:
            assert row.table is not None
            return row.table
        assert row.face is not None
        if row.face > self.faces:
            raise row.error(
                Message(
                    "encoder.no_such_face",
                    "there is no face {face} on a polygon of {faces} faces.",
                    face=row.face,
                    faces=self.faces,
                )
            )
        return 360 * (row.face - 1) / self.faces

    def deviation_arcsec(self, row: Point) -> float:
        return self.deviations[row.face - 1] if self.deviations and row.face else 0.0

    def difference(self, row: Point, datum: Point, sense: Sense) -> float:
        """The encoder's error at `row` against `datum`, in arcsec, however large."""
        nominal = self.nominal_deg(row) - self.nominal_deg(datum)
        small = sense.reference * (self.deviation_arcsec(row) - self.deviation_arcsec(datum))
        if self.faces is not None:
            assert row.autocollimator is not None and datum.autocollimator is not None
            small += row.autocollimator - datum.autocollimator
        counted = sense.encoder * (row.encoder - datum.encoder)
        return in_arcsec(counted - sense.reference * nominal - small / ARCSEC_PER_DEG)

    def error(self, row: Point, datum: Point, sense: Sense) -> float:
        error = self.difference(row, datum, sense)
        if abs(error) > self._gross:
            reading, distance = dms(row.encoder), dms(abs(error) / ARCSEC_PER_DEG)
            if self.faces:
                raise row.error(
                    Message(
                        "encoder.far_from_face",
                        "the encoder at {reading} is {distance} away from the face, counted from the first "
                        "reading; one of them is wrong.",
                        reading=reading,
                        distance=distance,
                    )
                )
            raise row.error(
                Message(
                    "encoder.far_from_table",
                    "the encoder at {reading} is {distance} away from the table, counted from the first "
                    "reading; one of them is wrong.",
                    reading=reading,
                    distance=distance,
                )
            )
        return error

    def apart_deg(self, row: Point, other: Point) -> float:
        return wrap_deg(self.nominal_deg(row) - self.nominal_deg(other))


class Turn:
    """Readings at equal steps once round, perhaps with one more back at the start."""

    def __init__(self, rows: Sequence[Point], reference: Reference) -> None:
        steps = [reference.apart_deg(later, earlier) for earlier, later in pairwise(rows)]
        counts = [wrap_deg(later.encoder - earlier.encoder) for earlier, later in pairwise(rows)]
        self.reference = reference
        self.sense = Sense.of(sum(counts), sum(steps))
        self.datum = rows[0]
        errors = [reference.error(row, self.datum, self.sense) for row in rows]

        closes = len(rows) > 3 and abs(reference.apart_deg(rows[-1], rows[0])) < 90 / len(rows)
        self.points = list(rows[:-1] if closes else rows)
        self.errors = errors[: len(self.points)]
        self.closing = rows[-1] if closes else None
        self.closure = abs(errors[-1]) if closes else None
        self._require_equal_steps(1 if sum(steps) >= 0 else -1)

    def _require_equal_steps(self, direction: int) -> None:
        if len(self.points) < 3:
            raise self.datum.error(Message("encoder.too_few_points", "a turn needs at least 3 points."))
        step = 360 / len(self.points)
        gaps = [
            (direction * self.reference.apart_deg(later, earlier) % 360, earlier, later)
            for earlier, later in pairwise([*self.points, self.datum])
        ]
        gap, earlier, later = max(gaps, key=lambda found: abs(found[0] - step))
        if abs(gap - step) > step / 4:
            raise (earlier if later is self.datum else later).error(
                Message(
                    "encoder.uneven_step",
                    "the turn goes from {earlier} to {later} in one step. Its points must lie evenly "
                    "round the circle, in order: is one missing, doubled or out of place?",
                    earlier=dms(earlier.encoder),
                    later=dms(later.encoder),
                )
            )

    def angle_deg(self, row: Point) -> float:
        """How far round from the start a point lies, by the reference."""
        return round(self.sense.reference * self.reference.apart_deg(row, self.datum), 9) % 360

    def index_of(self, row: Point) -> int | None:
        """The point that a reading from another turn belongs to, by the encoder."""
        distances = [abs(wrap_deg(row.encoder - point.encoder)) for point in self.points]
        return distances.index(min(distances)) if min(distances) < min(1, 90 / len(self.points)) else None

    def same_points(self, rows: Sequence[Point], what: str) -> list[int]:
        """The point that each row belongs to. There must be exactly one row for every point."""
        indices = []
        for row in rows:
            index = self.index_of(row)
            if index is None or index in indices:
                raise row.error(
                    Message(
                        "encoder.point_does_not_fit",
                        "{turns} must visit the same points, once each; {reading} does not fit.",
                        turns=what,
                        reading=dms(row.encoder),
                    )
                )
            indices.append(index)
        for index, point in enumerate(self.points):
            if index not in indices:
                raise point.error(
                    Message(
                        "encoder.point_has_no_partner",
                        "{turns} must visit the same points; {reading} has no partner.",
                        turns=what,
                        reading=dms(point.encoder),
                    )
                )
        return indices

    def require_closure(self, limit: float | None) -> None:
        if self.closing is None or self.closure is None or limit is None:
            return
        if decide(self.closure, 0, limit, "simple") == "fail":
            raise self.closing.error(
                Message(
                    "encoder.closure_over_limit",
                    "the closure of {closure} is over the limit of {limit}, so this turn cannot be used.",
                    closure=brief(self.closure, "arcsec"),
                    limit=brief(limit, "arcsec"),
                )
            )
