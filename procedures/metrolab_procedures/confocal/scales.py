"""The correction matrix: x and y from the stage micrometer, and z from the ball."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from metrolab.extend import Check, Evaluation, Input, Message, combine
from metrolab.extend.messages import lower_first, named
from metrolab.extend.uncertainty import figure, scatter_of_mean
from metrolab_procedures.confocal.capability import K
from metrolab_procedures.confocal.job import DIRECTIONS, SPHERE_MAPS, ConfocalJob
from metrolab_procedures.confocal.maps import DIRECTION_WITHIN_DEG, SIZE_WITHIN
from metrolab_procedures.confocal.rows import Flatness, MapRow, Pitch, Sphere

_SCATTER = Message("confocal.source_ball_scatter", "Scatter of the ball's maps")


def _require_near(row: MapRow, column: str, certified: float) -> float:
    if abs((value := row.value(column)) / certified - 1) > SIZE_WITHIN:
        raise row.error(
            Message(
                "confocal.far_from_certified",
                "a {quantity} of {value:g} µm is far from the certified {certified:g} µm. Check its unit.",
                quantity=lower_first(named("column", column)),
                value=value,
                certified=certified,
            )
        )
    return value


def lateral(job: ConfocalJob, rows: Sequence[Pitch], out: Evaluation) -> None:
    """Least squares on ℓ₀/ℓ − 1 = c_xy + a·cos 2φ + (θ/2)·sin 2φ; at the exact angles, the source's formulas."""
    micrometer = job.standards.micrometer
    assert micrometer is not None
    angles = [row.value("position") if row.angle is None else row.angle for row in rows]
    for direction in DIRECTIONS:
        if all(abs(math.remainder(angle - direction, 180)) > DIRECTION_WITHIN_DEG for angle in angles):
            raise rows[0].error(
                Message(
                    "confocal.direction_missing",
                    "the scale was not measured at {direction}°; the method needs 0°, 45°, 90° and 135°.",
                    direction=direction,
                )
            )
    pitches = np.array([_require_near(row, "pitch", micrometer.pitch) for row in rows])
    doubled = 2 * np.radians(angles)
    weights = np.linalg.pinv(np.column_stack([np.ones(len(rows)), np.cos(doubled), np.sin(doubled) / 2]))
    values = (weights @ (micrometer.pitch / pitches - 1)).tolist()
    read = [
        Input(
            Message("confocal.source_pitch_at", "Pitch at {angle}°", angle=round(angle) % 180),
            row.value("u") / micrometer.pitch,
        )
        for row, angle in zip(rows, angles, strict=True)
    ]
    c_xy, a, theta = (
        [line.times(w) for line, w in zip(read, row, strict=True) if abs(w) > 1e-12]
        for row in weights.tolist()
    )
    c_xy.insert(
        0,
        micrometer.uncertainty.as_input(Message("confocal.stage_micrometer", "Stage micrometer")).times(
            1 / micrometer.pitch
        ),
    )
    out.report(
        "c_xy",
        Message("confocal.lateral_scale", "Lateral scale c_xy"),
        scale := combine(values[0], "1", c_xy, K),
    )
    out.report(
        "a", Message("confocal.anisotropy", "Anisotropy a"), anisotropy := combine(values[1], "1", a, K)
    )
    out.report("theta", Message("confocal.skew", "Skew θ"), combine(values[2], "1", theta, K))
    for name, sign in (("x", 1), ("y", -1)):
        pitch_lines = [
            line.times(w) for line, w in zip(read, (weights[0] + sign * weights[1]).tolist(), strict=True)
        ]
        found = combine(1 + scale.value + sign * anisotropy.value, "1", [c_xy[0], *pitch_lines], K)
        out.report(
            f"amplification_{name}",
            Message("confocal.amplification", "Amplification in {axis}", axis=name),
            found,
        )
    out.report(
        "non_linearity",
        Message("confocal.non_linearity_figure", "Non-linearity u_NL"),
        figure(max(row.value("non_linearity") for row in rows), "um"),
    )
    out.report(
        "repeatability_xy",
        Message("confocal.lateral_repeatability", "Lateral repeatability"),
        figure(fmean(row.value("repeatability") for row in rows), "um"),
    )
    out.tables["pitch"] = [
        {
            "angle_deg": angle,
            "pitch_um": row.pitch,
            "u_um": row.u,
            "repeatability_um": row.repeatability,
            "non_linearity_um": row.non_linearity,
            "file": row.file,
        }
        for row, angle in zip(rows, angles, strict=True)
    ]


def _exact_c_z(row: Sphere, certified: float, out: Evaluation) -> float:
    """Gives the c_z at which the map, corrected in x, y and bow, fits the certified diameter.

    The exponents of x, y and z add up to 1.
    """
    x, y, theta = (out.results[name].value for name in ("amplification_x", "amplification_y", "theta"))
    by_x, by_y = row.value("by_x"), row.value("by_y")
    left = (
        math.log(certified / row.value("diameter"))
        - by_x * math.log(x)
        - by_y * math.log(y)
        - row.value("by_shear") * theta
    )
    if (bow := out.results.get("bow")) is not None:
        left += row.value("by_bow") * bow.value
    return math.expm1(left / (1 - by_x - by_y))


