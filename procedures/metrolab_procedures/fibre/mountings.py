"""What is mounted for each part, and how: the guided steps, as data."""

from dataclasses import dataclass
from typing import Literal

from metrolab_procedures.fibre.job import FibreJob

Artefact = Literal["fibre", "annulus", "dots", "lines", "dot"]
_PLACES = ("the middle", "the top left", "the top right", "the bottom right", "the bottom left")


@dataclass(frozen=True)
class Mounting:
    part: str
    title: str
    instruction: str
    position: float | None = None
    place: int | None = None


def _centred(part: str, name: str, how: str) -> list[Mounting]:
    return [Mounting(part, name, f"Mount {name} in the middle of the field{how}.")]


def _turned(part: str, name: str, instruction: str, step: int) -> list[Mounting]:
    again = f"Turn it on by {step}°, to {{}}°, without moving it across the field."
    return [
        Mounting(part, f"{name} at {turn}°", again.format(turn) if turn else instruction, turn)
        for turn in range(0, 360, step)
    ]


def mountings(job: FibreJob, part: str) -> list[Mounting]:
    standards, settings = job.standards, job.settings
    square = ", with its axes along the camera's"
    match part:
        case "mask":
            return _centred(part, "the calibration mask", square)
        case "fibre":
            return _centred(part, "the certified fibre", ". Clean it if need be, but never cleave it again")
        case "linearity" if standards.linearity is not None and standards.linearity.size is None:
            return _centred(part, "the array", f"{square}, and its first intervals at the left and the top")
        case "linearity":
            text = "Move the small artefact to {} of the part of the field that fibres will fill."
            return [
                Mounting(part, f"the small artefact at {where}", text.format(where), place=n)
                for n, where in enumerate(_PLACES, 1)
            ]
        case "concentricity":
            text = "Mount a fibre of the type and diameter to be measured, in the middle of the field. Light its core."
            return _turned(part, "the fibre", text, 120)
        case "non_circularity":
            name = "the round artefact" if standards.non_circularity else "the certified fibre"
            steps = _turned(part, name, f"Mount {name} in the middle of the field.", 60)
            return steps[:1] if settings.non_circularity_method == "b" else steps
        case "test_fibre":
            return _centred(part, "the fibre under test", ", and light its core")
        case "test_mask":
            return _centred(part, "the mask under test", square)
    return _centred(part, "the working standard", square if standards.working_mask else "")


def mask_under_test(job: FibreJob) -> Literal["annulus", "dots", "lines"]:
    earlier = job.calibration.job["standards"].get("mask", {}).get("pattern") if job.calibration else None
    own = job.standards.mask.pattern if job.standards.mask else None
    return job.settings.pattern or own or earlier or "annulus"


def artefact_of(job: FibreJob, part: str) -> Artefact:
    standards = job.standards
    if part == "test_mask":
        return mask_under_test(job)
    if mask := {"mask": standards.mask, "check": standards.working_mask}.get(part):
        return mask.pattern
    if part == "linearity" and standards.linearity is not None:
        return standards.linearity.pattern if standards.linearity.size is None else "dot"
    return standards.round.pattern if part == "non_circularity" and standards.round else "fibre"
