"""Measures the parts on a rig."""

import math
from collections.abc import Collection, Sequence
from functools import partial

from metrolab.extend import Block, Capture, Message, Plan, Prompt, Run, Stopped
from metrolab.extend.drivers import FeatureFault
from metrolab.extend.geometry import feature_name
from metrolab.extend.messages import STATED, joined, lower_first
from metrolab_procedures.plate.frame import positions_of, scatter_um
from metrolab_procedures.plate.job import SOAK_MIN, Cell, PlateJob, PlateSettings, cell_name
from metrolab_procedures.plate.rows import Repeat
from metrolab_procedures.plate.station import PlateStation

# Inspection, mounting, soak, alignment.
_SETUP_STEPS = 4
# By name: the question, and the condition if it is answered yes.
_CHECKLIST = {
    "markings": (
        Message(
            "plate.ask_markings", "Are the model, the serial number and the maker all marked on the plate?"
        ),
        Message("plate.markings_sound", "Model, serial number and maker marked"),
    ),
    "surface": (
        Message("plate.ask_surface", "Is it free of mould, pitting, scratches and bubbles?"),
        Message("plate.surface_sound", "No mould, pitting, scratch or bubble"),
    ),
}


def _origin_and_middle(settings: PlateSettings) -> list[tuple[float, float]]:
    """Gives the plate's origin and its middle, in the machine's coordinates.

    The middle stays where it is whichever corner is called the origin.
    """
    if settings.origin_at is None or settings.row_end_at is None:
        return []
    origin, (row, column) = complex(*settings.origin_at[:2]), settings.origin_cell
    along = complex(*settings.row_end_at[:2]) - origin
    along = along / (abs(along) or 1) * (-1 if column == settings.measured_columns[-1] else 1)
    across = 1j * along
    if settings.column_end_at is not None:
        toward_row_1 = (complex(*settings.column_end_at[:2]) - origin) * (-1 if row == 1 else 1)
        across = across if (toward_row_1 * across.conjugate()).real >= 0 else -across
    middle = origin + settings.pitch * (
        along * ((settings.columns + 1) / 2 - column) + across * (row - (settings.rows + 1) / 2)
    )
    return [(origin.real, origin.imag), (middle.real, middle.imag)]


def plan(job: PlateJob, parts: Sequence[str], rig_roles: Collection[str]) -> Plan:
    settings = job.settings
    steps = {"centres": len(settings.cells) * (settings.passes or 1) + 2, "repeats": settings.repeats}
    machine = (
        ["stage", "camera"] if "cmm" not in rig_roles and {"stage", "camera"} & set(rig_roles) else ["cmm"]
    )
    return Plan(
        machine,
        _SETUP_STEPS + sum(steps[part] for part in parts),
        Message(
            "plate.needs_showing",
            "show the machine the origin and the end of its row (unless `origin_at` and "
            "`row_end_at` say where they are)",
        )
        if settings.origin_at is None
        else None,
        Message(
            "plate.check_placement",
            "Check that the plate lies as `origin_at` and `row_end_at` say, in focus, with "
            "nothing in the way.",
        ),
        item_at=_origin_and_middle(settings),
        found_within=settings.pitch,
    )


def _inspect(run: Run[PlateJob]) -> None:
    findings = []
    for name, (question, sound) in _CHECKLIST.items():
        if run.dialogue.yes_or_no(Prompt("inspection", question, beforehand="yes", name=name)):
            findings.append(sound)
            continue
        text = Message(
            "plate.type_finding", "Type what you found. (Wanted: {wanted}.)", wanted=lower_first(sound)
        )
        found = run.dialogue.ask(Prompt("finding", text, "text", name=f"{name}_finding"), str) or Message(
            "plate.not_described", "not described"
        )
        findings.append(Message("plate.finding", "Found: {found}", found=found))
        run.deviation(
            Message(
                "plate.inspection_failed",
                'The inspection "{question}" was answered no: {found}.',
                question=question,
                found=found,
            )
        )
    if run.job.item.condition is None:
        run.detail("item", "condition", STATED if run.dialogue.yes else joined(". ", findings))


