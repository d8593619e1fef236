"""From the traced areas to the relative error."""

import math
from collections.abc import Sequence
from statistics import fmean, median, stdev

from metrolab.extend import Check, Evaluation, Input, Limit, Message, combine
from metrolab.extend.quantities import brief
from metrolab.extend.slips import coarser_step, finer_step, is_too_steady, no_scatter, too_good
from metrolab.extend.uncertainty import sampling_scatter, scatter_of_mean
from metrolab_procedures.planimeter.job import LOOPS, PlanimeterJob
from metrolab_procedures.planimeter.rows import DIRECTIONS, Trace
from metrolab_procedures.shared import published_k, wrong_resolution

# Beyond this share of the square, a reading is a slip of unit, scale or decimal point.
GROSS = 0.25
# The least that a hand scatters in tracing, as a share of the area.
_LEAST_SCATTER = 2e-4
_ERROR = Message("planimeter.relative_error", "Relative error of indication")


def odd_beyond_mm2(job: PlanimeterJob) -> float:
    settings = job.settings
    return max(settings.question_beyond / 100 * job.standards.square.area_mm2, 3 * settings.resolution)


def loops_of(job: PlanimeterJob, traces: Sequence[Trace]) -> dict[int, tuple[float, float]]:
    """Gives each loop's clockwise and counter-clockwise area, without their signs."""
    area, found = job.standards.square.area_mm2, {}
    for trace in traces:
        if (trace.loop, trace.direction) in found:
            raise trace.error(
                Message(
                    "planimeter.reading_doubled",
                    "loop {loop} has two {direction} readings; keep one.",
                    loop=trace.loop,
                    direction=DIRECTIONS[trace.direction],
                )
            )
        if abs(abs(trace.area) / area - 1) > GROSS:
            raise trace.error(
                Message(
                    "planimeter.impossible_area",
                    "{reading} cannot be a trace of a square of {area:.0f} mm². Check the unit, the "
                    "planimeter's scale factor and the decimal point.",
                    reading=brief(trace.area, "mm2"),
                    area=area,
                )
            )
        found[trace.loop, trace.direction] = abs(trace.area)
    for trace in traces:
        for direction, word in DIRECTIONS.items():
            if (trace.loop, direction) not in found:
                raise trace.error(
                    Message(
                        "planimeter.reading_missing",
                        "loop {loop} has no {direction} reading.",
                        loop=trace.loop,
                        direction=word,
                    )
                )
    if len(found) < 4:
        raise traces[0].error(
            Message(
                "planimeter.only_one_loop",
                "there is only one loop; the method asks for {least}.",
                least=LOOPS,
            )
        )
    return {
        loop: (found[loop, "cw"], found[loop, "ccw"]) for loop in sorted({trace.loop for trace in traces})
    }


def _reference(job: PlanimeterJob) -> Input:
    square = job.standards.square
    side = square.uncertainty.as_input(
        Message("planimeter.reference_area", "Reference area"), max(square.side_a, square.side_b)
    )
    # One instrument measured both sides, so their errors add.
    complete = job.settings.budget == "complete"
    return side.times(square.side_a + square.side_b if complete else math.hypot(square.side_a, square.side_b))


def _check_readings(job: PlanimeterJob, traces: Sequence[Trace]) -> Check:
    middle, allowed = median(abs(trace.area) for trace in traces), odd_beyond_mm2(job)
    worst = max(traces, key=lambda trace: abs(abs(trace.area) - middle))
    off = abs(abs(worst.area) - middle)
    detail = Message(
        "planimeter.farthest_reading",
        "The reading farthest from the median (loop {loop}, {direction}) is {off} from it; "
        "more than {allowed:.0f} mm² points to a slip.",
        loop=worst.loop,
        direction=DIRECTIONS[worst.direction],
        off=brief(off, "mm2"),
        allowed=allowed,
    )
    return Check("odd_reading", off <= allowed, detail)


