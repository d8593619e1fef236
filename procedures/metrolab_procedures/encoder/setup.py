"""Before the first point: inspection, mounting, soak, the start of the turn, and the sign check."""

from functools import partial
from typing import Literal

from metrolab.extend import Block, Message, Prompt, Run, Step, Stopped
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.messages import joined
from metrolab.extend.quantities import brief, dms
from metrolab_procedures.encoder.division import division_of, start_tolerance_arcsec
from metrolab_procedures.encoder.grades import PYRAMID_ARCSEC, SOAK_MIN, WARM_UP_MIN
from metrolab_procedures.encoder.job import FACE_ORDERS, EncoderJob
from metrolab_procedures.encoder.recovery import ABOUT_TO_TURN, SIGNS, START_LOST, Recovery, remount
from metrolab_procedures.encoder.rows import SignReading
from metrolab_procedures.encoder.signs import probe_arcsec, signs_of
from metrolab_procedures.encoder.station import AngleStation
from metrolab_procedures.encoder.travel_range import second_axis_reach, table_reach
from metrolab_procedures.encoder.turn import in_arcsec

# Inspection, mounting, soak, warm-up, the start of the turn, and two stops of the sign check.
SETUP_STEPS = 7


def _mount(run: Run[EncoderJob]) -> None:
    text: str = Message(
        "encoder.mount",
        "Mount the encoder on the table's axis, with its housing held still, and switch it on.",
    )
    if run.job.settings.uses_polygon:
        text += "\n" + Message(
            "encoder.clamp_polygon", "Clamp the polygon on the same axis, off centre by 0.5 mm at most."
        )
    run.dialogue.confirm(Prompt("mount", text, beforehand=""))
    # --yes says that set-up is done, not how; the certificate then says "not stated".
    if run.job.settings.coupling is None and not run.dialogue.yes:
        fitted = run.dialogue.yes_or_no(
            Prompt(
                "coupling",
                Message("encoder.coupling_question", "Is the encoder driven through its coupling?"),
            )
        )
        run.detail("settings", "coupling", fitted)


def set_up(run: Run[EncoderJob]) -> None:
    run.inspect(
        Message("encoder.item", "encoder"),
        Message("encoder.sound_condition", "no visible damage; it turns freely; its display counts"),
    )
    run.step(
        "mounting",
        Message("encoder.set_up", "Set-up"),
        Message("encoder.mount_step", "mount the encoder"),
        partial(_mount, run),
    )
    question = Message(
        "encoder.soak_question",
        "For how long have the encoder and the standards been together in this room? They need 2 h.",
    )
    run.soak("soak", question, SOAK_MIN, run.job.item.received, title=Message("encoder.soak", "soak"))
    question = Message(
        "encoder.warm_up_question", "For how long has the encoder been switched on? It needs 10 min."
    )
    title = Message("encoder.warm_up", "warm-up")
    run.soak("warm-up", question, WARM_UP_MIN, run.job.item.switched_on, title=title)


def polygon_alignment(job: EncoderJob, *, table_is_set: bool) -> str:
    face = job.settings.first_face
    if table_is_set:
        align = Message(
            "encoder.align_polygon",
            "Without turning the table, set the polygon so that the beam meets the centre of face {face} and "
            "the autocollimator reads near zero, with a pyramidal error of {limit:g}″ at most.",
            face=face,
            limit=PYRAMID_ARCSEC,
        )
    else:
        align = Message(
            "encoder.align_table_and_polygon",
            "Set the table and polygon so that the beam meets the centre of face {face} and "
            "the autocollimator reads near zero, with a pyramidal error of {limit:g}″ at most.",
            face=face,
            limit=PYRAMID_ARCSEC,
        )
    order = Message(
        "encoder.faces_must_come_in_order",
        "Turning the table forward must bring up the faces in {order} order.",
        order=FACE_ORDERS[job.settings.face_order],
    )
    return joined("\n", [align, order])


def _drive_to_reading(run: Run[EncoderJob], station: AngleStation, wanted_deg: float) -> None:
    """Moves the start of the turn to where the encoder shows this reading."""

    def reading_at(angle_deg: float) -> float:
        station.table.go(angle_deg)
        return run.glance(station.encoder_channel())

    station.table.start_here()
    shown = reading_at(0)
    counted = wrap_deg(reading_at(1) - shown)
    if abs(abs(counted) - 1) > 0.2:
        raise Stopped(
            Message(
                "encoder.miscounted_one_degree",
                "the encoder counted {counted:.3f}° for a turn of 1°; check its unit and its mounting.",
                counted=counted,
            )
        )
    for _ in range(3):
        if abs(in_arcsec(shown - wanted_deg)) <= max(run.job.settings.resolution, 1.0):
            break
        station.table.shift_start(round(counted) * wrap_deg(wanted_deg - shown))
        shown = reading_at(0)
    station.table.go(0)
    if abs(in_arcsec(shown - wanted_deg)) > start_tolerance_arcsec(run.job) / 2:
        raise Stopped(
            Message(
                "encoder.reading_not_reached",
                "the table could not bring the encoder to {wanted}; it shows {shown}.",
                wanted=dms(wanted_deg),
                shown=dms(shown),
            )
        )


