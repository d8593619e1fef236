"""The calibration parts: scale, offset, linearity, and the two biases."""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import combinations
from statistics import fmean
from typing import TypeVar

import numpy as np

from metrolab.analysis.evaluation import Cell, Check, Evaluation
from metrolab.analysis.fits import algebraic_ball
from metrolab.analysis.uncertainty import Input, sampling_scatter
from metrolab.lab.quantities import brief
from metrolab_procedures.fibre.budget import check_repeats, estimate, pooled_spread, scatter, spread, stated
from metrolab_procedures.fibre.job import WITHIN_UM, FibreJob
from metrolab_procedures.fibre.rows import Reading
from metrolab_procedures.fibre.scaling import Scale, scale_from

T = TypeVar("T")
Readings = Sequence[Reading]

_WORST_SCALE = 0.25
_DAMAGED_PERCENT = 15.0


def require_one_artefact(readings: Readings, values: Sequence[float]) -> None:
    """Repeats agree to parts in a thousand. One that is a percent away is a slip, and would spoil the mean."""
    middle = float(np.median(values))
    for reading, value in zip(readings, values, strict=False):
        if abs(value / middle - 1) > 0.01:
            raise reading.error(
                f"{value:.2f} µm is far from the other readings, which are near {middle:.2f} µm."
            )


def _require_repeats(readings: Readings, count: int) -> None:
    if count < 2:
        raise readings[0].error("one reading shows no scatter; the standard asks for about ten.")


def linearity(job: FibreJob, readings: Readings, out: Evaluation) -> Input:
    """Half the range of the local scale, as a line of the scale's budget."""
    artefact = job.standards.linearity
    assert artefact is not None
    ranges, noise = [], []
    rows: dict[int, dict[str, Cell]] = {}
    for axis, intervals in (("x", artefact.intervals_x), ("y", artefact.intervals_y)):
        ratios: dict[int, list[float]] = {}
        for reading in readings:
            if reading.place is None or (
                intervals and reading.place > len(intervals) and getattr(reading, axis)
            ):
                raise reading.error(
                    "needs a `place`: the number of its place in the field, or of its interval."
                )
            if (raw := getattr(reading, axis) or reading.diameter) is not None:
                ratios.setdefault(reading.place, []).append(
                    (intervals[reading.place - 1] if intervals else artefact.feature) / raw
                )
        if len(ratios) < (len(intervals) if intervals else 3):
            raise readings[0].error(
                f"along {axis}, only {len(ratios)} places or intervals were read; that is too few."
            )
        local = {place: fmean(values) for place, values in sorted(ratios.items())}
        mean = fmean(local.values())
        if (max(local.values()) - min(local.values())) / mean > 0.1:
            raise readings[0].error(
                f"along {axis}, the places differ by over 10 %; check the readings and the intervals."
            )
        ranges.append((max(local.values()) - min(local.values())) / mean / 2)
        noise += [scatter(values).u / mean for values in ratios.values()]
        for place, value in local.items():
            rows.setdefault(place, {"place": place, "x_percent": None, "y_percent": None})[
                f"{axis}_percent"
            ] = 100 * (value / mean - 1)
    lines = [Input("Repeatability", max(noise))]
    if artefact.size is None and artefact.uncertainty is not None:
        lines.append(artefact.uncertainty.as_input("Intervals").times(1 / artefact.feature))
    out.report(
        "linearity", "Variation of scale over the field, either way", estimate(max(ranges), "1", lines)
    )
    out.tables["linearity"] = list(rows.values())
    return Input.within("Variation over the field", max(ranges))


