"""Measures the parts on a rig."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from metrolab.extend import Block, Evaluation, Message, Plan, Prompt, Run, Step, Stopped
from metrolab.extend.messages import combined, joined
from metrolab_procedures.encoder.checks import check_pyramid
from metrolab_procedures.encoder.division import division_of, subdivide
from metrolab_procedures.encoder.grades import ZERO_RETURNS
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.polygon_table import Known, check_polygon_table
from metrolab_procedures.encoder.recovery import remount
from metrolab_procedures.encoder.returns import repeatability_of, reversal_of, zero_positions
from metrolab_procedures.encoder.rows import (
    DirectionPoint,
    Point,
    SeriesPoint,
    SubdivisionPoint,
    TurnPoint,
    ZeroReturn,
)
from metrolab_procedures.encoder.setup import SETUP_STEPS, polygon_alignment, station_at_the_start
from metrolab_procedures.encoder.station import AngleStation, P
from metrolab_procedures.encoder.turn import Reference, Turn
from metrolab_procedures.encoder.turntable import FORWARD, REVERSE

EncoderRun = Run[EncoderJob]


def plan(job: EncoderJob, parts: Sequence[str], rig_roles: Collection[str]) -> Plan:
    n = job.points
    roles = ["table", "encoder", *(["autocollimator"] if job.settings.uses_polygon else [])]
    second_axis = "permutation" in parts and "second_axis" in rig_roles
    own_datum = job.settings.division_part not in parts
    steps = {
        "division": n + 1,
        "permutation": n * (n + 1) + n - 1,
        "subdivision": 2 * (job.settings.subdivision_steps + 1) + own_datum,
        "repeatability": 2 * n,
        "reversal": 2 * n,
        "zero": ZERO_RETURNS,
    }
    settings = job.settings
    ready: str = Message("encoder.clear_the_table", "Check that nothing is in the table's way.")
    if settings.uses_polygon:
        align = polygon_alignment(job, table_is_set=settings.absolute_zero)
        if settings.absolute_zero:
            to_zero = Message("encoder.turn_to_zero", "Turn the table until the encoder shows zero.")
            align = joined(" ", [to_zero, align])
        ready = joined("\n", [align, ready])
    if second_axis:
        roles.append("second_axis")
    return Plan(
        roles,
        SETUP_STEPS + second_axis + sum(steps[p] for p in parts),
        Message("encoder.first_remount", "move the polygon on by one face, after series 1")
        if "permutation" in parts and not second_axis
        else None,
        ready,
        starts_in_place=settings.uses_polygon and not settings.absolute_zero,
        # There and back, at 10° a second.
        step_s=0.5 + 72 / n,
    )


def _turn(
    station: AngleStation, row: Callable[..., P], turn_key: str = "", name: str = "", side: int = FORWARD
) -> list[Step[P]]:
    """Gives the steps of one turn. If its block has several, `turn_key` and `name` tell them apart."""
    total, steps = station.job.points, []
    for index in range(total)[::side]:
        key = str(index + 1)
        title = Message("encoder.point_of", "point {point} of {total}", point=index + 1, total=total)
        if turn_key:
            key, title = f"{turn_key}, {key}", combined("{turn}, {point}", turn=name, point=title)
        steps.append(station.point(key, title, 360 * index / total, row, side))
    return steps


def _closed_turn(
    run: EncoderRun, station: AngleStation, key: str, title: str, row: Callable[..., Point]
) -> None:
    reference = Reference(run.job, certified=run.job.settings.method == "polygon")
    steps = [
        *_turn(station, row),
        station.point("closure", Message("encoder.back_at_the_start", "back at the start"), 360, row),
    ]

    def closes(rows: list[Point]) -> None:
        Turn(rows, reference).require_closure(run.job.settings.largest_closure)

    turn = Turn(run.measure(Block(key, title, steps, closes, station.doubt)), reference)
    # Said now, so that the operator can stop before the other parts are measured in vain.
    found = Evaluation()
    found.check(check_pyramid([turn.points]))
    if reference.deviations is not None:
        check_polygon_table(run.job, turn, Known(sign=True), found)
    for deviation in found.deviations:
        run.warn(deviation)


def _division(run: EncoderRun, station: AngleStation) -> None:
    _closed_turn(run, station, "turn", Message("encoder.division", "Division"), Point)


def _move_polygon_on(run: EncoderRun, station: AngleStation) -> None:
    if run.after_break is not None:
        station.table.go(0)
    station.put_polygon(station.faces_on + 1)
    if station.second_axis is not None:
        return
    text: str = Message(
        "encoder.remount",
        "Hold the table and the encoder still. Loosen the polygon and turn it on by one "
        "face, the way the table turns forward, until face {face} is in the beam and reads "
        "near zero. Clamp it again.",
        face=station.face(0),
    )
    if run.after_break is not None:
        text += " " + Message("encoder.remount_if_needed", "If that face is in the beam already, leave it.")
    run.dialogue.confirm(Prompt("remount", text))
    station.table.disturbed()


def _permutation(run: EncoderRun, station: AngleStation) -> None:
    n = run.job.points
    for series in range(1, n + 1):
        title = Message("encoder.series_of", "Series {series} of {total}", series=series, total=n)
        if series > 1:
            run.step(
                remount(series),
                title,
                Message("encoder.remount_step", "move the polygon on by one face"),
                partial(_move_polygon_on, run, station),
            )
        key = f"series {series}"  # no message
        _closed_turn(run, station, key, title, partial(SeriesPoint, series=series))


def _subdivision(run: EncoderRun, station: AngleStation) -> None:
    settings, division = run.job.settings, division_of(run.job, run.tables)
    period, count = settings.subdivision_period, settings.subdivision_steps
    assert division is not None and period is not None
    steps = []
    imported = settings.division_part not in run.parts
    if imported or run.after_break is not None:
        # The division's a₁, b₁ and c₁ belong to another set-up.
        if division.turn.sense != station.signs.sense:
            raise Stopped(
                Message(
                    "encoder.other_sense_than_file",
                    "the encoder or the faces count the other way here than in the division's file.",
                )
            )
        steps.append(
            station.point(
                "datum",
                Message("encoder.at_the_start", "at the start"),
                0,
                partial(SubdivisionPoint, datum=True),
            )
        )
    turn, n = division.turn, len(division.errors)
    for name, index in zip(("largest", "smallest"), division.extremes, strict=True):
        counted = station.signs.encoder * (turn.points[index].encoder - turn.datum.encoder)
        angle = counted % 360 if imported else 360 * index / n
        for k in range(count + 1):
            if name == "largest":
                title = Message(
                    "encoder.step_at_largest",
                    "at the largest error, step {step} of {total}",
                    step=k,
                    total=count,
                )
            else:
                title = Message(
                    "encoder.step_at_smallest",
                    "at the smallest error, step {step} of {total}",
                    step=k,
                    total=count,
                )
            offset = k * period / count / 3600
            steps.append(station.point(f"{name} {k}", title, angle, SubdivisionPoint, offset_deg=offset))
    run.measure(
        Block(
            "extremes",
            Message("encoder.subdivision", "Subdivision"),
            steps,
            lambda rows: subdivide(rows, division, period),
            station.doubt,
        )
    )


def _repeatability(run: EncoderRun, station: AngleStation) -> None:
    steps = []
    for turn in (1, 2):
        key = f"turn {turn}"  # no message
        name = Message("encoder.in_turn", "turn {turn}", turn=turn)
        steps += _turn(station, partial(TurnPoint, turn=turn), key, name)
    check = partial(repeatability_of, reference=Reference(run.job, certified=False))
    run.measure(
        Block("turns", Message("encoder.repeatability", "Repeatability"), steps, check, station.doubt)
    )


def _reversal(run: EncoderRun, station: AngleStation) -> None:
    steps = []
    for way, name, side in (
        ("forward", Message("encoder.forward", "forward"), FORWARD),
        ("reverse", Message("encoder.reverse", "reverse"), REVERSE),
    ):
        steps += _turn(station, partial(DirectionPoint, direction=way), way, name, side)
    check = partial(reversal_of, reference=Reference(run.job, certified=False))
    run.measure(Block("turns", Message("encoder.reversal", "Reversal"), steps, check, station.doubt))


def _zero(run: EncoderRun, station: AngleStation) -> None:
    def step(number: int) -> Step[ZeroReturn]:
        side = REVERSE if number % 2 else FORWARD
        name = "above" if side == REVERSE else "below"

        def row(means: dict[str, float]) -> ZeroReturn:
            values = {key: value for key, value in means.items() if key != "pyramid"}
            return ZeroReturn.model_validate(values | {"side": name})

        if side == REVERSE:
            title = Message(
                "encoder.return_from_above",
                "return {number} of {total}, from above",
                number=number,
                total=ZERO_RETURNS,
            )
        else:
            title = Message(
                "encoder.return_from_below",
                "return {number} of {total}, from below",
                number=number,
                total=ZERO_RETURNS,
            )
        return station.step(str(number), title, row, 0, side)

    check = partial(zero_positions, by_table=not run.job.settings.uses_polygon, sense=station.signs.sense)
    run.measure(
        Block(
            "returns",
            Message("encoder.zero", "Zero"),
            [step(number) for number in range(1, ZERO_RETURNS + 1)],
            check,
        )
    )


_PARTS = {
    "division": _division,
    "permutation": _permutation,
    "subdivision": _subdivision,
    "repeatability": _repeatability,
    "reversal": _reversal,
    "zero": _zero,
}


def acquire(run: EncoderRun) -> None:
    station = station_at_the_start(run)
    for part in run.parts:
        with run.part(part):
            _PARTS[part](run, station)
