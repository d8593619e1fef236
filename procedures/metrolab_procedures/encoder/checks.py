"""What a careful technician checks in the readings before believing them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from metrolab.extend import Check, Message
from metrolab.extend.quantities import brief
from metrolab.extend.uncertainty import coverage_factor
from metrolab_procedures.encoder.division import Division, Subdivided
from metrolab_procedures.encoder.grades import PYRAMID_ARCSEC, SUBDIVISION_STEPS, ZERO_RETURNS
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.permutation import Separation
from metrolab_procedures.encoder.rows import Point, ZeroReturn
from metrolab_procedures.encoder.signs import Signs


def _way_of_counting(sign: int) -> str:
    return (
        Message("encoder.counts_up", "counts up")
        if sign > 0
        else Message("encoder.counts_down", "counts down")
    )


def check_signs(signs: Signs, with_autocollimator: bool) -> Check:
    encoder = _way_of_counting(signs.encoder)
    if with_autocollimator:
        detail = Message(
            "encoder.signs_of_both",
            "As the table turns forward, the encoder {encoder} and the autocollimator {autocollimator}, "
            "by the expected amount.",
            encoder=encoder,
            autocollimator=_way_of_counting(signs.autocollimator),
        )
    else:
        detail = Message(
            "encoder.sign_of_encoder",
            "As the table turns forward, the encoder {encoder}, by the expected amount.",
            encoder=encoder,
        )
    return Check("signs", True, detail)


def check_closure(division: Division, limit: float | None, explained: float) -> Check:
    """A turn whose closure is over the limit never gets this far."""
    closures = [turn.closure for turn in division.turns if turn.closure is not None]
    if len(closures) < len(division.turns):
        return Check(
            "closure",
            False,
            Message(
                "encoder.closure_unchecked",
                "A turn has no closing reading back at its start, so it is unchecked.",
            ),
        )
    if len(closures) > 1:
        found = Message(
            "encoder.largest_closure_is", "The largest closure is {closure:.2f}″", closure=max(closures)
        )
    else:
        found = Message("encoder.closure_is", "The closure is {closure:.2f}″", closure=closures[0])
    if limit is None:
        detail = Message(
            "encoder.closure_without_limit",
            "{found}; no limit was set, and its uncertainty explains up to {explained:.2f}″.",
            found=found,
            explained=explained,
        )
        return Check("closure", max(closures) <= explained, detail)
    detail = Message(
        "encoder.closure_within_limit",
        "{found}; {limit} is allowed.",
        found=found,
        limit=brief(limit, "arcsec"),
    )
    return Check("closure", True, detail)


def check_pyramid(turns: Sequence[Sequence[Point]]) -> Check:
    """Checks the range of the autocollimator's other axis over a turn, in the worst turn."""
    tilts = [[point.pyramid for point in turn if point.pyramid is not None] for turn in turns]
    largest = max(max(turn, default=0) - min(turn, default=0) for turn in tilts)
    if largest <= PYRAMID_ARCSEC and sum(map(len, tilts)) < sum(map(len, turns)):
        return Check(
            "pyramidal_error",
            None,
            Message("encoder.pyramid_not_read", "The pyramidal error was not read on every face."),
        )
    detail = Message(
        "encoder.pyramidal_error",
        "The polygon's pyramidal error is {largest:.1f}″; {limit:g}″ is allowed.",
        largest=largest,
        limit=PYRAMID_ARCSEC,
    )
    return Check("pyramidal_error", round(largest, 7) <= PYRAMID_ARCSEC, detail)


def check_separation(job: EncoderJob, separation: Separation) -> Check:
    """A wrong face or a skipped remount leaves residuals as large as the polygon's deviations."""
    limit = job.settings.largest_closure
    if limit is None:
        detail = Message(
            "encoder.series_fit_without_limit",
            "The series agree with each other to {residual:.2f}″ (standard deviation); "
            "no limit was set for that.",
            residual=separation.residual,
        )
        return Check("permutation_fit", None, detail)
    detail = Message(
        "encoder.series_fit",
        "The series agree with each other to {residual:.2f}″ (standard deviation); "
        "more than the closure limit of {limit} points to a wrong face.",
        residual=separation.residual,
        limit=brief(limit, "arcsec"),
    )
    return Check("permutation_fit", separation.residual <= limit, detail)


