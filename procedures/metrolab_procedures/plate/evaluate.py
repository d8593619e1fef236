"""From centres and repeats to results, limits and checks."""

from dataclasses import replace

import numpy as np

from metrolab.analysis.evaluation import Check, Evaluation, Limit
from metrolab.analysis.uncertainty import combine, expanded_each, sampling_scatter
from metrolab.files import room
from metrolab.procedure import Tables
from metrolab.units.quantities import brief
from metrolab_procedures.plate import slips
from metrolab_procedures.plate.budget import Budgets, Scatter, Temperature, at_feature
from metrolab_procedures.plate.frame import Positions, positions_of, scatter_um
from metrolab_procedures.plate.job import (
    LONGEST_INTERVAL_MONTHS,
    REPEATS,
    ROOM_WITHIN_K,
    PlateJob,
    PlateSettings,
    named,
)
from metrolab_procedures.shared import SUPPLIED_OVER_LIMIT, published_k, stands_in, supplied_note

_EXTREMES = {"dx_max": "Largest ΔX", "dx_min": "Smallest ΔX", "dy_max": "Largest ΔY", "dy_min": "Smallest ΔY"}
_REPEATABILITIES = {"repeatability_x": "Repeatability in X", "repeatability_y": "Repeatability in Y"}


def check_machine(job: PlateJob) -> Check:
    """Both figures are straight lines, so the two ends decide."""
    stated = job.standards.cmm.uncertainty
    lengths = np.array([0, max(map(job.settings.distance_mm, job.settings.cells))])
    # As a limit of error: a standard uncertainty is doubled, and a full width halved.
    errors = stated.stated(lengths) * (2 if stated.u is not None else 0.5 if stated.band is not None else 1)
    allowed = 0.15 + lengths / 900
    worst = int(np.argmax(errors / allowed))
    detail = (
        f"The method asks for a machine within ±(0.15 + L/900) µm. At L = {lengths[worst]:.0f} mm that is "
        f"±{allowed[worst]:.2f} µm, and this one is within ±{errors[worst]:.2f} µm."
    )
    return Check("machine", bool(errors[worst] <= 1.005 * allowed[worst]), detail)


def _lost_edge(positions: Positions, settings: PlateSettings) -> str | None:
    """A rig that finds nothing along a whole edge was probably shown the wrong feature."""
    for axis, name, lines in ((0, "row", settings.measured_rows), (1, "column", settings.measured_columns)):
        for line in {lines[0], lines[-1]} - {cell[axis] for cell in positions.cells}:
            if all(
                reason.startswith("missing")
                for cell, reason in positions.missing.items()
                if cell[axis] == line
            ):
                return f"No feature of {name} {line} was found, so the numbering of the others is in doubt."
    return None


