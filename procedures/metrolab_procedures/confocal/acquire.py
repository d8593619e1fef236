"""Says what to mount and how to turn it, and checks each map at once."""

from collections.abc import Sequence
from functools import partial

from metrolab.extend import (
    Block,
    Capture,
    Captured,
    InputError,
    Message,
    NotMeasurable,
    Plan,
    Profilometer,
    Prompt,
    Run,
    Stopped,
)
from metrolab.extend.messages import named
from metrolab_procedures.confocal import rows
from metrolab_procedures.confocal.evaluate import evaluate
from metrolab_procedures.confocal.job import DIRECTIONS, ZONES, ConfocalJob
from metrolab_procedures.confocal.maps import other_objective, values_in

# What to measure: a reading without its values, its title, and what to do first.
Request = tuple[rows.MapRow, str, str]

# The set-up has two steps: the inspection, and the microscope's settings.
_SETUP_STEPS = 2
_WAYS = {
    0: Message("confocal.along_x", "along x"),
    45: Message("confocal.between_x_and_y", "from +x half way toward +y"),
    90: Message("confocal.along_y", "along y"),
    135: Message("confocal.between_y_and_minus_x", "from +y half way toward −x"),
}


# The names that the illuminations have unless the job gives its own.
_ILLUMINATIONS = {
    "first": Message("confocal.first_illumination", "first"),
    "second": Message("confocal.second_illumination", "second"),
}


def requests(job: ConfocalJob, part: str) -> list[Request]:
    zones = [(turn, zone) for turn in (0, 90) for zone in range(1, ZONES + 1)]
    if part == "flatness":
        return [
            (
                rows.Flatness(position=turn),
                Message("confocal.step_flat", "the flat at {turn}°", turn=turn),
                Message(
                    "confocal.lay_flat", "Lay the optical flat on the stage, turned to {turn}°.", turn=turn
                ),
            )
            for turn in (0, 90)
        ]
    if part == "pitch":
        return [
            (
                rows.Pitch(position=turn),
                Message("confocal.step_scale", "the scale at {turn}°", turn=turn),
                Message(
                    "confocal.lay_micrometer",
                    "Lay the stage micrometer with its scale running at {turn}°: {way}, "
                    "where y grows with the map's rows.",
                    turn=turn,
                    way=_WAYS[turn],
                ),
            )
            for turn in DIRECTIONS
        ]
    if part == "sphere":
        return [
            (
                rows.Sphere(position=turn, illumination=light),
                Message(
                    "confocal.step_ball",
                    "the ball at {turn}°, {illumination}",
                    turn=turn,
                    illumination=_ILLUMINATIONS.get(light, light),
                ),
                Message(
                    "confocal.centre_ball",
                    "Centre the top of the ball in the field, turned to {turn}°, "
                    "under the {illumination} illumination.",
                    turn=turn,
                    illumination=_ILLUMINATIONS.get(light, light),
                ),
            )
            for light in job.settings.illuminations
            for turn in (0, 45, 90)
        ]
    if part == "noise":
        return [
            (
                rows.Noise(position=turn),
                Message("confocal.step_flat_zone", "the flat at {turn}°, zone {zone}", turn=turn, zone=zone),
                Message(
                    "confocal.lay_flat_zone",
                    "Lay the optical flat at {turn}°, and move to its zone {zone}.",
                    turn=turn,
                    zone=zone,
                ),
            )
            for turn, zone in zones
        ]
    return [
        (
            rows.Roughness(standard=standard.id, position=turn),
            Message(
                "confocal.step_standard_zone",
                "{standard} at {turn}°, zone {zone}",
                standard=standard.id,
                turn=turn,
                zone=zone,
            ),
            Message(
                "confocal.lay_standard",
                "Lay {standard} so that the way across its grooves is {way}, and move to its zone {zone}.",
                standard=standard.id,
                way=_WAYS[turn],
                zone=zone,
            ),
        )
        for standard in job.standards.roughness
        for turn, zone in zones
    ]


def plan(job: ConfocalJob, parts: Sequence[str]) -> Plan:
    steps = _SETUP_STEPS + sum(len(requests(job, part)) for part in parts)
    return Plan(
        ["microscope"],
        steps,
        Message("confocal.person_mounts", "mount each artefact, and save its map"),
        step_s=40,
    )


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
        reason = Message(
            "confocal.map_refused", "{file} was refused: {problem}.", file=files[-1], problem=problem
        )
        run.warn(reason)
    raise Stopped(reason)


def _check(run: Run[ConfocalJob], part: str, readings: Sequence[rows.MapRow]) -> None:
    # A text file does not say how long it is, so one that was taken while its software paused can look whole.
    if len({row.points for row in readings}) > 1:
        raise InputError(
            Message(
                "confocal.maps_differ_in_size",
                "its maps differ in size, so one may have been taken before it was fully saved.",
            )
        )
    evaluate(run.job, {**run.tables, part: readings})


def set_up(run: Run[ConfocalJob]) -> None:
    run.inspect(
        Message("confocal.item_microscope", "microscope"),
        Message("confocal.sound_condition", "the objective and the stage are clean and undamaged"),
    )
    objective = run.job.settings.objective or Message("confocal.to_be_calibrated", "to be calibrated")
    text = Message(
        "confocal.confirm_set_up",
        "Choose the objective {objective}. In the microscope's software, "
        "turn off stitching, levelling and filters, and set any correction factors to 1.",
        objective=objective,
    )
    run.confirm("set-up", Message("confocal.step_set_up", "set up the microscope"), text)


def acquire(run: Run[ConfocalJob]) -> None:
    for part in run.parts:
        steps = [
            Capture(str(number), title, partial(_take, run, part, number, row, instruction))
            for number, (row, title, instruction) in enumerate(requests(run.job, part), 1)
        ]
        with run.part(part):
            run.measure(Block(part, named("part", part), steps, partial(_check, run, part), still_holds=len))
