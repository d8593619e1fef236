"""Slips that show in an encoder's readings: copied turns and columns, a wrong resolution, too large a tilt."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from statistics import median

from metrolab.extend import Message, Slip, Tables
from metrolab.extend.quantities import brief
from metrolab.extend.slips import coarser_step, common_step, finer_step, is_too_steady, no_scatter, too_good
from metrolab_procedures.encoder.division import Division
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.returns import Repeatability, Reversal
from metrolab_procedures.encoder.rows import ARCSEC_PER_DEG, Point, ZeroReturn
from metrolab_procedures.encoder.turn import Turn, in_arcsec

# In arcsec: the least that air and bearings make a reading scatter, and the finest digit that is looked at.
_LEAST_SCATTER, _FINEST = 0.03, 1e-4


def _least_scatter(job: EncoderJob) -> float:
    """An encoder's limit is three standard deviations, and a very good one is ten times better than that."""
    return max(_LEAST_SCATTER, (job.settings.largest_repeatability or 0) / 30)


def _finest_display(job: EncoderJob, rows: Sequence[Point | ZeroReturn]) -> float:
    """The step of the finer of the two displays, as far as the readings show it."""
    settings = job.settings
    if settings.uses_polygon:
        shown, scale = [row.autocollimator or 0.0 for row in rows], job.standards.autocollimator
        step = common_step(shown, _FINEST) if any(shown) else None
        if len(set(shown)) > 3:
            return step or _FINEST
        return (scale and scale.division) or step or settings.resolution
    # A table that is set to its marks reads the same each time. A motor's stops differ, and show in both displays.
    stops = [
        ARCSEC_PER_DEG * math.remainder((later.table or 0) - (earlier.table or 0), 360)
        for earlier, later in pairwise(rows)
    ]
    changes = [abs(abs(later) - abs(earlier)) for earlier, later in pairwise(stops)]
    return _FINEST if changes and median(changes) > max(1.5, settings.resolution) else settings.resolution


def _copied_column(job: EncoderJob, turn: Turn) -> Slip | None:
    """The reference has errors of its own, so even a perfect encoder shows some."""
    settings = job.settings
    scale = job.standards.autocollimator if settings.uses_polygon else job.standards.table
    own = scale.uncertainty.as_input("").u / 2 if scale and scale.uncertainty else 0
    scatter = max(_least_scatter(job), own, (settings.largest_division_error or 0) / 20)
    count = len(turn.points)
    step = _finest_display(job, turn.points)
    offsets = {
        round(math.remainder(in_arcsec(p.encoder - turn.datum.encoder), 1296000 / count)) for p in turn.points
    }
    if not settings.uses_polygon and len(offsets) > 3:
        step = _FINEST  # two displays would not round such uneven angles alike
    if not is_too_steady(turn.errors[1:], [0.0] * (count - 1), step, scatter):
        return None
    return too_good(
        "copied_column",
        Message(
            "encoder.copied_column",
            "The error is exactly zero at all or nearly all of {count} points, which no real "
            "measurement gives. One column may be a copy of another, or hold the nominal values.",
            count=count,
        ),
    )


def copies(
    job: EncoderJob,
    tables: Tables,
    division: Division | None,
    repeatability: Repeatability | None,
    reversal: Reversal | None,
) -> Iterator[Slip | None]:
    scatter = _least_scatter(job)
    if division is not None:
        yield _copied_column(job, division.turn)
    if repeatability is not None:
        step = _finest_display(job, tables["repeatability"])
        # From the usual difference, since a copy may have got another zero.
        apart = list(
            accumulate(f - g for f, g in zip(repeatability.first, repeatability.second, strict=True))
        )
        if is_too_steady(apart[1:], [median(apart)] * (len(apart) - 1), step, scatter):
            yield too_good(
                "copied_turn",
                Message(
                    "encoder.copied_turn",
                    "The two turns of the repeatability agree to the last digit at nearly all points, "
                    "although that digit should show their scatter. One may be a copy of the other.",
                ),
            )
    if reversal is not None:
        step, differences = _finest_display(job, tables["reversal"]), reversal.differences
        if is_too_steady(differences, [0.0] * len(differences), step, scatter):
            yield too_good(
                "copied_direction",
                Message(
                    "encoder.copied_direction",
                    "The two directions of the reversal agree to the last digit at nearly all points, "
                    "although that digit should show their scatter. One may be a copy of the other.",
                ),
            )
    if returns := tables.get("zero"):
        shown = [
            (ARCSEC_PER_DEG * ((row.encoder or 0) - (row.table or 0)) - (row.autocollimator or 0),)
            for row in returns
        ]
        yield no_scatter(shown, _finest_display(job, returns), scatter)


def true_step(job: EncoderJob, turns: Sequence[Turn]) -> float | None:
    """The step of the readings, if it contradicts the job's resolution.

    An encoder that was set to round values shows nothing of its step, so only scattered readings count.
    """
    if not turns:
        return None
    stated, turn = job.settings.resolution, turns[0]
    shown = [round(ARCSEC_PER_DEG * point.encoder, 6) for point in turn.points]
    offsets = [math.remainder(each - shown[0], 1296000 / len(shown)) for each in shown]
    spread = max(offsets) - min(offsets)
    found = (
        coarser_step(shown, stated, spread) if len({round(each / stated) for each in offsets}) > 2 else None
    )
    if found is None and spread > stated:
        found = finer_step(shown, stated, job.settings.samples)
    return found


def beyond_range(job: EncoderJob, tables: Tables) -> Slip | None:
    autocollimator = job.standards.autocollimator
    if not job.settings.uses_polygon or autocollimator is None or autocollimator.range is None:
        return None
    tilts = [
        abs(row.autocollimator or 0)
        for rows in tables.values()
        for row in rows
        if hasattr(row, "autocollimator")
    ]
    if not (beyond := [tilt for tilt in tilts if tilt > autocollimator.range]):
        return None
    detail = Message(
        "encoder.beyond_range",
        "{count} of the autocollimator's readings lie beyond its range of ±{range}, up to "
        "{largest}. Its certificate does not cover them.",
        count=len(beyond),
        range=brief(autocollimator.range, "arcsec"),
        largest=brief(max(beyond), "arcsec"),
    )
    return Slip(
        "standard_range",
        detail,
        "pass",
        Message("encoder.beyond_range_reason", "readings lie beyond the autocollimator's range"),
    )
