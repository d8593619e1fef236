"""How far a run turns its axes, so that a `travel` that is too small is found before the turn."""

from collections.abc import Mapping, Sequence

from metrolab_procedures.encoder.job import EncoderJob


def table_reach(job: EncoderJob, parts: Sequence[str]) -> tuple[float, float]:
    """Gives how far the table turns, in degrees from the start. A subdivision's reach is not known beforehand."""
    run_up, last = job.settings.run_up, 360 - 360 / job.points
    farthest = {
        "division": 360,
        "permutation": 360,
        "repeatability": last,
        "reversal": last + run_up,
        "zero": run_up,
    }
    return -run_up, max((farthest.get(part, 0) for part in parts), default=0)


def second_axis_reach(job: EncoderJob, sign: int = 1) -> tuple[float, float]:
    last = sign * (360 - 360 / job.points)
    return min(last, 0) - job.settings.run_up, max(last, 0)


def require_enough_travel(job: EncoderJob, parts: Sequence[str], instruments: Mapping[str, object]) -> None:
    for role, reach in (("table", table_reach(job, parts)), ("second_axis", second_axis_reach(job))):
        if (travel := getattr(instruments.get(role), "travel", None)) is not None:
            travel.require_width(*reach)
