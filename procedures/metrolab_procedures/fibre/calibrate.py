"""The calibration of lengths: linearity, scale and offset."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from metrolab.extend import Check, Evaluation, Input, Message
from metrolab.extend.tables import Cell
from metrolab.extend.uncertainty import sampling_scatter
from metrolab_procedures.fibre.budget import check_repeats, estimate, scatter, spread, stated
from metrolab_procedures.fibre.job import WITHIN_UM, FibreJob
from metrolab_procedures.fibre.rows import Readings
from metrolab_procedures.fibre.scaling import Scale, scale_from

_WORST_SCALE = 0.25
_DAMAGED_PERCENT = 15.0


def require_one_artefact(readings: Readings, values: Sequence[float]) -> None:
    """Repeats agree to parts in a thousand. One that is a percent away is a slip, and would spoil the mean."""
    middle = float(np.median(values))
    for reading, value in zip(readings, values, strict=False):
        if abs(value / middle - 1) > 0.01:
            raise reading.error(
                Message(
                    "fibre.far_from_other_readings",
                    "{value:.2f} µm is far from the other readings, which are near {middle:.2f} µm.",
                    value=value,
                    middle=middle,
                )
            )


def spans_of_one_mask(readings: Readings, found: Scale) -> dict[str, list[float]]:
    """Gives the mean spans, those along x and those along y, by the endings of their results' names."""
    xs, ys = found.spans(readings)
    require_one_artefact([r for r in readings if r.x], xs)
    require_one_artefact([r for r in readings if r.y], ys)
    return {"": [(x + y) / 2 for x, y in zip(xs, ys, strict=True)], "_x": xs, "_y": ys}


def spans_table(xs: Sequence[float], ys: Sequence[float]) -> list[dict[str, Cell]]:
    return [{"reading": n, "x_um": x, "y_um": y} for n, (x, y) in enumerate(zip(xs, ys, strict=True), 1)]


def require_repeats(readings: Readings, count: int) -> None:
    if count < 2:
        raise readings[0].error(
            Message("fibre.one_reading", "one reading shows no scatter; the standard asks for about ten.")
        )


def linearity(job: FibreJob, readings: Readings, out: Evaluation) -> Input:
    """Reports half the range of the local scale as the linearity, and gives its line in the scale's budget."""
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
                    Message(
                        "fibre.needs_place",
                        "needs a `place`: the number of its place in the field, or of its interval.",
                    )
                )
            if (raw := getattr(reading, axis) or reading.diameter) is not None:
                ratios.setdefault(reading.place, []).append(
                    (intervals[reading.place - 1] if intervals else artefact.feature) / raw
                )
        if len(ratios) < (len(intervals) if intervals else 3):
            raise readings[0].error(
                Message(
                    "fibre.too_few_places",
                    "along {axis}, only {count} places or intervals were read; that is too few.",
                    axis=axis,
                    count=len(ratios),
                )
            )
        local = {place: fmean(values) for place, values in sorted(ratios.items())}
        mean = fmean(local.values())
        if (max(local.values()) - min(local.values())) / mean > 0.1:
            raise readings[0].error(
                Message(
                    "fibre.places_differ",
                    "along {axis}, the places differ by over 10 %; check the readings and the intervals.",
                    axis=axis,
                )
            )
        ranges.append((max(local.values()) - min(local.values())) / mean / 2)
        noise += [scatter(values).u / mean for values in ratios.values()]
        for place, value in local.items():
            rows.setdefault(place, {"place": place, "x_percent": None, "y_percent": None})[
                f"{axis}_percent"
            ] = 100 * (value / mean - 1)
    lines = [Input(Message("fibre.source_repeatability", "Repeatability"), max(noise))]
    if artefact.size is None and artefact.uncertainty is not None:
        lines.append(
            artefact.uncertainty.as_input(Message("fibre.source_intervals", "Intervals")).times(
                1 / artefact.feature
            )
        )
    out.report(
        "linearity",
        Message("fibre.scale_variation", "Variation of scale over the field, either way"),
        estimate(max(ranges), "1", lines),
    )
    out.tables["linearity"] = list(rows.values())
    return Input.within(Message("fibre.source_variation", "Variation over the field"), max(ranges))


