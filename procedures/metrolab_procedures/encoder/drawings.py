"""The browser's drawings of what the operator is to set up."""

from metrolab.extend import Prompt
from metrolab_procedures import sketch as s
from metrolab_procedures.encoder.job import EncoderJob

_AXIS = 76 + 94j
_RADIUS = 50


def _mounting(job: EncoderJob, *, coupling: bool) -> str:
    """Draws the encoder on the table, seen from the side."""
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
    """Draws the polygon and the autocollimator, seen from above. Forward is drawn clockwise."""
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
    """Draws the table from above. Its scale says which way is forward, since tables differ."""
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
