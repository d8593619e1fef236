"""From centres and repeats to results, limits and checks."""

from dataclasses import replace
from typing import Literal

import numpy as np

from metrolab.extend import Check, Estimate, Evaluation, EveryRow, Limit, Message, Tables, combine
from metrolab.extend.messages import combined, joined
from metrolab.extend.quantities import brief
from metrolab.extend.tables import ROOM
from metrolab.extend.uncertainty import ThermalCorrection, sampling_scatter
from metrolab_procedures.plate import slips
from metrolab_procedures.plate.budget import Budgets, Scatter, thermal_correction
from metrolab_procedures.plate.frame import Positions, positions_of, scatter_um
from metrolab_procedures.plate.job import (
    LONGEST_INTERVAL_MONTHS,
    REPEATS,
    ROOM_WITHIN_K,
    Cell,
    PlateJob,
    PlateSettings,
    cell_name,
)
from metrolab_procedures.shared import SUPPLIED_OVER_LIMIT, published_k, stands_in, supplied_note

_MOST_NAMED = 3
_EXTREMES = {
    "dx_max": Message("plate.dx_max", "Largest ΔX"),
    "dx_min": Message("plate.dx_min", "Smallest ΔX"),
    "dy_max": Message("plate.dy_max", "Largest ΔY"),
    "dy_min": Message("plate.dy_min", "Smallest ΔY"),
}
_REPEATABILITIES = {
    "repeatability_x": Message("plate.repeatability_x", "Repeatability in X"),
    "repeatability_y": Message("plate.repeatability_y", "Repeatability in Y"),
}


def check_machine(job: PlateJob) -> Check:
    """Checks the machine against the method's demand. Both are straight lines in L, so the two ends decide."""
    stated = job.standards.cmm.uncertainty
    lengths = np.array([0, max(map(job.settings.distance_mm, job.settings.cells))])
    # As a limit of error: a standard uncertainty is doubled, and a full width halved.
    errors = stated.stated(lengths) * (2 if stated.u is not None else 0.5 if stated.band is not None else 1)
    allowed = 0.15 + lengths / 900
    worst = int(np.argmax(errors / allowed))
    detail = Message(
        "plate.machine_check",
        "The method asks for a machine within ±(0.15 + L/900) µm. At L = {length:.0f} mm "
        "that is ±{allowed:.2f} µm, and this one is within ±{error:.2f} µm.",
        length=lengths[worst],
        allowed=allowed[worst],
        error=errors[worst],
    )
    return Check("machine", bool(errors[worst] <= 1.005 * allowed[worst]), detail)


def _lost_edge(positions: Positions, settings: PlateSettings) -> str | None:
    """A rig that finds nothing along a whole edge was probably shown the wrong feature."""
    for axis, lines in enumerate((settings.measured_rows, settings.measured_columns)):
        for line in {lines[0], lines[-1]} - {cell[axis] for cell in positions.cells}:
            if not all(cell in positions.not_found for cell in positions.missing if cell[axis] == line):
                continue
            if axis == 0:
                return Message(
                    "plate.row_not_found",
                    "No feature of row {row} was found, so the numbering of the others is in doubt.",
                    row=line,
                )
            return Message(
                "plate.column_not_found",
                "No feature of column {column} was found, so the numbering of the others is in doubt.",
                column=line,
            )
    return None


def _some_of(missing: list[Cell]) -> Message:
    """Names the first few of the features that could not be measured."""
    cells, others = joined("; ", map(cell_name, missing[:_MOST_NAMED])), len(missing) - _MOST_NAMED
    if others > 0:
        return Message(
            "plate.many_missing", "Missing or damaged: {cells} and {count} more.", cells=cells, count=others
        )
    return Message("plate.some_missing", "Missing or damaged: {cells}.", cells=cells)