def check_polygon(job: EncoderJob, separation: Separation) -> Check:
    certified, uncertainty = job.polygon.certified_arcsec(), job.polygon.uncertainty
    if certified is None or uncertainty is None:
        return Check(
            "polygon_certificate",
            None,
            Message(
                "encoder.polygon_not_certified",
                "The polygon's certified deviations were not given to compare.",
            ),
        )
    n = len(certified)
    differences = [
        abs(found - (c - certified[0])) for found, c in zip(separation.deviations, certified, strict=True)
    ]
    assert job.standards.autocollimator is not None and job.standards.autocollimator.uncertainty is not None
    beam = job.standards.autocollimator.uncertainty.as_input("").u
    u = math.hypot(uncertainty.as_input("").u, separation.scatter("", 2 / n).u, beam, beam)
    # 99 % for all the faces together, or a good polygon would be suspected in every other run.
    allowed = u * coverage_factor(math.inf, 1 - 0.01 / (n - 1))
    detail = Message(
        "encoder.polygon_against_certificate",
        "The polygon's deviations as found differ from its certificate by up to "
        "{difference:.2f}″ (face {face}); their uncertainties explain {allowed:.2f}″.",
        difference=max(differences),
        face=differences.index(max(differences)) + 1,
        allowed=allowed,
    )
    return Check("polygon_certificate", max(differences) <= allowed, detail)


def covered_points(job: EncoderJob, readings: Sequence[Subdivided]) -> list[int]:
    """Gives the points at which the subdivision goes through a whole period, in enough steps and with no gap."""
    period, slack = job.settings.subdivision_period or 0, job.settings.resolution
    covered = []
    for point in dict.fromkeys(reading.point for reading in readings):
        offsets = sorted(reading.offset_arcsec for reading in readings if reading.point == point)
        # The end of a period is its start again, and a motor stops a little off.
        gaps = [later - earlier for earlier, later in pairwise([*offsets, offsets[0] + period])]
        widest = max(1.9 * median(gaps), median(gaps) + 1.01 * slack, 1.5 * period / SUBDIVISION_STEPS)
        if len(offsets) >= SUBDIVISION_STEPS and max(gaps) <= widest:
            covered.append(point)
    return covered


def check_subdivision(job: EncoderJob, division: Division, readings: Sequence[Subdivided]) -> Check:
    errors = [division.errors[point] for point in covered_points(job, readings)]
    slack = job.settings.resolution * 1.001
    at_extremes = len(errors) >= 2 and all(
        abs(extreme(errors) - extreme(division.errors)) <= slack for extreme in (max, min)
    )
    if at_extremes:
        detail = Message(
            "encoder.subdivision_covers",
            "The subdivision goes through one signal period, in at least {steps} steps, "
            "at both the largest and the smallest error.",
            steps=SUBDIVISION_STEPS,
        )
    else:
        detail = Message(
            "encoder.subdivision_falls_short",
            "The subdivision does not go through one signal period, in at least {steps} steps, "
            "at both the largest and the smallest error.",
            steps=SUBDIVISION_STEPS,
        )
    return Check("subdivision", at_extremes, detail)


def check_zero_returns(rows: Sequence[ZeroReturn]) -> Check:
    in_turn = all(row.side is None or row.side != before.side for before, row in pairwise(rows))
    if in_turn:
        detail = Message(
            "encoder.zero_returns",
            "The zero was approached {count} times; the method asks for {least}, "
            "from above and below in turn.",
            count=len(rows),
            least=ZERO_RETURNS,
        )
    else:
        detail = Message(
            "encoder.zero_returns_not_in_turn",
            "The zero was approached {count} times, not always from alternate sides; "
            "the method asks for {least}, from above and below in turn.",
            count=len(rows),
            least=ZERO_RETURNS,
        )
    return Check("zero_returns", len(rows) >= ZERO_RETURNS and in_turn, detail)
