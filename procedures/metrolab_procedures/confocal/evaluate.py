"""From the tables of readings to the correction matrix, the roughness bias and the capability."""

from collections.abc import Sequence
from statistics import fmean

from metrolab.extend import Check, Evaluation, Message, Tables
from metrolab.extend.slips import last_digit, no_scatter
from metrolab.extend.uncertainty import figure
from metrolab_procedures.confocal import roughness, scales
from metrolab_procedures.confocal.capability import Capability, expanded
from metrolab_procedures.confocal.job import BALL_RANGE_UM, ConfocalJob
from metrolab_procedures.confocal.maps import VOXEL_WITHIN
from metrolab_procedures.confocal.rows import Flatness, MapRow, both_ways

_FIRST = ("c_xy", "a", "theta", "c_z", "r_cz_cxy", "amplification_x", "amplification_y", "amplification_z")
# The least that a value scatters from place to place, as a share of itself.
_LEAST_SCATTER = {"Ra": 0.005, "diameter": 1e-4}


def _flatness(rows: Sequence[Flatness], out: Evaluation) -> None:
    out.report(
        "flatness",
        Message("confocal.flatness_figure", "Flatness u_FLT"),
        figure(fmean(row.value("rms") for row in rows), "um"),
    )
    out.check(
        Check(
            "flat_positions",
            both_ways(rows),
            Message(
                "confocal.flat_times_measured",
                "The flat was measured {count} times; the method asks for 0° and 90°.",
                count=len(rows),
            ),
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


def _check_set_up(job: ConfocalJob, tables: Tables, out: Evaluation) -> None:
    width = job.settings.voxel_width
    rows = [row for table in tables.values() for row in table if isinstance(row, MapRow)]
    if voxels := [row.voxel for row in rows if row.voxel]:
        worst = max(voxels, key=lambda voxel: abs(voxel - width))
        if worst < width:
            detail = Message(
                "confocal.closest_points",
                "The maps' points are as little as {spacing:.4g} µm apart; "
                "the job's objective has {width:g} µm.",
                spacing=worst,
                width=width,
            )
        else:
            detail = Message(
                "confocal.widest_points",
                "The maps' points are up to {spacing:.4g} µm apart; the job's objective has {width:g} µm.",
                spacing=worst,
                width=width,
            )
        out.check(Check("objective", abs(worst / width - 1) <= VOXEL_WITHIN, detail))
    if len(sizes := {row.points for row in rows if row.points}) > 1:
        out.warnings.append(
            Message(
                "confocal.point_counts_differ",
                "The maps have from {fewest} to {most} points. Was one cut off, or cropped?",
                fewest=min(sizes),
                most=max(sizes),
            )
        )
    if "sphere" in tables and (ball := job.standards.sphere) is not None:
        detail = Message(
            "confocal.ball_size",
            "The ball's diameter is {diameter:g} mm; the method asks for 1 mm to 10 mm.",
            diameter=ball.diameter / 1000,
        )
        out.check(Check("ball", BALL_RANGE_UM[0] <= ball.diameter <= BALL_RANGE_UM[1], detail))
    if (covered := out.results.get("height_covered")) is not None and covered.value < (
        wanted := job.settings.height_range or 100
    ):
        out.caution(
            Message(
                "confocal.heights_not_covered",
                "The ball's cap covered {covered:.0f} µm, so heights from there to {wanted:g} µm are "
                "not calibrated.",
                covered=covered.value,
                wanted=wanted,
            )
        )


def _check_for_copies(tables: Tables, out: Evaluation) -> None:
    for part, name in (("sphere", "diameter"), ("roughness", "Ra"), ("noise", "Ra")):
        groups: dict[str | None, list[float]] = {}
        for row in tables.get(part, ()):
            groups.setdefault(getattr(row, "standard", None), []).append(row.value(name))
        for values in groups.values():
            if values[0] > 0:
                least = _LEAST_SCATTER[name] * values[0]
                out.slip(no_scatter([(value,) for value in values], last_digit(values, 1e-6), least))


def evaluate(job: ConfocalJob, tables: Tables) -> Evaluation:
    out = Evaluation()
    if "flatness" in tables:
        _flatness(tables["flatness"], out)
    if "pitch" in tables:
        scales.lateral(job, tables["pitch"], out)
    if "sphere" in tables:
        scales.vertical(job, tables["sphere"], tables.get("flatness", []), out)
    if "roughness" in tables:
        roughness.standards(job, tables["roughness"], out)
    if "noise" in tables:
        roughness.noise(tables["noise"], out)
    _check_set_up(job, tables, out)
    _check_for_copies(tables, out)
    for name, (label, lines) in Capability(out.results, job.settings).at_reference().items():
        out.report(name, label, figure(expanded(lines), "um"))
    out.put_first(_FIRST)
    return out
