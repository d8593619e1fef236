"""What is mounted for each part, and how: the guided steps, as data."""

from dataclasses import dataclass, field
from typing import Literal

from metrolab.extend import Message
from metrolab_procedures.fibre.job import FibreJob

Artefact = Literal["fibre", "annulus", "dots", "lines", "dot"]
_PLACES = (
    Message("fibre.the_middle", "the middle"),
    Message("fibre.the_top_left", "the top left"),
    Message("fibre.the_top_right", "the top right"),
    Message("fibre.the_bottom_right", "the bottom right"),
    Message("fibre.the_bottom_left", "the bottom left"),
)
_CERTIFIED_FIBRE = Message("fibre.the_certified_fibre", "the certified fibre")


@dataclass(frozen=True)
class Mounting:
    """One way in which an artefact lies in the field. Its part, its position and its place tell it from the others."""

    part: str
    title: str = field(compare=False)
    instruction: str = field(compare=False)
    position: float | None = None
    place: int | None = None


def _mount(artefact: str) -> Message:
    return Message("fibre.mount", "Mount {artefact} in the middle of the field.", artefact=artefact)


def _mount_square(artefact: str) -> Message:
    return Message(
        "fibre.mount_square",
        "Mount {artefact} in the middle of the field, with its axes along the camera's.",
        artefact=artefact,
    )


def _turned(part: str, artefact: str, first_instruction: str, step: int) -> list[Mounting]:
    """Gives the mountings of an artefact that is turned once round, by `step` degrees at a time."""
    found = []
    for turn in range(0, 360, step):
        title = Message("fibre.turned_to", "{artefact} at {turn}°", artefact=artefact, turn=turn)
        turn_on = Message(
            "fibre.turn_on",
            "Turn it on by {step}°, to {turn}°, without moving it across the field.",
            step=step,
            turn=turn,
        )
        found.append(Mounting(part, title, turn_on if turn else first_instruction, turn))
    return found


def _moved(part: str) -> list[Mounting]:
    """Gives the mountings of a small artefact that is moved about the field."""
    return [
        Mounting(
            part,
            Message("fibre.small_artefact_at", "the small artefact at {place}", place=place),
            Message(
                "fibre.move_small_artefact",
                "Move the small artefact to {place} of the part of the field that fibres will fill.",
                place=place,
            ),
            place=number,
        )
        for number, place in enumerate(_PLACES, 1)
    ]


def mountings(job: FibreJob, part: str) -> list[Mounting]:
    standards, settings = job.standards, job.settings
    match part:
        case "mask":
            title = Message("fibre.the_calibration_mask", "the calibration mask")
            instruction = _mount_square(title)
        case "fibre":
            title = _CERTIFIED_FIBRE
            instruction = Message(
                "fibre.mount_certified_fibre",
                "Mount the certified fibre in the middle of the field. "
                "Clean it if need be, but never cleave it again.",
            )
        case "linearity" if standards.linearity is not None and standards.linearity.size is None:
            title = Message("fibre.the_array", "the array")
            instruction = Message(
                "fibre.mount_array",
                "Mount the array in the middle of the field, with its axes along the camera's, "
                "and its first intervals at the left and the top.",
            )
        case "linearity":
            return _moved(part)
        case "concentricity":
            instruction = Message(
                "fibre.mount_lit_fibre",
                "Mount a fibre of the type and diameter to be measured, in the middle of the field. "
                "Light its core.",
            )
            return _turned(part, Message("fibre.the_fibre", "the fibre"), instruction, 120)
        case "non_circularity":
            round_artefact = Message("fibre.the_round_artefact", "the round artefact")
            title = round_artefact if standards.non_circularity else _CERTIFIED_FIBRE
            steps = _turned(part, title, _mount(title), 60)
            return steps[:1] if settings.non_circularity_method == "b" else steps
        case "test_fibre":
            title = Message("fibre.the_fibre_under_test", "the fibre under test")
            instruction = Message(
                "fibre.mount_fibre_under_test",
                "Mount the fibre under test in the middle of the field, and light its core.",
            )
        case "test_mask":
            title = Message("fibre.the_mask_under_test", "the mask under test")
            instruction = _mount_square(title)
        case _:
            title = Message("fibre.the_working_standard", "the working standard")
            instruction = _mount_square(title) if standards.working_mask else _mount(title)
    return [Mounting(part, title, instruction)]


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