def _correction_note(temperature: float, coefficient: float, is_assumed: bool) -> Message:
    if is_assumed:
        return Message(
            "plate.corrected_with_assumed",
            "Lengths are corrected from {temperature:.2f} °C to 20 °C, with an assumed expansion "
            "coefficient of {coefficient:g}·10⁻⁶/K.",
            temperature=temperature,
            coefficient=coefficient,
        )
    return Message(
        "plate.corrected",
        "Lengths are corrected from {temperature:.2f} °C to 20 °C, with an expansion "
        "coefficient of {coefficient:g}·10⁻⁶/K.",
        temperature=temperature,
        coefficient=coefficient,
    )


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
            detail = Message(
                "plate.optics_check",
                "The picture follows the stage. A pixel is {pixel:.4g} µm, and the camera is turned by "
                "{rotation:.2f}°.",
                pixel=optics.pixel,
                rotation=optics.rotation,
            )
            self.out.check(Check("optics", True, detail))
        self._note_interval()
        return self.out

    def _note_interval(self) -> None:
        if (self.job.interval_months or 0) > LONGEST_INTERVAL_MONTHS:
            self.out.notes.append(
                Message(
                    "plate.interval_advice",
                    "The method advises an interval of at most {months} months; the customer decides.",
                    months=LONGEST_INTERVAL_MONTHS,
                )
            )

    def _stated_scatter(self) -> Scatter | None:
        if (stated := self.settings.repeatability) is None:
            self.out.caution(
                Message(
                    "plate.repeatability_left_out",
                    "The repeatability was neither measured nor supplied, so the uncertainties leave it out.",
                )
            )
            return None
        self.out.notes.append(supplied_note(stated, "um"))
        return Scatter(stated, REPEATS)

    def _source(self, setting: str) -> str:
        """Says who set a limit: the method, or the job."""
        usual = getattr(self.settings, setting) == PlateSettings.model_fields[setting].default
        return (
            Message("plate.limit_from_method", "the method")
            if usual
            else Message("plate.limit_from_job", "the job")
        )

    def _limit(self, name: str, *doubts: str | None, every_row: EveryRow | None = None) -> Limit:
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
            every_row=every_row,
        )

    def _centres(self, scatter: Scatter | None) -> None:
        settings, out = self.settings, self.out
        temperature = thermal_correction(self.job, self.tables.get(ROOM, ()))
        growth = temperature.growth
        positions = positions_of(self.tables["centres"], settings, growth)
        as_read = replace(positions, actual=positions.actual * (1 + growth))
        out.slip(slips.nominal_grid(self.tables["centres"], as_read, settings, scatter.s if scatter else 0))
        budgets = Budgets(self.job, positions, scatter, temperature)
        # To a picometre, which drops the noise of binary arithmetic.
        errors = np.round(1000 * (positions.actual - positions.nominal), 6) + 0.0
        along = [budgets.position(axis) for axis in (0, 1)]

        lost = _lost_edge(positions, settings)
        incomplete = (
            Message(
                "plate.features_unmeasured",
                "{count} of the features could not be measured",
                count=len(positions.missing),
            )
            if positions.missing
            else None
        )
        for name, label in _EXTREMES.items():
            axis = "xy".index(name[1])
            sign: Literal[-1, 1] = 1 if name.endswith("max") else -1
            index = int(np.argmax(sign * errors[:, axis]))
            out.report(name, label, Estimate(float(errors[index, axis]), "um", along[axis].at(index)))
            column = name[:2]
            out.limits.append(
                self._limit(
                    name,
                    incomplete,
                    lost and Message("plate.numbering_in_doubt", "the numbering is in doubt"),
                    every_row=EveryRow("positions", f"{column}_um", f"U_{column}_um", sign),
                )
            )
        self._shape(positions, errors, budgets)

        columns = np.column_stack([positions.nominal, positions.actual, errors]).tolist()
        names = "nominal_x_mm", "nominal_y_mm", "x_mm", "y_mm", "dx_um", "dy_um"
        out.tables["positions"] = [
            {"row": row, "column": column, **dict(zip(names, values, strict=True))}
            for (row, column), values in zip(positions.cells, columns, strict=True)
        ]
        out.report_column("positions", "U_um", "um", *along)
        out.report_column("positions", "U_dx_um", "um", along[0])
        out.report_column("positions", "U_dy_um", "um", along[1])
        out.tables["missing"] = [
            {"row": r, "column": c, "reason": why} for (r, c), why in positions.missing.items()
        ]
        self._check_centres(positions, budgets.explained_closure, lost)
        self._note_temperature(temperature)

    def _shape(self, positions: Positions, errors: np.ndarray, budgets: Budgets) -> None:
        for axis, name in enumerate("XY"):
            slope = 1000 * float(np.polyfit(positions.nominal[:, axis], errors[:, axis], 1)[0])
            estimate = Estimate(slope, "um/m", budgets.scale(axis))
            self.out.report(
                f"scale_error_{name.lower()}",
                Message("plate.scale_error", "Scale error in {axis}", axis=name),
                estimate,
            )
        if (squareness := positions.squareness_arcsec) is not None:
            self.out.report(
                "squareness",
                Message("plate.squareness", "Squareness"),
                Estimate(squareness, "arcsec", budgets.squareness()),
            )

    def _check_centres(self, positions: Positions, explained: float | None, lost: str | None) -> None:
        settings, out, missing = self.settings, self.out, positions.missing
        detail: str = Message(
            "plate.features_measured",
            "{count} of {total} features were measured.",
            count=len(positions.cells),
            total=len(settings.cells),
        )
        if missing:
            detail = combined("{measured} {problem}", measured=detail, problem=_some_of(list(missing)))
            out.warnings.append(detail)
        out.check(Check("features", not missing, detail))
        if lost is not None:
            out.check(Check("numbering", False, lost))
        if len(settings.cells) < settings.rows * settings.columns:
            out.notes.append(
                Message(
                    "plate.subset_note",
                    "The results are for a subset: {count} of {total} features.",
                    count=len(settings.cells),
                    total=settings.rows * settings.columns,
                )
            )
        if positions.closure is not None:
            if explained is None:
                detail = Message(
                    "plate.closure",
                    "At the end, the origin's row had moved by up to {shift:.2f} µm.",
                    shift=positions.closure,
                )
                out.check(Check("closure", None, detail))
            else:
                detail = Message(
                    "plate.closure_check",
                    "At the end, the origin's row had moved by up to {shift:.2f} µm; the uncertainty "
                    "explains {explained:.2f} µm.",
                    shift=positions.closure,
                    explained=explained,
                )
                out.check(Check("closure", positions.closure <= explained, detail))
        row_1 = (positions.angle_deg + (90 if positions.right_handed else -90)) % 360
        out.notes.append(
            Message(
                "plate.lie_on_machine",
                "On the machine, the columns grew toward {columns}° and row 1 lay toward {row_1}°, "
                "from its +X toward its +Y.",
                columns=round(positions.angle_deg) % 360,
                row_1=round(row_1) % 360,
            )
        )

    def _note_temperature(self, temperature: ThermalCorrection) -> None:
        settings, out = self.settings, self.out
        if settings.temperature is not None:
            detail = Message(
                "plate.temperature_check",
                "The plate was at {temperature}; the method asks for 20 ± 2 °C.",
                temperature=brief(settings.temperature, "degC"),
            )
            out.check(Check("plate_temperature", abs(settings.temperature - 20) <= ROOM_WITHIN_K, detail))
        if temperature.corrects:
            above_20, assumed = temperature.above_20 or 0, settings.expansion is None
            out.notes.append(_correction_note(20 + above_20, settings.coefficient, assumed))
            # A plate of fused silica hardly expands, so the whole correction may be wrong.
            correction = abs(settings.coefficient * above_20)
            if assumed and correction > min(out.results[f"scale_error_{axis}"].U for axis in "xy"):
                out.caution(
                    Message(
                        "plate.expansion_assumed",
                        "The plate's expansion coefficient is assumed, and corrects its scale by "
                        "{correction:.1f} µm/m, which is more than the uncertainty. For a plate of fused "
                        "silica or glass ceramic, that is wrong.",
                        correction=correction,
                    )
                )
                out.warnings.append(
                    Message(
                        "plate.give_expansion",
                        "Give the plate's own coefficient as `expansion` in the job's settings.",
                    )
                )
            return
        out.notes.append(Message("plate.not_corrected", "Lengths are not corrected to 20 °C."))
        if temperature.above_20 is not None and not self.k:
            out.warnings.append(
                Message(
                    "plate.thermometer_missing",
                    "The temperature is known, but not its uncertainty, so lengths are not corrected to "
                    "20 °C. Give the thermometer as `environment` under `standards`.",
                )
            )

    def _repeats(self, spreads: tuple[float, float] | None, count: int) -> None:
        settings, out = self.settings, self.out
        supplied = settings.repeatability if spreads is None else None
        if stands_in(supplied, settings.repeatability_limit):
            return
        few = (
            Message("plate.few_repeats", "there are only {count} repeats", count=count)
            if 0 < count < REPEATS
            else None
        )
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
                    Message(
                        "plate.repeats_check",
                        "A feature was measured {count} times; the method asks for {wanted}.",
                        count=count,
                        wanted=REPEATS,
                    ),
                )
            )
            out.slip(copied := slips.copied_repeats(self.tables["repeats"], self.tables.get("centres", ())))
            if max(spreads) < 1e-7 and copied is None:
                self.out.caution(
                    Message(
                        "plate.repeats_alike",
                        "The repeats are all alike, so their last digit hides the repeatability.",
                    )
                )


def evaluate(job: PlateJob, tables: Tables) -> Evaluation:
    return _Evaluator(job, tables).evaluate()
