"""Says what to mount and how to turn it, and checks each map at once."""

from collections.abc import Sequence
from functools import partial

from metrolab.dialogue.prompts import Prompt
from metrolab.errors import InputError, NotMeasurable, Stopped
from metrolab.instruments.roles import Profilometer
from metrolab.procedure import Plan
from metrolab.report.wording import spoken_name
from metrolab.runner.block import Block, Capture, Captured
from metrolab.runner.run import Run
from metrolab_procedures.confocal import rows
from metrolab_procedures.confocal.evaluate import evaluate
from metrolab_procedures.confocal.job import DIRECTIONS, ZONES, ConfocalJob
from metrolab_procedures.confocal.maps import other_objective, values_in

# What to measure: a reading without its values, its title, and what to do first.
Request = tuple[rows.MapRow, str, str]

# Inspection and the microscope's settings.
_SETUP_STEPS = 2
_WAYS = {0: "along x", 45: "from +x half way toward +y", 90: "along y", 135: "from +y half way toward −x"}


def requests(job: ConfocalJob, part: str) -> list[Request]:
    zones = [(turn, zone) for turn in (0, 90) for zone in range(1, ZONES + 1)]
    if part == "flatness":
        return [
            (
                rows.Flatness(position=turn),
                f"the flat at {turn}°",
                f"Lay the optical flat on the stage, turned to {turn}°.",
            )
            for turn in (0, 90)
        ]
    if part == "pitch":
        text = (
            "Lay the stage micrometer with its scale running at {}°: {}, where y grows with the map's rows."
        )
        return [
            (rows.Pitch(position=turn), f"the scale at {turn}°", text.format(turn, _WAYS[turn]))
            for turn in DIRECTIONS
        ]
    if part == "sphere":
        text = "Centre the top of the ball in the field, turned to {}°, under the {} illumination."
        return [
            (
                rows.Sphere(position=turn, illumination=light),
                f"the ball at {turn}°, {light}",
                text.format(turn, light),
            )
            for light in job.settings.illuminations
            for turn in (0, 45, 90)
        ]
    if part == "noise":
        text = "Lay the optical flat at {}°, and move to its zone {}."
        return [
            (rows.Noise(position=turn), f"the flat at {turn}°, zone {zone}", text.format(turn, zone))
            for turn, zone in zones
        ]
    text = "Lay {} so that the way across its grooves is {}, and move to its zone {}."
    return [
        (
            rows.Roughness(standard=standard.id, position=turn),
            f"{standard.id} at {turn}°, zone {zone}",
            text.format(standard.id, _WAYS[turn], zone),
        )
        for standard in job.standards.roughness
        for turn, zone in zones
    ]


def plan(job: ConfocalJob, parts: Sequence[str]) -> Plan:
    steps = _SETUP_STEPS + sum(len(requests(job, part)) for part in parts)
    return Plan(["microscope"], steps, "mount each artefact, and save its map", step_s=40)


def _take(
    run: Run[ConfocalJob], part: str, number: int, row: rows.MapRow, instruction: str
) -> Captured[rows.MapRow]:
    microscope: Profilometer = run.instruments["microscope"]
    files = []
    for _ in range(run.job.settings.retakes + 1):
        run.dialogue.instruct(Prompt("mount", instruction, about={"part": part, **dict(row)}))
        saved = microscope.height_map()
        files.append(run.keep(f"maps/{part}-{number}{saved.suffix}", saved.content))
        try:
            if (problem := other_objective(saved.heights, run.job.settings)) is None:
                values = values_in(saved.heights, run.job, part, row, as_asked=True)
                return Captured(row.model_copy(update=values | {"file": files[-1]}), files=files)
        except NotMeasurable as refusal:
            problem = str(refusal)
        run.warn(reason := f"{files[-1]} was refused: {problem}.")
    raise Stopped(reason)


def _check(run: Run[ConfocalJob], part: str, readings: Sequence[rows.MapRow]) -> None:
    # A text file does not say how long it is, so one that was taken while its software paused can look whole.
    if len({row.points for row in readings}) > 1:
        raise InputError("its maps differ in size, so one may have been taken before it was fully saved.")
    evaluate(run.job, {**run.tables, part: readings})


def set_up(run: Run[ConfocalJob]) -> None:
    run.inspect("microscope", "the objective and the stage are clean and undamaged")
    text = (
        f"Choose the objective {run.job.settings.objective or 'to be calibrated'}. In the microscope's software, "
        "turn off stitching, levelling and filters, and set any correction factors to 1."
    )
    run.confirm("set-up", "set up the microscope", text)


def acquire(run: Run[ConfocalJob]) -> None:
    for part in run.parts:
        steps = [
            Capture(str(number), title, partial(_take, run, part, number, row, instruction))
            for number, (row, title, instruction) in enumerate(requests(run.job, part), 1)
        ]
        with run.part(part):
            run.measure(Block(part, spoken_name(part), steps, partial(_check, run, part), still_holds=len))
