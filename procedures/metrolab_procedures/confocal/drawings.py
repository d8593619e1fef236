"""The browser's drawings of what the operator is to set up."""

from metrolab.extend import Prompt
from metrolab_procedures import sketch as s
from metrolab_procedures.confocal.job import ConfocalJob


def _flat(turn: float) -> list[str]:
    glints = [s.line([s.MIDDLE - 36 + n - 8j, s.MIDDLE - 8 - 36j + n * 1j], s.FINE) for n in (0, 10)]
    return [s.circle(s.MIDDLE, 56), s.circle(s.MIDDLE, 51, s.QUIET), *glints, s.turn_mark(56, turn)]


def _ball(turn: float) -> list[str]:
    """From above, with contours at equal steps of height."""
    contours = [s.circle(s.MIDDLE, 56 * (1 - (n / 6) ** 2) ** 0.5, s.FINE) for n in (2, 3, 4, 5)]
    top = s.plus(s.MIDDLE, 7, s.pen(s.ACCENT, width=1.8))
    return [s.circle(s.MIDDLE, 56, s.pen(s.INK, s.PALE)), *contours, top, s.turn_mark(56, turn)]


def _along(turn: float, *shapes: str) -> list[str]:
    """Shapes that are drawn along x, turned, with the way that they then run."""
    way = s.arrow([s.MIDDLE - 66, s.MIDDLE + 76])
    return [s.turned(turn, s.MIDDLE, *shapes, way), s.degrees(205 + 160j, turn, size=15)]


def _scale(turn: float) -> list[str]:
    marks = [
        s.line([s.MIDDLE + 5 * n + side * (11 if n % 5 else 18) for side in (-1j, 1j)], s.pen(s.INK, width=1))
        for n in range(-10, 11)
    ]
    return _along(turn, s.box(s.MIDDLE, 120, 50, s.QUIET), *marks)


def _grooves(turn: float) -> list[str]:
    grooves = [
        s.line([s.MIDDLE + 6 * n + end for end in (-48j, 48j)], s.pen(s.INK, width=1)) for n in range(-8, 9)
    ]
    return _along(turn, s.box(s.MIDDLE, 112, 112, s.QUIET), *grooves)


def drawing(job: ConfocalJob, prompt: Prompt) -> str | None:
    if prompt.topic != "mount":
        return None
    artefacts = {"flatness": _flat, "noise": _flat, "pitch": _scale, "sphere": _ball, "roughness": _grooves}
    return s.svg(s.field(), *artefacts[prompt.about["part"]](prompt.about["position"]))
