"""Measures the parts on a rig: by its camera or, if it has none, by values that the operator types."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import cast

from metrolab.extend import Block, Camera, Capture, Impossible, Message, Plan, Run
from metrolab.extend.messages import named, plain
from metrolab_procedures.fibre.evaluate import evaluate
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.mountings import mountings
from metrolab_procedures.fibre.rows import Reading
from metrolab_procedures.fibre.station import FibreStation

# The set-up has two steps: the inspection, and the check of the conditions.
_SETUP_STEPS = 2


def plan(job: FibreJob, parts: Sequence[str], rig_roles: Collection[str]) -> Plan:
    roles = [role for role in ("camera", "stage") if role in rig_roles and "camera" in rig_roles]
    first, *others = (mounting for part in parts for mounting in mountings(job, part))
    person = None
    if others:
        person = Message("fibre.person_mounts", "mount {artefact}", artefact=others[0].title)
    elif not roles:
        person = Message("fibre.person_types", "type each reading")
    return Plan(
        roles, _SETUP_STEPS + job.settings.repeats * (1 + len(others)), person, first.instruction, step_s=0.5
    )


def found_state(job: FibreJob, instruments: Mapping[str, object]) -> dict[str, str]:
    """Gives the settings of the instrument state that the rig itself can tell, as the values that are stored."""
    if (camera := cast(Camera | None, instruments.get("camera"))) is None:
        return {}
    has_autofocus = "stage" in instruments and job.settings.focus_range
    found = {"focus": "automatic" if has_autofocus else "by hand"}  # no message
    if not camera.live:
        # The other software focuses, exposes and knows its camera.
        return {} if "stage" not in instruments else found
    return found | {
        "camera": " ".join(filter(None, [camera.identity.model, camera.identity.serial])),
        "exposure": plain(camera.exposure),
    }


def _doubt(readings: list[Reading]) -> Impossible | None:
    first, last = readings[0], readings[-1]
    for name in ("diameter", "x", "y") if last.place == first.place else ():
        before, now = getattr(first, name), getattr(last, name)
        if before and now and abs(now / before - 1) > 0.01:
            return Impossible(
                Message(
                    "fibre.unlike_first_reading",
                    "That is {now:g} µm, but the first reading was {before:g} µm; if that was the slip, "
                    "type 'back'.",
                    now=now,
                    before=before,
                )
            )
    return None


def set_up(run: Run[FibreJob]) -> None:
    if run.parts == ["test_fibre"]:
        item = Message("fibre.item_fibre", "fibre")
    elif run.parts == ["test_mask"]:
        item = Message("fibre.item_mask", "mask")
    else:
        item = Message("fibre.item_test_set", "test set")
    run.inspect(item, Message("fibre.sound_condition", "clean, with no visible damage"))
    text = Message(
        "fibre.confirm_conditions",
        "Check that temperature and humidity are within the maker's specification, that the "
        "test set and the artefacts have come to the room's temperature, and that the optics "
        "and artefacts are clean.",
    )
    run.confirm("conditions", Message("fibre.step_conditions", "check the conditions"), text)


def acquire(run: Run[FibreJob]) -> None:
    station, repeats = FibreStation(run), run.job.settings.repeats
    for name, value in found_state(run.job, run.instruments).items():
        run.detail("settings", name, value)

    def whole_mountings(steps: list[list[Reading]]) -> int:
        """Repeats show the scatter of one mounting and one focus, so they cannot span a break."""
        return len(steps) // repeats * repeats

    def mount_again() -> None:
        station.mounted = None

    for part in run.parts:
        steps = [
            Capture(
                f"{index} {number}",
                Message(
                    "fibre.step_repeat",
                    "{mounting}, {number} of {repeats}",
                    mounting=mounting.title,
                    number=number,
                    repeats=repeats,
                ),
                partial(station.take, mounting, number),
            )
            for index, mounting in enumerate(mountings(run.job, part), 1)
            for number in range(1, repeats + 1)
        ]

        def check(readings: list[Reading], part: str = part) -> None:
            evaluate(run.job, {**run.tables, part: readings})

        with run.part(part):
            title = named("part", part)
            run.measure(
                Block(
                    part, title, steps, check, _doubt, before_retake=mount_again, still_holds=whole_mountings
                )
            )
