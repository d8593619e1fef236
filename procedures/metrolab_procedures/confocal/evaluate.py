"""From the tables of readings to the correction matrix, the roughness bias and the capability."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from metrolab.analysis.evaluation import Check, Evaluation
from metrolab.analysis.uncertainty import Input, combine, figure
from metrolab.lab.calibration import Found
from metrolab.procedure import Tables
from metrolab_procedures.confocal import scales
from metrolab_procedures.confocal.capability import Capability, K, expanded
from metrolab_procedures.confocal.job import BALL_RANGE_UM, ROUGHNESS_STANDARDS, ZONES, ConfocalJob
from metrolab_procedures.confocal.maps import VOXEL_WITHIN, is_far_from, roughness_standard
from metrolab_procedures.confocal.rows import Flatness, MapRow, Noise, Roughness

_FIRST = ("c_xy", "a", "theta", "c_z", "r_cz_cxy", "amplification_x", "amplification_y", "amplification_z")


def _both_ways(rows: Sequence[MapRow]) -> bool:
    """Unless no line says which way it was."""
    ways = {round(row.position / 90) % 2 for row in rows if row.position is not None}
    return len(rows) > 1 and len(ways) != 1


def _flatness(rows: Sequence[Flatness], out: Evaluation) -> None:
    out.report("flatness", "Flatness u_FLT", figure(fmean(row.value("rms") for row in rows), "um"))
    out.check(
        Check(
            "flat_positions",
            _both_ways(rows),
            f"The flat was measured {len(rows)} times; the method asks for 0° and 90°.",
        )
    )
    out.tables["flatness"] = [
        {
            "position_deg": row.position,
            "rms_um": row.rms,
            "peak_to_valley_um": row.peak_to_valley,
            "file": row.file,
        }
        for row in rows
    ]


def _noise(rows: Sequence[Noise], out: Evaluation) -> None:
    out.report("roughness_noise", "Noise in Ra", figure(fmean(row.value("Ra") for row in rows), "um"))
    detail = f"The flat's Ra was read {len(rows)} times; the method asks for {2 * ZONES}, at 0° and 90°."
    out.check(Check("noise_readings", len(rows) >= 2 * ZONES and _both_ways(rows), detail))


def _roughness(job: ConfocalJob, rows: Sequence[Roughness], out: Evaluation) -> None:
    groups: dict[str, list[Roughness]] = {standard.id: [] for standard in job.standards.roughness}
    for row in rows:
        if is_far_from(row.value("Ra"), standard := roughness_standard(job, row)):
            raise row.error(
                f"an Ra of {row.Ra:g} µm is far from {standard.id}'s {standard.Ra:g} µm. Check its unit."
            )
        groups[standard.id].append(row)
    c_z, table, used = out.results.get("c_z"), [], []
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
            }
            | {"bias_um": bias, "u_um": u, "used": "yes" if standard.in_range else "no"}
        )
        if not standard.in_range:
            out.notes.append(
                f"{standard.id} is outside 0.1 µm < Ra ≤ 2 µm, so it is reported but left out of the means."
            )
    out.tables["roughness"] = table  # type: ignore[assignment]
    counted = [
        groups[standard.id]
        for standard in job.standards.roughness
        if standard.in_range and groups[standard.id]
    ]
    detail = f"{len(counted)} roughness standards are in range; the method asks for {ROUGHNESS_STANDARDS}."
    out.check(Check("roughness_standards", len(counted) >= ROUGHNESS_STANDARDS, detail))
    if counted:
        whole = all(len(group) >= 2 * ZONES and _both_ways(group) for group in counted)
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


def _check_set_up(job: ConfocalJob, tables: Tables, out: Evaluation) -> None:
    width = job.settings.voxel_width
    if voxels := [
        row.voxel for rows in tables.values() for row in rows if isinstance(row, MapRow) and row.voxel
    ]:
        worst = max(voxels, key=lambda voxel: abs(voxel - width))
        detail = f"The maps' points are up to {worst:.4g} µm apart; the job's objective has {width:g} µm."
        out.check(
            Check(
                "objective",
                abs(worst / width - 1) <= VOXEL_WITHIN,
                detail.replace("up to", "as little as" if worst < width else "up to"),
            )
        )
    if (
        len(
            sizes := {
                row.points
                for rows in tables.values()
                for row in rows
                if isinstance(row, MapRow) and row.points
            }
        )
        > 1
    ):
        out.warnings.append(
            f"The maps have from {min(sizes)} to {max(sizes)} points. Was one cut off, or cropped?"
        )
    if "sphere" in tables and (ball := job.standards.sphere) is not None:
        detail = f"The ball's diameter is {ball.diameter / 1000:g} mm; the method asks for 1 mm to 10 mm."
        out.check(Check("ball", BALL_RANGE_UM[0] <= ball.diameter <= BALL_RANGE_UM[1], detail))
    if (covered := out.results.get("height_covered")) is not None and covered.value < (
        wanted := job.settings.height_range or 100
    ):
        out.warnings.append(
            f"The ball's cap covered {covered.value:.0f} µm, so heights from there to {wanted:g} µm are not calibrated."
        )
        out.notes.append(out.warnings[-1])


def evaluate(job: ConfocalJob, tables: Tables) -> Evaluation:
    out = Evaluation()
    if "flatness" in tables:
        _flatness(tables["flatness"], out)
    if "pitch" in tables:
        scales.lateral(job, tables["pitch"], out)
    if "sphere" in tables:
        scales.vertical(job, tables["sphere"], tables.get("flatness", []), out)
    if "roughness" in tables:
        _roughness(job, tables["roughness"], out)
    if "noise" in tables:
        _noise(tables["noise"], out)
    _check_set_up(job, tables, out)
    capability = Capability(
        {name: Found(value=found.value, u=found.u) for name, found in out.results.items()}, job.settings
    )
    for name, (label, lines) in capability.at_reference().items():
        out.report(name, label, figure(expanded(lines), "um"))
    out.results = {name: out.results[name] for name in (*_FIRST, *out.results) if name in out.results}
    return out