def _route(settings: PlateSettings) -> list[Cell]:
    """Orders the features: the origin's row first, since it makes the frame, then to and fro away from it."""
    origin = settings.origin_cell[0]
    rows = sorted(settings.measured_rows, key=lambda row: (row > origin, abs(row - origin)))
    return [
        (row, column)
        for turn, row in enumerate(rows)
        for column in settings.measured_columns[:: (-1) ** turn]
    ]


def _step_title(cell: Cell, number: int, passes: int) -> str:
    if passes == 1:
        return cell_name(cell)
    return Message(
        "plate.pass_step",
        "{cell}, pass {number} of {passes}",
        cell=cell_name(cell),
        number=number,
        passes=passes,
    )


def _centres(run: Run[PlateJob], station: PlateStation) -> None:
    settings, passes = station.settings, station.settings.passes or 1
    steps = [
        Capture(
            f"{number} {cell[0]},{cell[1]}",
            _step_title(cell, number, passes),
            partial(station.centre, cell),
        )
        for number in range(1, passes + 1)
        for cell in _route(settings)
    ]
    for column in (settings.measured_columns[-1], settings.measured_columns[0]):
        cell = settings.origin_cell[0], column
        steps.append(
            Capture(
                f"closing {column}",  # no message
                Message("plate.cell_again", "{cell} again", cell=cell_name(cell)),
                partial(station.centre, cell, True),
            )
        )

    run.measure(
        Block(
            "features",
            Message("plate.centres", "Centres"),
            steps,
            partial(positions_of, settings=settings),
            station.doubt,
            before_retake=station.realign,
            still_holds=station.still_holding,
        )
    )


def _repeats(run: Run[PlateJob], station: PlateStation) -> None:
    settings = station.settings
    faulty = {centre.cell for centre in run.tables.get("centres", ()) if centre.fault}
    cell = max((cell for cell in settings.cells if cell not in faulty), key=settings.distance_mm)
    steps = [
        Capture(
            str(number),
            Message(
                "plate.repeat_step",
                "{cell}, {number} of {repeats}",
                cell=cell_name(cell),
                number=number,
                repeats=settings.repeats,
            ),
            partial(station.repeat, cell, number),
        )
        for number in range(1, settings.repeats + 1)
    ]

    def doubt(repeats: list[Repeat]) -> str | None:
        off = 1000 * math.dist((repeats[0].x, repeats[0].y), (repeats[-1].x, repeats[-1].y))
        return (
            Message(
                "plate.far_from_first_repeat",
                "That is {distance:.1f} µm from the first repeat.",
                distance=off,
            )
            if off > 3 * settings.repeatability_limit
            else None
        )

    try:
        run.measure(
            Block(
                "repeats",
                Message("plate.repeats", "Repeats"),
                steps,
                partial(scatter_um, settings=settings),
                doubt,
            )
        )
    except FeatureFault as fault:
        raise Stopped(
            Message(
                "plate.cannot_repeat",
                "{cell} cannot be repeated: {fault}.",
                cell=cell_name(cell),
                fault=fault,
            )
        ) from None


def set_up(run: Run[PlateJob]) -> None:
    run.step(
        "inspection",
        Message("plate.set_up", "Set-up"),
        Message("plate.inspect", "inspect the plate"),
        partial(_inspect, run),
    )
    text = Message(
        "plate.mount_instruction",
        "Lay the plate on the machine, pattern up, at any angle, and hold it fast without "
        "bending it.\n"
        "Choose a magnification that shows one whole {feature} with a margin.",
        feature=feature_name(run.job.settings.feature),
    )
    run.confirm("mount", Message("plate.mount", "lay the plate on the machine"), text)
    run.soak(
        "soak",
        Message("plate.ask_soak", "For how long has the plate lain on the machine? It needs 1 h."),
        SOAK_MIN,
        run.job.item.received,
        title=Message("plate.soak", "soak"),
    )


def acquire(run: Run[PlateJob]) -> None:
    station = PlateStation(run)
    station.align()
    for part in run.parts:
        with run.part(part):
            {"centres": _centres, "repeats": _repeats}[part](run, station)
