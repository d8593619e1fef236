"""The calibration parts for which an artefact is turned: the biases of concentricity and non-circularity."""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import combinations
from statistics import fmean
from typing import TypeVar

import numpy as np

from metrolab.extend import Check, Evaluation, Input, Message
from metrolab.extend.geometry import algebraic_ball
from metrolab.extend.quantities import brief
from metrolab_procedures.fibre.budget import check_repeats, estimate, pooled_spread
from metrolab_procedures.fibre.job import WITHIN_UM, FibreJob
from metrolab_procedures.fibre.rows import Reading, Readings
from metrolab_procedures.fibre.scaling import Scale

T = TypeVar("T")


def _by_position(
    readings: Readings, value: Callable[[Reading], T | None], missing: Message
) -> dict[float, list[T]]:
    """Groups a value of the readings by how far the artefact was turned. `missing` refuses a reading without it."""
    groups: dict[float, list[T]] = {}
    for reading in readings:
        if (found := value(reading)) is None:
            raise reading.error(missing)
        groups.setdefault(round(reading.position or 0, 6) % 360, []).append(found)
    return dict(sorted(groups.items()))


def _widest_miss_deg(positions: Sequence[float]) -> float:
    """Gives how far the steps round the circle are from being equal."""
    return float(np.abs(np.diff(positions, append=positions[0] + 360) - 360 / len(positions)).max())


def concentricity(readings: Readings, found: Scale, out: Evaluation) -> None:
    def directed(reading: Reading) -> complex | None:
        return None if reading.core_x is None and reading.angle is None else found.core(reading)

    groups = _by_position(
        readings,
        directed,
        Message(
            "fibre.no_concentricity", "has no `concentricity` and `angle`, and no `file` that shows the core."
        ),
    )
    if len(groups) != 3 or _widest_miss_deg(list(groups)) > 30:
        raise readings[0].error(
            Message(
                "fibre.needs_three_positions",
                "the method needs three values of `position`, about 120° apart.",
            )
        )
    cores = [sum(group) / len(group) for group in groups.values()]
    u = pooled_spread([[abs(core) for core in group] for group in groups.values()])
    sides = sorted(abs(a - b) for a, b in combinations(cores, 2))
    bias, acute = sum(cores) / 3, sides[0] ** 2 + sides[1] ** 2 > 0.8 * sides[2] ** 2
    if sides[2] <= 5 * u:
        # Noise alone would put the centre of a circle through them anywhere.
        out.notes.append(
            Message(
                "fibre.cores_coincide",
                "The three core positions coincide within their scatter, so the concentricity bias "
                "is their mean.",
            )
        )
    elif acute:
        bias += complex(*algebraic_ball(np.array([((c - bias).real, (c - bias).imag) for c in cores]))[0])
    else:
        raise readings[0].error(
            Message(
                "fibre.cores_not_on_circle",
                "the three core positions are not spread round a circle. Was the fibre turned by "
                "120° each time? If its core is too well centred for that to show, use another fibre.",
            )
        )
    lines = [
        Input(Message("fibre.source_repeatability_rotations", "Repeatability at the three rotations"), u)
    ]
    out.report(
        "concentricity_bias",
        Message("fibre.concentricity_bias", "Concentricity bias CB"),
        estimate(abs(bias), "um", lines),
    )
    out.report(
        "concentricity_bias_x",
        Message("fibre.concentricity_bias_x", "Concentricity bias X₀"),
        estimate(bias.real, "um", lines),
    )
    out.report(
        "concentricity_bias_y",
        Message("fibre.concentricity_bias_y", "Concentricity bias Y₀"),
        estimate(bias.imag, "um", lines),
    )
    out.tables["concentricity"] = [
        {
            "position_deg": position,
            "x_um": core.real,
            "y_um": core.imag,
            "corrected_um": abs(core - bias),
            "angle_deg": math.degrees(cmath.phase(core - bias)) % 360,
        }
        for position, core in zip(groups, cores, strict=True)
    ]
    _check_group_repeats("concentricity", [len(group) for group in groups.values()], out)
    if centres := [
        complex(r.centre_x, r.centre_y) for r in readings if r.centre_x is not None and r.centre_y is not None
    ]:
        moved = max(abs(a - b) for a, b in combinations(centres, 2))
        detail = Message(
            "fibre.moved_when_turned",
            "The fibre moved by {moved:.1f} µm across the field as it was turned; {allowed:g} µm is allowed.",
            moved=moved,
            allowed=WITHIN_UM,
        )
        out.check(Check("not_moved", moved <= WITHIN_UM, detail))


