"""The browser's drawings of what the operator is to set up."""

from metrolab.extend import Prompt
from metrolab_procedures import sketch as s
from metrolab_procedures.planimeter.job import PlanimeterJob

_SQUARE, _HALF = 88 + 90j, 46
# Clockwise, from the top right.
_CORNERS = [_SQUARE + _HALF * (1 - 1j) * 1j**n for n in range(4)]


def _glass() -> str:
    glints = [s.line([146 + 160j - n, 158 + 148j - n * 1j], s.FINE) for n in (0, 7)]
    return s.box(_SQUARE, 152, 152, s.QUIET, 4) + "".join(glints)


def _planimeter(mark: complex) -> str:
    body = 204 + 98j
    return "".join(
        [
            s.line([mark + 10 * (body - mark) / abs(body - mark), body], s.pen(s.INK, width=3)),
            *(s.box(body + end, 26, 12, s.QUIET) for end in (-36j, 36j)),
            s.box(body, 40, 62, rounded=5),
            s.box(body - 15j, 28, 14, s.QUIET),
            *(s.box(body + x + y, 6, 5, s.FINE, 1) for x in (-10, 0, 10) for y in (4j, 16j)),
            s.circle(mark, 10, s.pen(s.INK)),
        ]
    )


def _tracing(*, clockwise: bool) -> str:
    corners = [*_CORNERS, _CORNERS[0]][:: 1 if clockwise else -1]
    # Inside the square, clear of the arm.
    way = [_SQUARE + 0.72 * (corner - _SQUARE) for corner in corners]
    way[-1] += 0.22 * (way[-2] - way[-1])
    return s.svg(
        _glass(),
        s.polygon(_CORNERS),
        s.arrow([*way[:2], (way[1] + way[2]) / 2]),
        s.arrow([(way[1] + way[2]) / 2, *way[2:]]),
        s.circle(way[0], 2, s.pen(s.ACCENT, s.ACCENT)),
        _planimeter(corners[0]),
        s.circle(corners[0], 2.5, s.pen(s.ACCENT, s.ACCENT)),
    )


def drawing(job: PlanimeterJob, prompt: Prompt) -> str | None:
    if prompt.topic == "mount":
        return s.svg(_glass(), s.polygon(_CORNERS, s.HANDLED), _planimeter(180 + 26j))
    return _tracing(clockwise=prompt.about["direction"] == "cw") if prompt.topic == "trace" else None
