"""The browser's drawings of what the operator is to set up."""

from metrolab.extend import Prompt
from metrolab_procedures import sketch as s
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.mountings import Artefact, artefact_of, mountings

_RADIUS = 54
# The places of the small artefact, in the order of its mountings.
_PLACES = (0, -1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j)


def _centred(artefact: Artefact, *, lit: bool) -> list[str]:
    at, steps = s.MIDDLE, range(-44, 45, 22)
    if artefact == "fibre":
        core = s.pen(s.ACCENT, s.ACCENT) if lit else s.pen(s.GREY, "#fff", 1)
        rays = [
            s.line([at + s.toward(a, 9), at + s.toward(a, 14)], s.pen(s.ACCENT)) for a in range(0, 360, 45)
        ]
        face = [s.circle(at, _RADIUS, s.pen(s.INK, s.PALE)), s.circle(at, 4.5, core)]
        return face + rays if lit else face
    if artefact == "annulus":
        return [s.circle(at, _RADIUS - 5, s.pen(s.INK, width=10)), s.plus(at, 5)]
    if artefact == "dots":
        return [s.circle(at + complex(x, y), 4.5, s.pen(s.INK, s.INK)) for x in steps for y in steps]
    bars = s.pen(s.INK, width=2.5)
    return [s.line([at + way * complex(n, end) for end in (-54, 54)], bars) for n in steps for way in (1, 1j)]


def _at_its_place(place: int) -> list[str]:
    places = [s.MIDDLE + 36 * each for each in _PLACES]
    here, before = places[place - 1], places[max(place - 2, 0)]
    shapes = [s.circle(s.MIDDLE, 66, s.GUIDE), *(s.circle(each, 7, s.FINE) for each in places)]
    if here != before:
        clear = 12 * (here - before) / abs(here - before)
        shapes.append(s.arrow([before + clear, here - clear]))
    return [*shapes, s.circle(here, 7, s.pen(s.ACCENT, s.ACCENT))]


def drawing(job: FibreJob, prompt: Prompt) -> str | None:
    if prompt.topic != "mount":
        return None
    part, position = prompt.about["part"], prompt.about["position"]
    if (artefact := artefact_of(job, part)) == "dot":
        return s.svg(s.field(), *_at_its_place(prompt.about["place"]))
    guides = [s.line([s.MIDDLE - way, s.MIDDLE + way], s.GUIDE) for way in (104, 78j)]
    shapes = _centred(artefact, lit=part in ("concentricity", "test_fibre"))
    if position is None:
        return s.svg(s.field(), *guides, *shapes)
    before = max(
        (each.position or 0 for each in mountings(job, part) if (each.position or 0) < position), default=0
    )
    return s.svg(s.field(), *shapes, s.turn_mark(_RADIUS, position, before))
