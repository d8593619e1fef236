"""What the browser shows while an encoder is measured."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle, pairwise
from statistics import median

from metrolab.extend import Figure, InputError, Message, Row, plots
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.messages import combined, joined
from metrolab.extend.plots import series_plot
from metrolab.extend.quantities import dms
from metrolab_procedures.encoder.grades import ZERO_RETURNS
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.present import draw_errors, draw_limit, turn_chart
from metrolab_procedures.encoder.rows import (
    DirectionPoint,
    Point,
    SeriesPoint,
    SubdivisionPoint,
    TurnPoint,
    ZeroReturn,
)
from metrolab_procedures.encoder.turn import Reference, Sense, in_arcsec
from metrolab_procedures.shared import rows_of

_LEFT_OUT = Message("encoder.live_left_out", "Readings that cannot be right are left out.")
_DIRECTIONS = {
    "forward": Message("encoder.forward_legend", "Forward"),
    "reverse": Message("encoder.reverse_legend", "Reverse"),
}
# So that colour is not all that tells two curves apart.
_STYLES = list(zip(plots.SERIES, "os^D", strict=True))


def _errors(
    rows: Sequence[Point], datum: Point, reference: Reference, sense: Sense
) -> list[tuple[Point, float]]:
    """Gives each reading with its error, and leaves out those that the evaluation would refuse."""
    found = []
    for row in rows:
        with suppress(InputError):
            found.append((row, reference.error(row, datum, sense)))
    return found


def _turns(part: str, rows: Sequence[Point]) -> list[tuple[str, Sequence[Point]]]:
    """Gives each turn among the rows, with its name for the legend."""
    if part == "repeatability":
        in_turns = rows_of(TurnPoint, rows)
        return [
            (
                Message("encoder.turn_legend", "Turn {turn}", turn=turn),
                [row for row in in_turns if row.turn == turn],
            )
            for turn in dict.fromkeys(row.turn for row in in_turns)
        ]
    if part == "reversal":
        both_ways = rows_of(DirectionPoint, rows)
        return [
            (_DIRECTIONS[way], [row for row in both_ways if row.direction == way])
            for way in dict.fromkeys(row.direction for row in both_ways)
        ]
    if part == "division":
        return [(Message("encoder.division", "Division"), rows)]
    return [
        (
            Message("encoder.series_legend", "Series {series}", series=rows_of(SeriesPoint, rows)[0].series),
            rows,
        )
    ]


def _along_the_turn(job: EncoderJob, part: str, rows: Sequence[Point]) -> Figure:
    reference, turns = Reference(job, certified=job.settings.method == "polygon"), _turns(part, rows)
    datum, steps = rows[0], list(pairwise(turns[0][1]))
    # Medians, so that one wild reading cannot reverse a sign. The first error is zero whatever the signs.
    counted = median([wrap_deg(later.encoder - earlier.encoder) for earlier, later in steps] or [0])
    turned = median([reference.apart_deg(later, earlier) for earlier, later in steps] or [0])
    sense = Sense.of(counted, turned)
    # Where both count down, the turn is drawn from 360° back, and each point keeps its place.
    start, half_step = 360 if sense.reference * turned < 0 else 0, 180 / job.points
    holds_polygon = reference.faces is not None and reference.deviations is None
    sentences: list[str] = [
        Message(
            "encoder.live_turn_caption", "Provisional: the error at each point so far, against the first."
        )
    ]
    if holds_polygon:
        sentences.append(Message("encoder.live_holds_polygon", "It still holds the polygon's own error."))

    def angle(row: Point) -> float:
        beyond = sense.reference * reference.apart_deg(row, datum)
        return start if abs(beyond) < half_step else beyond % 360

    found = [(name, _errors(turn, datum, reference, sense)) for name, turn in turns]
    if sum(len(points) for _, points in found) < len(rows):
        sentences.append(_LEFT_OUT)
    with turn_chart() as chart:
        for (name, points), (colour, marker) in zip(found, cycle(_STYLES)):
            closes = len(turns) == 1 and len(points) > 3 and angle(points[-1][0]) == start
            errors = [error for _, error in points[: len(points) - closes]]
            draw_errors(
                chart, [angle(row) for row, _ in points[: len(errors)]], errors, name, job.points, colour
            )
            chart.axes.lines[-1].set_marker(marker)
            if closes:
                chart.axes.plot(
                    360 - start,
                    points[-1][1],
                    "o",
                    color=colour,
                    mfc="white",
                    ms=4.5,
                    label=Message("encoder.closure", "Closure"),
                )
            if part == "division" and not holds_polygon:
                sentences += draw_limit(chart, job, (max(errors) + min(errors)) / 2)
        return Figure(chart.svg(), joined(" ", sentences))


def _subdivision(job: EncoderJob, rows: Sequence[SubdivisionPoint]) -> Figure | None:
    settings, reference = job.settings, Reference(job, certified=False)
    period, periods = settings.subdivision_period or 0, list[list[Point]]()
    for row in (row for row in rows if not row.datum):
        last = periods[-1] if periods else []
        if not 0 < len(last) <= settings.subdivision_steps or row.face != last[0].face:
            periods.append([])
        periods[-1].append(row)
    if not periods:
        return None
    first, later = periods[0][0], periods[0][-1]
    counted = in_arcsec(later.encoder - first.encoder)
    turned = (
        3600 * reference.apart_deg(later, first) + (later.autocollimator or 0) - (first.autocollimator or 0)
    )
    # Only a move that both have plainly seen tells the signs.
    if abs(turned) < max(period / 8, 2 * settings.resolution) or not 0.5 < abs(counted / turned) < 2:
        return None
    sense, shown = Sense.of(counted, turned), 0
    with plots.chart(
        Message("encoder.offset_heading", "Beyond the point (″)"),
        Message("encoder.error_heading", "Error (″)"),
    ) as chart:
        for readings, (colour, marker) in zip(periods, cycle(_STYLES)):
            datum = readings[0]
            points = _errors(readings, datum, reference, sense)
            offsets = [sense.encoder * in_arcsec(row.encoder - datum.encoder) for row, _ in points]
            errors, shown = [error for _, error in points], shown + len(points)
            draw_errors(chart, offsets, errors, dms(datum.encoder), settings.subdivision_steps, colour)
            chart.axes.lines[-1].set_marker(marker)
        # The period is gone through toward falling angles if that is forward.
        chart.axes.update_datalim([(period if sense.encoder * counted > 0 else -period, 0)])
        caption = Message(
            "encoder.live_subdivision_caption",
            "Provisional: the error through each signal period, against its first reading.",
        )
        if shown < sum(map(len, periods)):
            caption = combined("{caption} {remark}", caption=caption, remark=_LEFT_OUT)
        return Figure(chart.svg(), caption)


def _zero(rows: Sequence[ZeroReturn]) -> Figure | None:
    """Plots both instruments as read. A position would need the encoder's sign, which these readings do not tell."""
    first = rows[0]
    reference = [
        in_arcsec((row.table or 0) - (first.table or 0))
        + (row.autocollimator or 0)
        - (first.autocollimator or 0)
        for row in rows
    ]
    encoder = [
        None if row.encoder is None or first.encoder is None else in_arcsec(row.encoder - first.encoder)
        for row in rows
    ]
    return series_plot(
        Message("encoder.change_heading", "Change (″)"),
        {
            Message("encoder.autocollimator", "Autocollimator")
            if first.table is None
            else Message("encoder.angle_table", "Angle table"): reference,
            Message("encoder.encoder", "Encoder"): encoder,
        },
        ZERO_RETURNS,
        Message(
            "encoder.live_zero_caption",
            "Provisional: what was read at each return to zero, against the first.",
        ),
    )


def curve(job: EncoderJob, part: str, rows: Sequence[Row]) -> Figure | None:
    if not rows:
        return None
    if part == "zero":
        return _zero(rows_of(ZeroReturn, rows))
    if part == "subdivision":
        return _subdivision(job, rows_of(SubdivisionPoint, rows))
    return _along_the_turn(job, part, rows_of(Point, rows))