def _check_group_repeats(part: str, counts: Sequence[int], out: Evaluation) -> None:
    out.check(check := check_repeats(part, min(counts)))
    if check.passed is None:
        out.caution(
            Message(
                "fibre.bias_without_scatter",
                "{reason} The uncertainty of its bias leaves that out.",
                reason=check.detail,
            )
        )


def non_circularity(job: FibreJob, readings: Readings, found: Scale, out: Evaluation) -> None:
    groups = _by_position(
        readings,
        found.non_circularity,
        Message("fibre.no_non_circularity", "has no `non_circularity` and no `file`."),
    )
    means, u = [fmean(group) for group in groups.values()], pooled_spread(list(groups.values()))
    certified = job.standards.round.non_circularity if job.standards.round else None
    if (job.settings.non_circularity_method or ("b" if len(groups) == 1 else "a")) == "b":
        if certified is None:
            raise readings[0].error(
                Message(
                    "fibre.method_b_needs_certified",
                    "method B needs an artefact with a certified `non_circularity`.",
                )
            )
        bias, lines = (
            max(means) + certified,
            [
                Input(
                    Message("fibre.source_repeatability_and_limit", "Repeatability plus the certified limit"),
                    u + certified,
                )
            ],
        )
        out.notes.append(
            Message(
                "fibre.bias_by_method_b",
                "The non-circularity bias is an upper limit, by method B, from an artefact certified "
                "to under {certified}.",
                certified=brief(certified, "%"),
            )
        )
    else:
        if len(groups) < 3:
            raise readings[0].error(
                Message(
                    "fibre.method_a_needs_positions",
                    "method A needs readings at several values of `position`, 60° apart.",
                )
            )
        bias, lines = (
            (max(means) - min(means)) / 2,
            [Input(Message("fibre.source_repeatability", "Repeatability"), u / math.sqrt(2))],
        )
        even = len(groups) >= 6 and _widest_miss_deg(list(groups)) <= 15
        out.check(
            Check(
                "rotations",
                even,
                Message(
                    "fibre.positions_read",
                    "The non-circularity was read at {count} positions; method A asks for steps of 60°.",
                    count=len(groups),
                ),
            )
        )
        out.notes.append(
            Message(
                "fibre.bias_by_method_a",
                "The non-circularity bias is by method A, which cannot see a bias larger than the "
                "artefact's own non-circularity.",
            )
        )
        if certified is not None and fmean(means) > certified + bias:
            out.caution(
                Message(
                    "fibre.bias_may_be_larger",
                    "The mean non-circularity read, {mean:.3f} %, is more than the artefact's certified "
                    "{certified:g} % plus the bias found. The real bias may be larger; use method B.",
                    mean=fmean(means),
                    certified=certified,
                )
            )
    out.report(
        "non_circularity_bias",
        Message("fibre.non_circularity_bias", "Non-circularity bias NCB"),
        estimate(bias, "%", lines),
    )
    out.tables["non_circularity"] = [
        {"position_deg": position, "non_circularity_percent": mean}
        for position, mean in zip(groups, means, strict=True)
    ]
    _check_group_repeats("non_circularity", [len(group) for group in groups.values()], out)