def _find_start(run: Run[EncoderJob], station: AngleStation) -> None:
    settings, by_hand = run.job.settings, station.table.table.identity.by_hand
    # What was stated beforehand does not hold for a set-up that has since been lost.
    beforehand = None if run.recall(START_LOST) else ""
    wanted = 0.0 if settings.absolute_zero else None
    if "subdivision" in run.parts and (imported := division_of(run.job, run.tables)) is not None:
        wanted = imported.turn.datum.encoder
    if wanted is not None and beforehand is None:
        run.dialogue.confirm(
            Prompt(
                "zero",
                Message(
                    "encoder.find_reference_mark",
                    "Give the encoder's readout its zero again, by its reference mark.",
                ),
            )
        )
    if wanted is not None and by_hand:
        text: str = Message(
            "encoder.turn_to_reading",
            "Turn the table forward until the encoder shows {reading}.",
            reading=dms(wanted),
        )
        run.dialogue.confirm(
            Prompt("turn_to_reading", text, beforehand=beforehand, about={"encoder_deg": wanted})
        )
    elif wanted is not None:
        run.stand_clear(ABOUT_TO_TURN)
        _drive_to_reading(run, station, wanted)
    if settings.uses_polygon:
        text = polygon_alignment(run.job, table_is_set=wanted is not None)
        run.dialogue.confirm(Prompt("align", text, beforehand=beforehand))
    if wanted is None and not by_hand:
        run.stand_clear(ABOUT_TO_TURN)
    if wanted is None or by_hand:
        station.table.start_here()
    if station.second_axis is not None:
        station.second_axis.start_here()


def _check_signs(run: Run[EncoderJob], station: AngleStation) -> None:
    job, second = run.job, station.second_axis
    probe = probe_arcsec(job, station.autocollimator.range_arcsec if station.autocollimator else None) / 3600
    channels = station.channels(0)
    if job.settings.uses_polygon and not station.table.table.identity.by_hand:
        channels.append(station.table_channel())

    def step(moved: Literal["nothing", "table", "second_axis"], title: str) -> Step[SignReading]:
        angle = probe if moved == "table" else 0.0

        def move() -> None:
            station.table.go(angle)
            if second is not None:
                second.go(probe if moved == "second_axis" else 0.0)

        def row(means: dict[str, float]) -> SignReading:
            table, tilt = means.get("table", angle), means.get("autocollimator")
            return SignReading(moved=moved, table=table, encoder=means["encoder"], autocollimator=tilt)

        return Step(moved, title, move, channels, row)

    steps = [
        step("nothing", Message("encoder.at_the_start", "at the start")),
        step("table", Message("encoder.table_forward", "table forward by {angle}", angle=dms(probe))),
    ]
    if second is not None:
        steps.append(
            step(
                "second_axis",
                Message("encoder.second_axis_forward", "second axis forward by {angle}", angle=dms(probe)),
            )
        )
    with run.part("sign_check"):
        rows = run.measure(
            Block("signs", Message("encoder.sign_check", "Sign check"), steps, partial(signs_of, job))
        )
    station.signs = signs_of(job, rows)
    # To the minute: it guides the eye, and a motor's last arcsecond would only confuse.
    station.start_reading_deg = round(60 * rows[0].encoder) / 60
    station.put_polygon(0)


def station_at_the_start(run: Run[EncoderJob]) -> AngleStation:
    station = AngleStation(run)
    step, resolution = station.readout.step_arcsec or 0, run.job.settings.resolution
    if step > 1.001 * resolution:
        run.deviation(
            Message(
                "encoder.readout_too_coarse",
                "The readout shows steps of {step}, coarser than the resolution of {resolution} that "
                "the uncertainty allows for.",
                step=brief(step, "arcsec"),
                resolution=brief(resolution, "arcsec"),
            )
        )
    if run.has_done("start"):
        Recovery(run, station).find_the_start_again()
        run.set_aside(
            ["sign_check"],
            Message("encoder.signs_checked_again", "the signs were checked again after a break"),
        )
    run.step(
        "start",
        Message("encoder.set_up", "Set-up"),
        Message("encoder.find_start_step", "find the start of the turn"),
        partial(_find_start, run, station),
    )
    run.parks_by(station.park)
    station.table.require_reach(*table_reach(run.job, run.parts))
    _check_signs(run, station)
    if station.second_axis is not None:
        station.second_axis.require_reach(*second_axis_reach(run.job, station.signs.second_axis))
    signs = [station.signs.encoder, station.signs.tilt, station.signs.faces]
    if (before := run.recall(SIGNS)) is not None and before[1:] != signs:
        raise Stopped(
            Message(
                "encoder.sense_changed",
                "the encoder or the autocollimator counts the other way than before the break. Set it back.",
            )
        )
    run.memo(SIGNS, [run.tables["sign_check"][0].encoder, *signs])
    if remounts := sum(run.has_done(remount(series)) for series in range(run.job.points + 1)):
        station.put_polygon(remounts)
    return station
