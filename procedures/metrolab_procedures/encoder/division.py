"""The error curve: the division, by any of the three methods, and the subdivision at its extremes."""

from collections.abc import Sequence
from dataclasses import dataclass

from metrolab.extend import Message, Tables
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.quantities import dms
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.permutation import Separation, separate
from metrolab_procedures.encoder.rows import Point, SubdivisionPoint
from metrolab_procedures.encoder.turn import Reference, Turn, in_arcsec


@dataclass(frozen=True)
class Division:
    turns: list[Turn]
    errors: list[float]
    separation: Separation | None = None

    @property
    def turn(self) -> Turn:
        """The turn that names the points."""
        return self.turns[0]

    @property
    def extremes(self) -> list[int]:
        """The points of the largest and the smallest error; two different ones, even if all are equal."""
        ranked = sorted(range(len(self.errors)), key=self.errors.__getitem__)
        return [ranked[-1], ranked[0]]


@dataclass(frozen=True)
class Subdivided:
    """One reading within the signal period that starts at a point of the division."""

    point: int
    offset_arcsec: float
    error_arcsec: float


def start_tolerance_arcsec(job: EncoderJob) -> float:
    """Gives how near the encoder must be to a reading that a turn has to start at."""
    return max(60.0, 3 * job.settings.resolution)


def division_of(job: EncoderJob, tables: Tables) -> Division | None:
    settings = job.settings
    rows = tables.get(settings.division_part)
    if rows is None:
        return None
    if settings.method == "permutation":
        separation = separate(rows, Reference(job, certified=False))
        division = Division(separation.series, separation.errors, separation)
    else:
        turn = Turn(rows, Reference(job, certified=True))
        division = Division([turn], turn.errors)

    for turn in division.turns:
        turn.require_closure(settings.largest_closure)
    first, count = division.turn.datum, len(division.errors)
    if settings.absolute_zero and abs(in_arcsec(first.encoder)) > start_tolerance_arcsec(job):
        raise first.error(
            Message(
                "encoder.start_not_at_zero",
                "with an absolute zero the turn must start there, not at {reading}.",
                reading=dms(first.encoder),
            )
        )
    if settings.points not in (None, count):
        raise first.error(
            Message(
                "encoder.other_point_count",
                "the turn has {count} points, but `settings.points` says {stated}.",
                count=count,
                stated=settings.points,
            )
        )
    return division


def _subdivision_error(row: SubdivisionPoint, point: int, datum: Point | None, division: Division) -> float:
    turn, separation = division.turn, division.separation
    if separation is None:
        return turn.reference.error(row, datum or turn.datum, turn.sense)

    def face_deviation(reading: Point) -> float:
        turn.reference.nominal_deg(reading)  # refuses a face that does not exist
        return turn.sense.reference * separation.deviations[(reading.face or 0) - 1]

    deviation = face_deviation(row)
    if datum is not None:
        return turn.reference.error(row, datum, turn.sense) - deviation + face_deviation(datum)
    # Only one series had this face at this position, and its zero is the one that applies.
    series, zero = next(
        (series, zero)
        for series, zero in zip(separation.series, separation.zeros, strict=True)
        if any(other.face == row.face and turn.index_of(other) == point for other in series.points)
    )
    return turn.reference.error(row, series.datum, turn.sense) - deviation - zero


def subdivide(rows: Sequence[SubdivisionPoint], division: Division, period_arcsec: float) -> list[Subdivided]:
    """Gives each reading's error, against the division's first point or else the row marked as the datum."""
    turn = division.turn
    datums = [row for row in rows if row.datum]
    if datums[1:] or (datums and turn.index_of(datums[0]) != 0):
        raise datums[-1].error(
            Message(
                "encoder.misplaced_datum",
                "there can be one datum, at the division's start ({start}).",
                start=dms(turn.datum.encoder),
            )
        )
    found: list[Subdivided] = []
    for row in (row for row in rows if not row.datum):
        offsets = [3600 * turn.sense.encoder * wrap_deg(row.encoder - point.encoder) for point in turn.points]
        reach = 1.25 * period_arcsec + 60
        # A long period can end nearer to the next point than to its own.
        same_series = found and abs(offsets[found[-1].point]) <= reach
        point = found[-1].point if same_series else min(range(len(offsets)), key=lambda i: abs(offsets[i]))
        if abs(offsets[point]) > reach:
            raise row.error(
                Message(
                    "encoder.outside_every_period",
                    "{reading} is not within one signal period of any point of the division.",
                    reading=dms(row.encoder),
                )
            )
        error = _subdivision_error(row, point, datums[0] if datums else None, division)
        # Interpolation cannot be out by half its period; a reversed autocollimator gives two periods.
        if abs(error - division.errors[point]) > period_arcsec / 2:
            raise row.error(
                Message(
                    "encoder.subdivision_far_from_division",
                    "this reading is {difference:.1f}″ away from the division's at the same point. Check "
                    "its face, the autocollimator's sign, and that the set-up is the same.",
                    difference=abs(error - division.errors[point]),
                )
            )
        found.append(Subdivided(point, round(offsets[point], 7), error))
    if not found:
        raise rows[0].error(Message("encoder.only_a_datum", "the subdivision has a datum and no readings."))
    return found
