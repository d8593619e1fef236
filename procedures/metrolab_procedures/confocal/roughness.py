"""The bias, the repeatability and the noise of Ra."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from metrolab.analysis.evaluation import Check, Evaluation
from metrolab.analysis.uncertainty import Input, combine, figure
from metrolab_procedures.confocal.capability import K
from metrolab_procedures.confocal.job import ROUGHNESS_STANDARDS, ZONES, ConfocalJob
from metrolab_procedures.confocal.maps import is_far_from, roughness_standard
from metrolab_procedures.confocal.rows import Noise, Roughness, both_ways


def noise(rows: Sequence[Noise], out: Evaluation) -> None:
    out.report("roughness_noise", "Noise in Ra", figure(fmean(row.value("Ra") for row in rows), "um"))
    detail = f"The flat's Ra was read {len(rows)} times; the method asks for {2 * ZONES}, at 0° and 90°."
    out.check(Check("noise_readings", len(rows) >= 2 * ZONES and both_ways(rows), detail))


def standards(job: ConfocalJob, rows: Sequence[Roughness], out: Evaluation) -> None:
    groups: dict[str, list[Roughness]] = {standard.id: [] for standard in job.standards.roughness}
    for row in rows:
        if is_far_from(row.value("Ra"), standard := roughness_standard(job, row)):
            raise row.error(
                f"an Ra of {row.Ra:g} µm is far from {standard.id}'s {standard.Ra:g} µm. Check its unit."
            )
        groups[standard.id].append(row)
    c_z, used = out.results.get("c_z"), []
    table = out.tables["roughness"] = []
    for standard in job.standards.roughness:
        if not (group := groups[standard.id]):
            continue
        if len(group) < 2:
            raise group[0].error(f"{standard.id} was read only once, which shows no scatter.")
        mean, s = fmean(row.value("Ra") for row in group), stdev(row.value("Ra") for row in group)
        bias = u = None
        if c_z is not None:
            bias = mean * (1 + c_z.value) - standard.Ra
            u = math.hypot(standard.uncertainty.as_input("").u, mean * c_z.u, s / math.sqrt(len(group)))
            used += [(bias, u, s)] * standard.in_range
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
                f"{standard.id} is outside 0.1 µm < Ra ≤ 2 µm, so it is reported but left out of the means."
            )
    counted = [
        groups[standard.id]
        for standard in job.standards.roughness
        if standard.in_range and groups[standard.id]
    ]
    detail = f"{len(counted)} roughness standards are in range; the method asks for {ROUGHNESS_STANDARDS}."
    out.check(Check("roughness_standards", len(counted) >= ROUGHNESS_STANDARDS, detail))
    if counted:
        whole = all(len(group) >= 2 * ZONES and both_ways(group) for group in counted)
        detail = f"Each roughness standard was read {min(map(len, counted))} times; "
        detail += f"the method asks for {ZONES} zones, both ways."
        out.check(Check("roughness_zones", whole, detail))
    if c_z is None:
        out.warnings.append(
            "There is no roughness bias, since that needs the parts `pitch` and `sphere` too."
        )
    if not used:
        return
    biases, us, spreads = zip(*used, strict=True)
    # One lab certified them all, so their errors are taken to be fully correlated.
    mean_bias = combine(fmean(biases), "um", [Input("Mean of the standards' uncertainties", fmean(us))], K)
    out.report("roughness_bias", "Mean bias of Ra", mean_bias)
    out.report(
        "roughness_bias_spread",
        "Spread of that bias",
        figure((max(biases) - min(biases)) / math.sqrt(12), "um"),
    )
    out.report(
        "roughness_repeatability",
        "Repeatability of Ra",
        figure(math.sqrt(fmean(s**2 for s in spreads)), "um"),
    )
