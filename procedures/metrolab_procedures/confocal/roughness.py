"""The bias, the repeatability and the noise of Ra."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from metrolab.extend import Check, Evaluation, Input, Message, combine
from metrolab.extend.uncertainty import figure
from metrolab_procedures.confocal.capability import K
from metrolab_procedures.confocal.job import ROUGHNESS_STANDARDS, ZONES, ConfocalJob
from metrolab_procedures.confocal.maps import is_far_from, roughness_standard
from metrolab_procedures.confocal.rows import Noise, Roughness, both_ways


def noise(rows: Sequence[Noise], out: Evaluation) -> None:
    out.report(
        "roughness_noise",
        Message("confocal.ra_noise", "Noise in Ra"),
        figure(fmean(row.value("Ra") for row in rows), "um"),
    )
    detail = Message(
        "confocal.noise_times_read",
        "The flat's Ra was read {count} times; the method asks for {wanted}, at 0° and 90°.",
        count=len(rows),
        wanted=2 * ZONES,
    )
    out.check(Check("noise_readings", len(rows) >= 2 * ZONES and both_ways(rows), detail))


def standards(job: ConfocalJob, rows: Sequence[Roughness], out: Evaluation) -> None:
    groups: dict[str, list[Roughness]] = {standard.id: [] for standard in job.standards.roughness}
    for row in rows:
        if is_far_from(row.value("Ra"), standard := roughness_standard(job, row)):
            raise row.error(
                Message(
                    "confocal.ra_far_from_certified",
                    "an Ra of {ra:g} µm is far from {standard}'s {certified:g} µm. Check its unit.",
                    ra=row.Ra,
                    standard=standard.id,
                    certified=standard.Ra,
                )
            )
        groups[standard.id].append(row)
    c_z, used = out.results.get("c_z"), []
    table = out.tables["roughness"] = []
    for standard in job.standards.roughness:
        if not (group := groups[standard.id]):
            continue
        if len(group) < 2:
            raise group[0].error(
                Message(
                    "confocal.read_only_once",
                    "{standard} was read only once, which shows no scatter.",
                    standard=standard.id,
                )
            )
        mean, s = fmean(row.value("Ra") for row in group), stdev(row.value("Ra") for row in group)
        bias = u = None
        if c_z is not None:
            bias = mean * (1 + c_z.value) - standard.Ra
            u = math.hypot(standard.uncertainty.as_input("").u, mean * c_z.u, s / math.sqrt(len(group)))
            if standard.in_range:
                used.append((bias, u, s))
        table.append(
            {
                "standard": standard.id,
                "certified_um": standard.Ra,
                "readings": len(group),
                "mean_um": mean,
                "s_um": s,
                "bias_um": bias,
                "u_um": u,
                "used": "yes" if standard.in_range else "no",
            }
        )
        if not standard.in_range:
            out.notes.append(
                Message(
                    "confocal.standard_outside_range",
                    "{standard} is outside 0.1 µm < Ra ≤ 2 µm, so it is reported but left out of the means.",
                    standard=standard.id,
                )
            )
    counted = [
        groups[standard.id]
        for standard in job.standards.roughness
        if standard.in_range and groups[standard.id]
    ]
    detail = Message(
        "confocal.standards_in_range",
        "{count} roughness standards are in range; the method asks for {wanted}.",
        count=len(counted),
        wanted=ROUGHNESS_STANDARDS,
    )
    out.check(Check("roughness_standards", len(counted) >= ROUGHNESS_STANDARDS, detail))
    if counted:
        whole = all(len(group) >= 2 * ZONES and both_ways(group) for group in counted)
        detail = Message(
            "confocal.standards_times_read",
            "Each roughness standard was read {count} times; the method asks for {zones} zones, both ways.",
            count=min(map(len, counted)),
            zones=ZONES,
        )
        out.check(Check("roughness_zones", whole, detail))
    if c_z is None:
        out.warnings.append(
            Message(
                "confocal.no_roughness_bias",
                "There is no roughness bias, since that needs the parts `pitch` and `sphere` too.",
            )
        )
    if not used:
        return
    biases, us, spreads = zip(*used, strict=True)
    # One lab certified them all, so their errors are taken to be fully correlated.
    mean_bias = combine(
        fmean(biases),
        "um",
        [Input(Message("confocal.source_standards", "Mean of the standards' uncertainties"), fmean(us))],
        K,
    )
    out.report("roughness_bias", Message("confocal.ra_bias", "Mean bias of Ra"), mean_bias)
    out.report(
        "roughness_bias_spread",
        Message("confocal.ra_bias_spread", "Spread of that bias"),
        figure((max(biases) - min(biases)) / math.sqrt(12), "um"),
    )
    out.report(
        "roughness_repeatability",
        Message("confocal.ra_repeatability", "Repeatability of Ra"),
        figure(math.sqrt(fmean(s**2 for s in spreads)), "um"),
    )
