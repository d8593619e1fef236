"""Measures the parts on a rig: by its camera or, if it has none, by values that the operator types."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

from metrolab.procedure import Plan
from metrolab.report.wording import spoken_name
from metrolab.runner.block import Block, Capture, Impossible
from metrolab.runner.run import Run
from metrolab_procedures.fibre.evaluate import evaluate
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.mountings import mountings
from metrolab_procedures.fibre.rows import Reading
from metrolab_procedures.fibre.station import FibreStation

# Inspection and conditions.
_SETUP_STEPS = 2


def plan(job: FibreJob, parts: Sequence[str], rig_roles: Collection[str]) -> Plan:
    roles = [role for role in ("camera", "stage") if role in rig_roles and "camera" in rig_roles]
    first, *others = (mounting for part in parts for mounting in mountings(job, part))
    person = f"mount {others[0].title}" if others else None if roles else "type each reading"
    return Plan(
        roles, _SETUP_STEPS + job.settings.repeats * (1 + len(others)), person, first.instruction, step_s=0.5
    )


def found_state(job: FibreJob, instruments: Mapping[str, Any]) -> dict[str, str]:
    """The settings of the instrument state that the rig itself can tell."""
    if (camera := instruments.get("camera")) is None:
        return {}
    found = {"focus": "automatic" if "stage" in instruments and job.settings.focus_range else "by hand"}
    if not camera.live:
        # The other software focuses, exposes and knows its camera.
        return {} if "stage" not in instruments else found
    return found | {
        "camera": " ".join(filter(None, [camera.identity.model, camera.identity.serial])),
        "exposure": camera.exposure,
    }


def _doubt(readings: list[Reading]) -> str | None:
    first, last = readings[0], readings[-1]
    for name in ("diameter", "x", "y") if last.place == first.place else ():
        before, now = getattr(first, name), getattr(last, name)
        if before and now and abs(now / before - 1) > 0.01:
            return Impossible(
                f"That is {now:g} µm, but the first reading was {before:g} µm; if that was the slip, type 'back'."
            )
    return None


def set_up(run: Run[FibreJob]) -> None:
    item = "fibre" if run.parts == ["test_fibre"] else "mask" if run.parts == ["test_mask"] else "test set"
    run.inspect(item, "clean, with no visible damage")
    text = (
        "Check that temperature and humidity are within the maker's specification, that the test set and the "
        "artefacts have come to the room's temperature, and that the optics and artefacts are clean."
    )
    run.confirm("conditions", "check the conditions", text)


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
                f"{mounting.title}, {number} of {repeats}",
                partial(station.take, mounting, number),
            )
            for index, mounting in enumerate(mountings(run.job, part), 1)
            for number in range(1, repeats + 1)
        ]

        def check(readings: list[Reading], part: str = part) -> None:
            evaluate(run.job, {**run.tables, part: readings})

        with run.part(part):
            title = spoken_name(part)
            run.measure(
                Block(
                    part, title, steps, check, _doubt, before_retake=mount_again, still_holds=whole_mountings
                )
            )
