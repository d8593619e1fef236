"""Guides the loops."""

from functools import partial
from typing import Literal

from metrolab.extend import AreaMeter, Block, Capture, Captured, Impossible, Message, Plan, Prompt, Run
from metrolab.extend.quantities import brief
from metrolab_procedures.planimeter.evaluate import GROSS, loops_of, odd_beyond_mm2
from metrolab_procedures.planimeter.job import PlanimeterJob
from metrolab_procedures.planimeter.rows import DIRECTIONS, Trace

# Inspection and mounting.
_SETUP_STEPS = 2


def plan(job: PlanimeterJob) -> Plan:
    return Plan(
        ["planimeter"],
        _SETUP_STEPS + 2 * job.settings.loops,
        Message("planimeter.first_trace", "trace the square, loop 1"),
        step_s=25,
    )


def _trace(run: Run[PlanimeterJob], loop: int, direction: Literal["cw", "ccw"]) -> Captured[Trace]:
    meter: AreaMeter = run.instruments["planimeter"]
    text: str = Message(
        "planimeter.trace",
        "Set the tracing mark on a corner of the square, start the planimeter, and trace the "
        "outline {direction} back to that corner.",
        direction=DIRECTIONS[direction],
    )
    if meter.sends_itself and not meter.identity.by_hand:
        text += " " + Message("planimeter.press_data_key", "Then press its data key.")
    prompt = Prompt("trace", text, about={"direction": direction})
    (run.dialogue.instruct if meter.sends_itself else run.dialogue.confirm)(prompt)
    area = meter.area_mm2()
    if not meter.identity.by_hand:
        run.dialogue.operator.tell(
            Message(
                "planimeter.traced",
                "Loop {loop}, {direction}: {area}",
                loop=loop,
                direction=DIRECTIONS[direction],
                area=brief(area, "mm2"),
            )
        )
    return Captured(Trace(loop=loop, direction=direction, area=area))


def _doubt(job: PlanimeterJob, traces: list[Trace]) -> str | Impossible | None:
    shown, area = abs(traces[-1].area), job.standards.square.area_mm2
    if abs(shown - area) <= odd_beyond_mm2(job):
        return None
    doubt = Message(
        "planimeter.odd_area",
        "That is {shown}, but the square has {area:.1f} cm². A wrong unit or scale factor, a "
        "slipped roller, a missed decimal point?",
        shown=brief(shown / 100, "cm2"),
        area=area / 100,
    )
    return Impossible(doubt) if abs(shown / area - 1) > GROSS else doubt


def set_up(run: Run[PlanimeterJob]) -> None:
    run.inspect(
        Message("planimeter.item", "planimeter"),
        Message(
            "planimeter.sound_condition",
            "no visible damage; the roller turns freely; the display and keys work",
        ),
    )
    text = Message(
        "planimeter.lay_out",
        "Lay the square flat on the bench, under the glass plate. Set the planimeter's scale to 1:1.",
    )
    run.confirm("mount", Message("planimeter.lay_out_step", "lay out the square"), text)


def acquire(run: Run[PlanimeterJob]) -> None:
    count = run.job.settings.loops
    directions: tuple[Literal["cw", "ccw"], ...] = "cw", "ccw"
    steps = [
        Capture(
            f"{loop} {way}",
            Message(
                "planimeter.trace_step",
                "loop {loop} of {total}, {direction}",
                loop=loop,
                total=count,
                direction=DIRECTIONS[way],
            ),
            partial(_trace, run, loop, way),
        )
        for loop in range(1, count + 1)
        for way in directions
    ]
    with run.part("readings"):
        run.measure(
            Block(
                "loops",
                Message("planimeter.tracing", "Tracing"),
                steps,
                partial(loops_of, run.job),
                partial(_doubt, run.job),
                handmade=True,
                still_holds=len,
            )
        )