def scale(job: FibreJob, readings: Readings, varies: Sequence[Input], out: Evaluation) -> Scale:
    mask = job.standards.mask
    assert mask is not None
    found = scale_from(readings, mask)
    xs, ys = found.spans(readings)
    _require_repeats(readings, len(xs))
    require_one_artefact([r for r in readings if r.x], xs)
    require_one_artefact([r for r in readings if r.y], ys)
    if max(abs(found.x - 1), abs(found.y - 1)) > _WORST_SCALE:
        raise readings[0].error(
            f"the mask reads {mask.span_x / found.x:.4g} µm by {mask.span_y / found.y:.4g} µm, far from its certified "
            f"{mask.span_x:g} µm by {mask.span_y:g} µm. Check the unit, the nominal pixel size and the objective."
        )
    common = [
        mask.uncertainty.as_input("Mask"),
        stated("Transfer", mask.transfer, "standards.mask.transfer", out),
    ]
    means = [(x + y) / 2 for x, y in zip(xs, ys, strict=True)]
    for name, label, value, spans, size in (
        ("scale_x", "Scale factor Sx", found.x, xs, mask.span_x),
        ("scale_y", "Scale factor Sy", found.y, ys, mask.span_y),
        ("scale", "Scale factor S", found.mean, means, mask.size),
    ):
        relative = [*(line.times(1 / size) for line in (*common, scatter(spans))), *varies]
        out.report(name, label, estimate(value, "1", [line.times(value) for line in relative]))
    out.tables["mask"] = [
        {"reading": n, "x_um": x, "y_um": y} for n, (x, y) in enumerate(zip(xs, ys, strict=True), 1)
    ]
    out.check(check_repeats("mask", len(xs)))
    return found


def offset(job: FibreJob, readings: Readings, found: Scale, out: Evaluation) -> None:
    fibre = job.standards.fibre
    assert fibre is not None
    diameters = [found.diameter(reading) for reading in readings]
    _require_repeats(readings, len(diameters))
    require_one_artefact(readings, diameters)
    if abs(value := fibre.diameter - fmean(diameters)) > WITHIN_UM:
        raise readings[0].error(
            f"scaled, the fibre reads {fmean(diameters):.2f} µm, but is certified as {fibre.diameter:g} µm."
        )
    lines = [
        fibre.uncertainty.as_input("Certified fibre"),
        stated("Transfer", fibre.transfer, "standards.fibre.transfer", out),
    ]
    out.report("offset", "Offset O", estimate(value, "um", [*lines, scatter(diameters)]))
    one = spread(diameters)
    out.report(
        "repeatability",
        "Repeatability of a diameter",
        estimate(one, "um", [sampling_scatter(one, len(diameters) - 1)]),
    )
    out.tables["fibre"] = [
        {"reading": n, "diameter_um": diameter + value, "file": reading.file}
        for n, (reading, diameter) in enumerate(zip(readings, diameters, strict=True), 1)
    ]
    out.check(check_repeats("fibre", len(diameters)))
    if spoiled := [reading.rejected for reading in readings if reading.rejected is not None]:
        detail = (
            f"{fmean(spoiled):.0f} % of the certified fibre's edge was left out; over {_DAMAGED_PERCENT:g} % it "
            "must be cleaned, or withdrawn as damaged."
        )
        out.check(Check("fibre_undamaged", fmean(spoiled) <= _DAMAGED_PERCENT, detail))


def _by_position(
    readings: Readings, value: Callable[[Reading], T | None], column: str
) -> dict[float, list[T]]:
    groups: dict[float, list[T]] = {}
    for reading in readings:
        if (found := value(reading)) is None:
            raise reading.error(f"has no {column}.")
        groups.setdefault(round(reading.position or 0, 6) % 360, []).append(found)
    return dict(sorted(groups.items()))


def _widest_miss_deg(positions: Sequence[float]) -> float:
    """How far the steps round the circle are from being equal."""
    return float(np.abs(np.diff(positions, append=positions[0] + 360) - 360 / len(positions)).max())


