"""What the browser shows while an encoder is measured."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle, pairwise
from statistics import median
from typing import Any

from metrolab.analysis.angles import wrap_deg
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import InputError
from metrolab.lab.quantities import dms
from metrolab.report import plots
from metrolab.report import sketch as s
from metrolab.report.model import Figure
from metrolab.report.series import series_plot
from metrolab_procedures.encoder.grades import ZERO_RETURNS
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.present import draw_errors, draw_limit, turn_chart
from metrolab_procedures.encoder.rows import Point, SubdivisionPoint, ZeroReturn
from metrolab_procedures.encoder.turn import Reference, Sense, in_arcsec

_LEFT_OUT = " Readings that cannot be right are left out."
_AXIS = 76 + 94j
_RADIUS = 50


def _mounting(job: EncoderJob, *, coupling: bool) -> str:
    """From the side."""
    style, with_polygon = s.FIXED if coupling else s.HANDLED, job.settings.uses_polygon
    top = 108 + (44j if with_polygon else 58j)
    shapes = [
        s.line([24 + 164j, 216 + 164j], s.pen(s.GREY)),
        s.line([top - 30j, 108 + 174j], s.GUIDE),
        s.box(108 + 152j, 112, 24, s.QUIET),
        s.box(108 + 133j, 96, 14),
        *(s.line([108 + x + 134j, 108 + x + 140j]) for x in range(-40, 41, 8)),
        s.polygon(
            [top + 27 - 4j, top + 92 - 4j, 200 + 164j, 192 + 164j, top + 84 + 4j, top + 27 + 4j], s.QUIET
        ),
        s.box(108 + 0.5j * (top.imag + 126), 7, 126 - top.imag, rounded=0),
        s.box(top, 54, 36, style, 4),
        s.box(top + 20j, 66, 6, style),
        s.box(top + 40j, 17, 16, s.HANDLED if coupling else s.FIXED),
        *(s.line([top - 5 + y, top + 5 + y]) for y in (38j, 42j)),
    ]
    if with_polygon:
        shapes.append(s.box(108 + 115j, 68, 22, style, 1))
        edge = s.pen(s.INK if coupling else s.ACCENT, width=0.8)
        shapes += [s.line([108 + x + 104j, 108 + x + 126j], edge) for x in (-26, -10, 10, 26)]
    return s.svg(*shapes)


def _polygon_in_beam(faces: int, *shapes: str) -> str:
    """From above. Forward is drawn clockwise."""
    corners = [_AXIS + s.toward(360 * (n + 0.5) / faces, _RADIUS) for n in range(faces)]
    face = (corners[0] + corners[-1]) / 2
    return s.svg(
        s.circle(_AXIS, _RADIUS + 9, s.QUIET),
        s.polygon(corners, s.HANDLED),
        s.circle(_AXIS, 6),
        s.line([corners[-1], corners[0]], s.pen(s.ACCENT, width=4)),
        s.arrow([176 + 91j, face + 3 - 3j], s.INK, 0.9),
        s.arrow([face + 3 + 3j, 175 + 97j], s.INK, 0.9),
        s.box(182 + 94j, 12, 28),
        s.box(206 + 94j, 36, 20),
        s.box(228 + 94j, 8, 11),
        *shapes,
    )


def _aligning(job: EncoderJob) -> str:
    faces, first = job.polygon.faces, job.settings.first_face
    order = 1 if job.settings.face_order == "rising" else -1
    # Of many faces, only as many are numbered as there is room for.
    every, reach = -(-faces // 13), 37 if faces > 5 else 17 + 2 * (faces - 3) ** 2
    numbers = [
        s.number(
            _AXIS + s.toward(-360 * n / faces, reach),
            (first - 1 + order * n) % faces + 1,
            *((s.GREY, 8.5) if n else (s.INK, 12)),
        )
        for n in range(0, faces - every + 1, every)
    ]
    return _polygon_in_beam(faces, *numbers, s.arc_arrow(_AXIS, 68, -115, -65, s.GREY))


def _remounting(job: EncoderJob) -> str:
    step = 360 / job.polygon.faces
    coming = [_AXIS + s.toward(-step * n, _RADIUS) for n in (0.5, 1.5)]
    return _polygon_in_beam(
        job.polygon.faces,
        s.line(coming, s.pen(s.INK, width=4)),
        s.arc_arrow(_AXIS, 68, -max(step, 30) - 8, -8),
    )


def _turning(*, forward: bool, polygon_faces: int | None = None) -> str:
    """From above. The scale says which way is forward, since tables differ."""
    at = s.MIDDLE + 8j
    shapes = [s.circle(at, 68, s.QUIET)]
    if polygon_faces:
        shapes.append(s.polygon([at + s.toward(360 * n / polygon_faces, 58) for n in range(polygon_faces)]))
    else:
        shapes.append(s.circle(at, 60))
        for angle in range(0, 360, 10):
            way = s.toward(-90 - angle)
            shapes.append(s.line([at + 59 * way, at + (55 if angle % 30 else 51) * way]))
            if angle % 90 == 0:
                shapes.append(s.number(at + 40 * way, angle, s.GREY, 9))
        shapes.append(s.polygon([at - 62j, at - 4 - 71j, at + 4 - 71j], s.pen(s.INK, s.INK, 1)))
    ends, sign = (-130, -50) if forward else (-50, -130), at + s.toward(-42 if forward else -138, 84)
    bold = s.pen(s.ACCENT, width=2)
    return s.svg(
        *shapes,
        s.circle(at, 12),
        s.circle(at, 3),
        s.arc_arrow(at, 81, *ends),
        s.plus(sign + 4, 5, bold) if forward else s.line([sign - 9, sign + 1], bold),
    )


def drawing(job: EncoderJob, prompt: Prompt) -> str | None:
    match prompt.topic:
        case "mount" | "coupling":
            return _mounting(job, coupling=prompt.topic == "coupling")
        case "align":
            return _aligning(job)
        case "remount":
            return _remounting(job)
        case "turn_to_reading":
            return _turning(forward=True)
        case "turn":
            faces = job.polygon.faces if prompt.about["role"] == "second_axis" else None
            return _turning(forward=prompt.about["by_deg"] > 0, polygon_faces=faces)
    return None


def _errors(
    rows: Sequence[Point], datum: Point, reference: Reference, sense: Sense
) -> list[tuple[Point, float]]:
    """Without the readings that the evaluation would refuse."""
    found = []
    for row in rows:
        with suppress(InputError):
            found.append((row, reference.error(row, datum, sense)))
    return found


def _turns(part: str, rows: Sequence[Any]) -> dict[str, Sequence[Point]]:
    if part not in ("repeatability", "reversal"):
        return {"Division" if part == "division" else f"Series {rows[0].series}": rows}
    names = [f"Turn {row.turn}" if part == "repeatability" else row.direction.capitalize() for row in rows]
    return {name: [row for row, own in zip(rows, names, strict=True) if own == name] for name in names}


def _along_the_turn(job: EncoderJob, part: str, rows: Sequence[Point]) -> Figure:
    reference, turns = Reference(job, certified=job.settings.method == "polygon"), _turns(part, rows)
    datum, steps = rows[0], list(pairwise(next(iter(turns.values()))))
    # Medians, so that one wild reading cannot reverse a sign. The first error is zero whatever the signs.
    counted = median([wrap_deg(later.encoder - earlier.encoder) for earlier, later in steps] or [0])
    turned = median([reference.apart_deg(later, earlier) for earlier, later in steps] or [0])
    sense = Sense.of(counted, turned)
    # Where both count down, the turn is drawn from 360° back, and each point keeps its place.
    start, half_step = 360 if sense.reference * turned < 0 else 0, 180 / job.points
    holds_polygon = reference.faces is not None and reference.deviations is None
    caption = "Provisional: the error at each point so far, against the first."
    caption += " It still holds the polygon's own error." * holds_polygon

    def angle(row: Point) -> float:
        beyond = sense.reference * reference.apart_deg(row, datum)
        return start if abs(beyond) < half_step else beyond % 360

    found = {name: _errors(turn, datum, reference, sense) for name, turn in turns.items()}
    caption += _LEFT_OUT * (sum(map(len, found.values())) < len(rows))
    with turn_chart() as chart:
        for (name, points), colour in zip(found.items(), cycle((plots.INK, plots.ACCENT))):
            closes = len(turns) == 1 and len(points) > 3 and angle(points[-1][0]) == start
            errors = [error for _, error in points[: len(points) - closes]]
            draw_errors(
                chart, [angle(row) for row, _ in points[: len(errors)]], errors, name, job.points, colour
            )
            if closes:
                chart.axes.plot(
                    360 - start, points[-1][1], "o", color=colour, mfc="white", ms=4.5, label="Closure"
                )
            if part == "division" and not holds_polygon:
                caption += draw_limit(chart, job, (max(errors) + min(errors)) / 2)
        return Figure(chart.svg(), caption)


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
    with plots.chart("Beyond the point (″)", "Error (″)") as chart:
        for readings, colour in zip(periods, cycle((plots.INK, plots.ACCENT))):
            datum = readings[0]
            points = _errors(readings, datum, reference, sense)
            offsets = [sense.encoder * in_arcsec(row.encoder - datum.encoder) for row, _ in points]
            errors, shown = [error for _, error in points], shown + len(points)
            draw_errors(chart, offsets, errors, dms(datum.encoder), settings.subdivision_steps, colour)
        # The period is gone through toward falling angles if that is forward.
        chart.axes.update_datalim([(period if sense.encoder * counted > 0 else -period, 0)])
        caption = "Provisional: the error through each signal period, against its first reading."
        return Figure(chart.svg(), caption + _LEFT_OUT * (shown < sum(map(len, periods))))


def _zero(rows: Sequence[ZeroReturn]) -> Figure | None:
    """Both as read: a position would need the encoder's sign, which these readings do not tell."""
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
        "Change (″)",
        {"Autocollimator" if first.table is None else "Angle table": reference, "Encoder": encoder},
        ZERO_RETURNS,
        "Provisional: what was read at each return to zero, against the first.",
    )


def curve(job: EncoderJob, part: str, rows: Sequence[Any]) -> Figure | None:
    if not rows:
        return None
    if part == "zero":
        return _zero(rows)
    return _subdivision(job, rows) if part == "subdivision" else _along_the_turn(job, part, rows)