def scale(job: FibreJob, readings: Readings, varies: Sequence[Input], out: Evaluation) -> Scale:
    mask = job.standards.mask
    assert mask is not None
    found = scale_from(readings, mask)
    means, xs, ys = spans_of_one_mask(readings, found).values()
    require_repeats(readings, len(xs))
    if max(abs(found.x - 1), abs(found.y - 1)) > _WORST_SCALE:
        raise readings[0].error(
            Message(
                "fibre.mask_far_from_certified",
                "the mask reads {read_x:.4g} µm by {read_y:.4g} µm, far from its certified "
                "{certified_x:g} µm by {certified_y:g} µm. Check the unit, the nominal pixel size "
                "and the objective.",
                read_x=mask.span_x / found.x,
                read_y=mask.span_y / found.y,
                certified_x=mask.span_x,
                certified_y=mask.span_y,
            )
        )
    common = [
        mask.uncertainty.as_input(Message("fibre.source_mask", "Mask")),
        stated(Message("fibre.source_transfer", "Transfer"), mask.transfer, "standards.mask.transfer", out),
    ]
    for name, label, value, spans, size in (
        ("scale_x", Message("fibre.scale_x", "Scale factor Sx"), found.x, xs, mask.span_x),
        ("scale_y", Message("fibre.scale_y", "Scale factor Sy"), found.y, ys, mask.span_y),
        ("scale", Message("fibre.scale", "Scale factor S"), found.mean, means, mask.size),
    ):
        relative = [*(line.times(1 / size) for line in (*common, scatter(spans))), *varies]
        out.report(name, label, estimate(value, "1", [line.times(value) for line in relative]))
    out.tables["mask"] = spans_table(xs, ys)
    out.check(check_repeats("mask", len(xs)))
    return found


def offset(job: FibreJob, readings: Readings, found: Scale, out: Evaluation) -> None:
    fibre = job.standards.fibre
    assert fibre is not None
    diameters = [found.diameter(reading) for reading in readings]
    require_repeats(readings, len(diameters))
    require_one_artefact(readings, diameters)
    if abs(value := fibre.diameter - fmean(diameters)) > WITHIN_UM:
        raise readings[0].error(
            Message(
                "fibre.fibre_far_from_certified",
                "scaled, the fibre reads {read:.2f} µm, but is certified as {certified:g} µm.",
                read=fmean(diameters),
                certified=fibre.diameter,
            )
        )
    lines = [
        fibre.uncertainty.as_input(Message("fibre.certified_fibre", "Certified fibre")),
        stated(Message("fibre.source_transfer", "Transfer"), fibre.transfer, "standards.fibre.transfer", out),
    ]
    out.report(
        "offset", Message("fibre.offset", "Offset O"), estimate(value, "um", [*lines, scatter(diameters)])
    )
    one = spread(diameters)
    out.report(
        "repeatability",
        Message("fibre.diameter_repeatability", "Repeatability of a diameter"),
        estimate(one, "um", [sampling_scatter(one, len(diameters) - 1)]),
    )
    out.tables["fibre"] = [
        {"reading": n, "diameter_um": diameter + value, "file": reading.file}
        for n, (reading, diameter) in enumerate(zip(readings, diameters, strict=True), 1)
    ]
    out.check(check_repeats("fibre", len(diameters)))
    if spoiled := [reading.rejected for reading in readings if reading.rejected is not None]:
        detail = Message(
            "fibre.edge_left_out",
            "{percent:.0f} % of the certified fibre's edge was left out; over {allowed:g} % it "
            "must be cleaned, or withdrawn as damaged.",
            percent=fmean(spoiled),
            allowed=_DAMAGED_PERCENT,
        )
        out.check(Check("fibre_undamaged", fmean(spoiled) <= _DAMAGED_PERCENT, detail))