def _bow(flats: Sequence[Flatness], balls: Sequence[Sphere], out: Evaluation) -> list[Input]:
    """Reports the bow, if it can be taken out of the ball's maps. Gives its line in the budget of c_z."""
    bows = [row.bow for row in flats if row.bow is not None]
    if not bows or any(row.by_bow is None for row in balls):
        out.caution(
            Message(
                "confocal.bow_unknown",
                "Without maps of the flat, a bow of the field counts as part of c_z, and its "
                "uncertainty leaves that out.",
            )
        )
        return []
    bow = combine(
        fmean(bows),
        "um",
        [scatter_of_mean(Message("confocal.source_flat_scatter", "Scatter of the flat's maps"), bows)],
        K,
    )
    out.report("bow", Message("confocal.bow", "Bow of the field, 1 mm from its middle"), bow)
    by_bow = fmean(row.value("by_bow") / (1 - row.value("by_x") - row.value("by_y")) for row in balls)
    return [scatter_of_mean(Message("confocal.source_bow", "Bow of the field"), bows).times(by_bow)]


def vertical(job: ConfocalJob, rows: Sequence[Sphere], flats: Sequence[Flatness], out: Evaluation) -> None:
    ball = job.standards.sphere
    assert ball is not None
    diameters = [_require_near(row, "diameter", ball.diameter) for row in rows]
    lit = {row.illumination.lower() for row in rows if row.illumination}
    enough = len(rows) >= SPHERE_MAPS and len(lit) >= 2
    detail = Message(
        "confocal.ball_times_measured",
        "The ball was measured {count} times, under {illuminations} named illuminations; "
        "the method asks for {wanted}, under two.",
        count=len(rows),
        illuminations=len(lit),
        wanted=SPHERE_MAPS,
    )
    out.check(Check("sphere_maps", enough, detail))
    if len(rows) == 1:
        out.caution(
            Message(
                "confocal.ball_measured_once",
                "The ball was measured only once, so the uncertainty of c_z leaves out the scatter.",
            )
        )

    out.report(
        "sphere_diameter",
        Message("confocal.ball_diameter", "The ball's diameter, uncorrected"),
        combine(fmean(diameters), "um", [scatter_of_mean(_SCATTER, diameters)], K),
    )
    out.report(
        "repeatability_z",
        Message("confocal.vertical_repeatability", "Vertical repeatability"),
        figure(fmean(row.value("rms") for row in rows), "um"),
    )
    if all(row.depth is not None for row in rows):
        out.report(
            "height_covered",
            Message("confocal.height_covered", "Height that the ball's cap covered"),
            figure(max(row.value("depth") for row in rows), "um"),
        )
    out.tables["sphere"] = [
        {
            "position_deg": row.position,
            "illumination": row.illumination,
            "diameter_um": row.diameter,
            "rms_um": row.rms,
            "file": row.file,
        }
        for row in rows
    ]
    if (c_xy := out.results.get("c_xy")) is None:
        out.warnings.append(
            Message("confocal.no_c_z", "There is no c_z, since that needs the part `pitch` too.")
        )
        return
    if job.settings.budget == "complete" and all(row.by_x is not None for row in rows):
        bow = _bow(flats, rows, out)
        each = [_exact_c_z(row, ball.diameter, out) for row in rows]
        value, spread = fmean(each), [scatter_of_mean(_SCATTER, each), *bow]
    else:
        value, spread = (
            fmean(diameters) / ball.diameter * (1 + 2 * c_xy.value) - 1,
            [scatter_of_mean(_SCATTER, diameters).times(1 / ball.diameter)],
        )
        out.notes.append(
            Message(
                "confocal.c_z_first_order",
                "c_z is by the first-order formula, which on a deep cap can be off by a few parts in 10⁴.",
            )
        )
    lines = [
        ball.uncertainty.as_input(Message("confocal.ball", "Ball")).times(1 / ball.diameter),
        *spread,
        Input(Message("confocal.lateral_scale", "Lateral scale c_xy"), 2 * c_xy.u),
    ]
    out.report(
        "c_z", Message("confocal.vertical_scale", "Vertical scale c_z"), c_z := combine(value, "1", lines, K)
    )
    out.report(
        "amplification_z",
        Message("confocal.amplification_z", "Amplification in z"),
        combine(1 + value, "1", lines, K),
    )
    out.report(
        "r_cz_cxy",
        Message("confocal.correlation", "Correlation of c_z with c_xy"),
        figure(2 * c_xy.u / c_z.u if c_z.u else 0.0, "1"),
    )