def concentricity(readings: Readings, found: Scale, out: Evaluation) -> None:
    def directed(reading: Reading) -> complex | None:
        return None if reading.core_x is None and reading.angle is None else found.core(reading)

    groups = _by_position(
        readings, directed, "`concentricity` and `angle`, and no `file` that shows the core"
    )
    if len(groups) != 3 or _widest_miss_deg(list(groups)) > 30:
        raise readings[0].error("the method needs three values of `position`, about 120° apart.")
    cores = [sum(group) / len(group) for group in groups.values()]
    u = pooled_spread([[abs(core) for core in group] for group in groups.values()])
    sides = sorted(abs(a - b) for a, b in combinations(cores, 2))
    bias, acute = sum(cores) / 3, sides[0] ** 2 + sides[1] ** 2 > 0.8 * sides[2] ** 2
    if sides[2] <= 5 * u:
        # Noise alone would put the centre of a circle through them anywhere.
        out.notes.append(
            "The three core positions coincide within their scatter, so the concentricity bias is their mean."
        )
    elif acute:
        bias += complex(*algebraic_ball(np.array([((c - bias).real, (c - bias).imag) for c in cores]))[0])
    else:
        raise readings[0].error(
            "the three core positions are not spread round a circle. Was the fibre turned by 120° each time? "
            "If its core is too well centred for that to show, use another fibre."
        )
    lines = [Input("Repeatability at the three rotations", u)]
    out.report("concentricity_bias", "Concentricity bias CB", estimate(abs(bias), "um", lines))
    out.report("concentricity_bias_x", "Concentricity bias X₀", estimate(bias.real, "um", lines))
    out.report("concentricity_bias_y", "Concentricity bias Y₀", estimate(bias.imag, "um", lines))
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
        detail = f"The fibre moved by {moved:.1f} µm across the field as it was turned; {WITHIN_UM:g} µm is allowed."
        out.check(Check("not_moved", moved <= WITHIN_UM, detail))


def _check_group_repeats(part: str, counts: Sequence[int], out: Evaluation) -> None:
    out.check(check := check_repeats(part, min(counts)))
    if check.passed is None:
        out.warnings.append(f"{check.detail} The uncertainty of its bias leaves that out.")
        out.notes.append(out.warnings[-1])


def non_circularity(job: FibreJob, readings: Readings, found: Scale, out: Evaluation) -> None:
    groups = _by_position(readings, found.non_circularity, "`non_circularity` and no `file`")
    means, u = [fmean(group) for group in groups.values()], pooled_spread(list(groups.values()))
    certified = job.standards.round.non_circularity if job.standards.round else None
    if (job.settings.non_circularity_method or ("b" if len(groups) == 1 else "a")) == "b":
        if certified is None:
            raise readings[0].error("method B needs an artefact with a certified `non_circularity`.")
        bias, lines = max(means) + certified, [Input("Repeatability plus the certified limit", u + certified)]
        out.notes.append(
            f"The non-circularity bias is an upper limit, by method B, from an artefact "
            f"certified to under {brief(certified, '%')}."
        )
    else:
        if len(groups) < 3:
            raise readings[0].error("method A needs readings at several values of `position`, 60° apart.")
        bias, lines = (max(means) - min(means)) / 2, [Input("Repeatability", u / math.sqrt(2))]
        even = len(groups) >= 6 and _widest_miss_deg(list(groups)) <= 15
        out.check(
            Check(
                "rotations",
                even,
                f"The non-circularity was read at {len(groups)} positions; method A asks for steps of 60°.",
            )
        )
        out.notes.append(
            "The non-circularity bias is by method A, which cannot see a bias larger than the "
            "artefact's own non-circularity."
        )
        if certified is not None and fmean(means) > certified + bias:
            out.warnings.append(
                f"The mean non-circularity read, {fmean(means):.3f} %, is more than the artefact's certified "
                f"{certified:g} % plus the bias found. The real bias may be larger; use method B."
            )
            out.notes.append(out.warnings[-1])
    out.report("non_circularity_bias", "Non-circularity bias NCB", estimate(bias, "%", lines))
    out.tables["non_circularity"] = [
        {"position_deg": position, "non_circularity_percent": mean}
        for position, mean in zip(groups, means, strict=True)
    ]
    _check_group_repeats("non_circularity", [len(group) for group in groups.values()], out)