def _check_for_slips(
    job: PlanimeterJob, loops: list[tuple[float, float]], step: float, out: Evaluation
) -> None:
    stated, readings = job.settings.resolution, [round(reading, 6) for pair in loops for reading in pair]
    if found := step if step > stated else finer_step(readings, stated):
        out.slip(wrong_resolution(found, stated, "mm2"))
    least = _LEAST_SCATTER * job.standards.square.area_mm2
    out.slip(no_scatter([(reading,) for reading in readings], step, least) or no_scatter(loops, step, least))
    clockwise, counter_clockwise = zip(*loops, strict=True)
    # A hand that differs from loop to loop would differ between the two traces of a loop too.
    if stdev(clockwise) > 0 and is_too_steady(clockwise, counter_clockwise, step, stdev(clockwise) / 2):
        detail = Message(
            "planimeter.copied_direction",
            "In every loop the two directions agree to the last digit, although the loops "
            "differ. One may be a copy of the other.",
        )
        out.slip(too_good("copied_direction", detail))


def evaluate(job: PlanimeterJob, traces: Sequence[Trace]) -> Evaluation:
    settings, area, out = job.settings, job.standards.square.area_mm2, Evaluation()
    loops = loops_of(job, traces)
    means = [fmean(pair) for pair in loops.values()]
    differences = [cw - ccw for cw, ccw in loops.values()]
    readings = [reading for pair in loops.values() for reading in pair]

    k = published_k(settings)
    shown = [round(reading, 6) for reading in readings]
    # A planimeter counts from zero, so its readings are whole multiples of its step.
    step = coarser_step([0.0, *shown], settings.resolution, max(shown) - min(shown)) or settings.resolution
    resolution, reference = (
        Input.within(Message("planimeter.resolution", "Resolution"), step / 2),
        _reference(job),
    )
    indication = (
        [resolution]
        if k
        else [
            resolution,
            scatter_of_mean(Message("planimeter.scatter_of_means", "Scatter of the loop means"), means),
        ]
    )
    relative = [line.times(100 / area) for line in (*indication, reference)]
    out.report("relative_error", _ERROR, combine(100 * (fmean(means) - area) / area, "%", relative, k))
    out.report(
        "mean_area",
        Message("planimeter.mean_area", "Mean area indicated"),
        combine(fmean(means), "mm2", indication, k),
    )
    out.report(
        "reference_area",
        Message("planimeter.square_area", "Area of the square"),
        combine(area, "mm2", [reference], k),
    )
    spread = [sampling_scatter(stdev(readings), len(readings) - 1), resolution]
    out.report(
        "repeatability",
        Message("planimeter.repeatability", "Repeatability"),
        combine(stdev(readings), "mm2", spread, k),
    )
    between = [
        scatter_of_mean(
            Message("planimeter.scatter_of_differences", "Scatter of the differences"), differences
        ),
        resolution,
    ]
    out.report(
        "direction_difference",
        Message("planimeter.direction_difference", "Clockwise minus counter-clockwise"),
        combine(fmean(differences), "mm2", between, k),
    )
    out.tables["loops"] = [
        {
            "loop": loop,
            "cw_mm2": cw,
            "ccw_mm2": ccw,
            "mean_mm2": mean,
            "error_percent": 100 * (mean - area) / area,
        }
        for (loop, (cw, ccw)), mean in zip(loops.items(), means, strict=True)
    ]

    enough, even = len(loops) >= LOOPS, _check_readings(job, traces)
    out.check(
        Check(
            "loops",
            enough,
            Message(
                "planimeter.loops_traced",
                "{count} loops were traced; the method asks for {least}.",
                count=len(loops),
                least=LOOPS,
            ),
        )
    )
    out.check(even)
    if not even.passed:
        out.warnings.append(even.detail)
    elif abs(fmean(means) - area) > odd_beyond_mm2(job):
        out.warnings.append(
            Message(
                "planimeter.all_far_off",
                "Every reading is far from the square's area. Check the planimeter's scale factor.",
            )
        )
    _check_for_slips(job, list(loops.values()), step, out)
    if settings.limit is not None:
        incomplete = (
            None
            if enough
            else Message("planimeter.too_few_loops", "there are only {count} loops", count=len(loops))
        )
        in_doubt = (
            None if even.passed else Message("planimeter.one_far_off", "one reading lies far from the others")
        )
        out.limits.append(
            Limit(
                "relative_error",
                _ERROR,
                settings.limit,
                "%",
                Message("planimeter.limit_from_job", "the job"),
                True,
                incomplete,
                in_doubt,
            )
        )
    return out