class _Evaluator:
    def __init__(self, job: PlateJob, tables: Tables) -> None:
        self.job, self.settings, self.tables = job, job.settings, tables
        self.out = Evaluation()
        self.k = published_k(job.settings)

    def evaluate(self) -> Evaluation:
        self.out.check(check_machine(self.job))
        repeats = self.tables.get("repeats")
        spreads = scatter_um(repeats, self.settings) if repeats else None
        scatter = Scatter(max(spreads), len(repeats)) if repeats and spreads else self._stated_scatter()
        if "centres" in self.tables:
            self._centres(scatter)
        else:
            self.out.limits += [self._limit(name) for name in _EXTREMES]
        self._repeats(spreads, len(repeats or ()))
        for optics in self.tables.get("optics", ()):
            detail = f"A pixel is {optics.pixel:.4g} µm, and the camera is turned by {optics.rotation:.2f}°."
            self.out.check(Check("optics", True, f"The picture follows the stage. {detail}"))
        self._note_interval()
        return self.out

    def _note_interval(self) -> None:
        count, _, unit = (self.job.interval or "1 month").partition(" ")
        if int(count) * (12 if unit.startswith("year") else 1) > LONGEST_INTERVAL_MONTHS:
            self.out.notes.append(
                f"The method advises an interval of at most {LONGEST_INTERVAL_MONTHS} months; the customer decides."
            )

    def _stated_scatter(self) -> Scatter | None:
        if (stated := self.settings.repeatability) is None:
            self.out.caution(
                "The repeatability was neither measured nor supplied, so the uncertainties leave it out."
            )
            return None
        self.out.notes.append(supplied_note(stated, "um"))
        return Scatter(stated, REPEATS)

    def _source(self, setting: str) -> str:
        usual = getattr(self.settings, setting) == PlateSettings.model_fields[setting].default
        return "the method" if usual else "the job"

    def _limit(
        self, name: str, *doubts: str | None, points: list[tuple[float, float]] | None = None
    ) -> Limit:
        incomplete, in_doubt = doubts or (None, None)
        return Limit(
            name,
            _EXTREMES[name],
            self.settings.limit,
            "um",
            self._source("limit"),
            True,
            incomplete,
            in_doubt,
            points or (),
        )

    def _centres(self, scatter: Scatter | None) -> None:
        settings, out = self.settings, self.out
        temperature = Temperature.of(self.job, self.tables.get(room.PART, ()))
        growth = temperature.growth(settings.coefficient)
        positions = positions_of(self.tables["centres"], settings, growth)
        as_read = replace(positions, actual=positions.actual * (1 + growth))
        out.slip(slips.nominal_grid(self.tables["centres"], as_read, settings, scatter.s if scatter else 0))
        budgets = Budgets(self.job, positions, scatter, temperature)
        # To a picometre, which drops the noise of binary arithmetic.
        errors = np.round(1000 * (positions.actual - positions.nominal), 6) + 0.0
        lines = [budgets.position(axis) for axis in (0, 1)]
        U = np.column_stack([expanded_each(axis, self.k) for axis in lines])

        lost = _lost_edge(positions, settings)
        incomplete = (
            f"{len(positions.missing)} of the features could not be measured" if positions.missing else None
        )
        for name, label in _EXTREMES.items():
            axis, sign = "xy".index(name[1]), 1 if name.endswith("max") else -1
            index = int(np.argmax(sign * errors[:, axis]))
            out.report(
                name, label, combine(float(errors[index, axis]), "um", at_feature(lines[axis], index), self.k)
            )
            side = sign * errors[:, axis] >= 0
            points = list(zip(errors[side, axis].tolist(), U[side, axis].tolist(), strict=True))
            out.limits.append(
                self._limit(name, incomplete, lost and "the numbering is in doubt", points=points)
            )
        self._shape(positions, errors, budgets)

        columns = np.column_stack([positions.nominal, positions.actual, errors, U.max(axis=1), U]).tolist()
        names = "nominal_x_mm", "nominal_y_mm", "x_mm", "y_mm", "dx_um", "dy_um", "U_um", "U_dx_um", "U_dy_um"
        out.tables["positions"] = [
            {"row": row, "column": column, **dict(zip(names, values, strict=True))}
            for (row, column), values in zip(positions.cells, columns, strict=True)
        ]
        out.tables["missing"] = [
            {"row": r, "column": c, "reason": why} for (r, c), why in positions.missing.items()
        ]
        self._check_centres(positions, budgets.explained_closure, lost)
        self._note_temperature(temperature)

    def _shape(self, positions: Positions, errors: np.ndarray, budgets: Budgets) -> None:
        for axis, name in enumerate("XY"):
            slope = 1000 * float(np.polyfit(positions.nominal[:, axis], errors[:, axis], 1)[0])
            estimate = combine(slope, "um/m", at_feature(budgets.scale(axis)), self.k)
            self.out.report(f"scale_error_{name.lower()}", f"Scale error in {name}", estimate)
        if (squareness := positions.squareness_arcsec) is not None:
            self.out.report(
                "squareness",
                "Squareness",
                combine(squareness, "arcsec", at_feature(budgets.squareness()), self.k),
            )

    def _check_centres(self, positions: Positions, explained: float | None, lost: str | None) -> None:
        settings, out, missing = self.settings, self.out, positions.missing
        detail = f"{len(positions.cells)} of {len(settings.cells)} features were measured"
        if missing:
            some = "; ".join(named(cell) for cell in list(missing)[:3])
            detail += f". Missing or damaged: {some}{f' and {len(missing) - 3} more' * (len(missing) > 3)}"
            out.warnings.append(f"{detail}.")
        out.check(Check("features", not missing, f"{detail}."))
        if lost is not None:
            out.check(Check("numbering", False, lost))
        if len(settings.cells) < settings.rows * settings.columns:
            out.notes.append(
                f"The results are for a subset: {len(settings.cells)} of {settings.rows * settings.columns} features."
            )
        if positions.closure is not None:
            detail = f"At the end, the origin's row had moved by up to {positions.closure:.2f} µm"
            if explained is None:
                out.check(Check("closure", None, f"{detail}."))
            else:
                detail += f"; the uncertainty explains {explained:.2f} µm."
                out.check(Check("closure", positions.closure <= explained, detail))
        row_1 = (positions.angle_deg + (90 if positions.right_handed else -90)) % 360
        out.notes.append(
            f"On the machine, the columns grew toward {round(positions.angle_deg) % 360}° and row 1 lay toward "
            f"{round(row_1) % 360}°, from its +X toward its +Y."
        )

    def _note_temperature(self, temperature: Temperature) -> None:
        settings, out = self.settings, self.out
        if settings.temperature is not None:
            detail = f"The plate was at {brief(settings.temperature, 'degC')}; the method asks for 20 ± 2 °C."
            out.check(Check("plate_temperature", abs(settings.temperature - 20) <= ROOM_WITHIN_K, detail))
        if temperature.thermometer is not None:
            above_20, assumed = temperature.above_20 or 0, settings.expansion is None
            out.notes.append(
                f"Lengths are corrected from {20 + above_20:.2f} °C to 20 °C, with an {'assumed ' if assumed else ''}"
                f"expansion coefficient of {settings.coefficient:g}·10⁻⁶/K."
            )
            # A plate of fused silica hardly expands, so the whole correction may be wrong.
            correction = abs(settings.coefficient * above_20)
            if assumed and correction > min(out.results[f"scale_error_{axis}"].U for axis in "xy"):
                out.caution(
                    f"The plate's expansion coefficient is assumed, and corrects its scale by {correction:.1f} µm/m, "
                    "which is more than the uncertainty. For a plate of fused silica or glass ceramic, that is wrong."
                )
                out.warnings.append("Give the plate's own coefficient as `expansion` in the job's settings.")
            return
        out.notes.append("Lengths are not corrected to 20 °C.")
        if temperature.above_20 is not None and not self.k:
            out.warnings.append(
                "The temperature is known, but not its uncertainty, so lengths are not corrected to 20 °C. "
                "Give the thermometer as `environment` under `standards`."
            )

    def _repeats(self, spreads: tuple[float, float] | None, count: int) -> None:
        settings, out = self.settings, self.out
        supplied = settings.repeatability if spreads is None else None
        if stands_in(supplied, settings.repeatability_limit):
            return
        few = f"there are only {count} repeats" if 0 < count < REPEATS else None
        if supplied is not None:
            few = SUPPLIED_OVER_LIMIT
        for axis, (name, label) in enumerate(_REPEATABILITIES.items()):
            out.limits.append(
                Limit(
                    name,
                    label,
                    settings.repeatability_limit,
                    "um",
                    self._source("repeatability_limit"),
                    incomplete=few,
                )
            )
            if spreads is not None:
                out.report(
                    name,
                    label,
                    combine(spreads[axis], "um", [sampling_scatter(spreads[axis], count - 1)], self.k),
                )
        if spreads is not None:
            out.check(
                Check(
                    "repeats",
                    few is None,
                    f"A feature was measured {count} times; the method asks for {REPEATS}.",
                )
            )
            out.slip(copied := slips.copied_repeats(self.tables["repeats"], self.tables.get("centres", ())))
            if max(spreads) < 1e-7 and copied is None:
                self.out.caution("The repeats are all alike, so their last digit hides the repeatability.")


def evaluate(job: PlateJob, tables: Tables) -> Evaluation:
    return _Evaluator(job, tables).evaluate()
