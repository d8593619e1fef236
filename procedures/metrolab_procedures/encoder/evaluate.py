"""From tables of readings to results, limits and checks."""

import math
from collections.abc import Sequence

from metrolab.extend import Budget, Evaluation, Input, Limit, Message, Tables, combine
from metrolab.extend.tables import Cell
from metrolab.extend.uncertainty import sampling_scatter
from metrolab_procedures.encoder import checks, slips
from metrolab_procedures.encoder.budget import Budgets
from metrolab_procedures.encoder.division import Division, Subdivided, division_of, subdivide
from metrolab_procedures.encoder.grades import ZERO_RETURNS
from metrolab_procedures.encoder.harmonics import harmonics
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.permutation import Separation
from metrolab_procedures.encoder.polygon_table import Known, check_polygon_table
from metrolab_procedures.encoder.returns import repeatability_of, reversal_of, zero_positions
from metrolab_procedures.encoder.signs import signs_of
from metrolab_procedures.encoder.suitability import suitability
from metrolab_procedures.encoder.turn import Reference, Sense, Turn
from metrolab_procedures.shared import SUPPLIED_OVER_LIMIT, stands_in, supplied_note, wrong_resolution

_HARMONICS = 5
LABELS = {
    "division_error_pv": Message("encoder.division_error_pv", "Division error, peak to valley"),
    "division_error_max": Message("encoder.division_error_max", "Largest division error"),
    "division_error_min": Message("encoder.division_error_min", "Smallest division error"),
    "closure": Message("encoder.closure", "Closure"),
    "permutation_residual": Message("encoder.permutation_residual", "Residual of the permutation"),
    "repeatability": Message("encoder.repeatability", "Repeatability"),
    "reversal_error": Message("encoder.reversal_error", "Reversal error"),
    "zero_error": Message("encoder.zero_error", "Zero error"),
}


def _points(turn: Turn, **columns: Sequence[Cell]) -> list[dict[str, Cell]]:
    return [
        {"point": index + 1, "angle_deg": turn.angle_deg(point), "encoder_deg": point.encoder}
        | {name: column[index] for name, column in columns.items()}
        for index, point in enumerate(turn.points)
    ]


class _Evaluator:
    def __init__(self, job: EncoderJob, tables: Tables) -> None:
        self.job, self.settings, self.tables = job, job.settings, tables
        self.out = Evaluation()
        self.division = division_of(job, tables)
        nominal = Reference(job, certified=False)
        self.repeatability = (
            repeatability_of(tables["repeatability"], nominal) if "repeatability" in tables else None
        )
        self.reversal = reversal_of(tables["reversal"], nominal) if "reversal" in tables else None
        self.turns = [
            *(self.division.turns if self.division else ()),
            *(part.turn for part in (self.repeatability, self.reversal) if part is not None),
        ]
        self.true_step = slips.true_step(job, self.turns)
        coarsest = job.settings.model_copy(
            update={"resolution": max(job.settings.resolution, self.true_step or 0)}
        )
        separation = self.division.separation if self.division else None
        self.budgets = Budgets(job.model_copy(update={"settings": coarsest}), self.repeatability, separation)
        # Why a limit cannot be passed, or cannot be judged at all, by the name of its part.
        self.incomplete: dict[str, str] = {}
        self.in_doubt: dict[str, str] = {}

    def evaluate(self) -> Evaluation:
        for check in suitability(self.job, len(self.division.errors) if self.division else None):
            self.out.check(check)
        sense = self.turns[0].sense if self.turns else Sense()
        if "sign_check" in self.tables:
            signs = signs_of(self.job, self.tables["sign_check"])
            self.out.check(checks.check_signs(signs, self.settings.uses_polygon))
            sense = signs.sense
        if self.settings.uses_polygon and self.turns:
            self.out.check(checks.check_pyramid([turn.points for turn in self.turns]))
        if self.division is not None:
            self._division(self.division)
        self._returns(sense)
        self._slips()
        self._limits()
        self._notes()
        return self.out

    def _report(self, name: str, value: float, budget: list[Input]) -> None:
        self.out.report(name, LABELS[name], combine(round(value, 7) + 0.0, "arcsec", budget))

    def _division(self, division: Division) -> None:
        turn, out = division.turn, self.out
        subdivided = self._subdivision(division)
        errors = [*division.errors, *(reading.error_arcsec for reading in subdivided)]
        high, low = max(errors), min(errors)
        high_single, low_single = high > max(division.errors), low < min(division.errors)
        self._report(
            "division_error_pv",
            high - low,
            self.budgets.division(faces=2, subdivided=high_single + low_single),
        )
        self._report("division_error_max", high, self.budgets.division(subdivided=high_single))
        self._report("division_error_min", low, self.budgets.division(subdivided=low_single))

        out.tables["division"] = _points(turn, error_arcsec=division.errors)
        out.report_column("division", "U_arcsec", "arcsec", Budget.of(self.budgets.division()))
        angles = [turn.angle_deg(point) for point in turn.points]
        out.tables["harmonics"] = [
            {"order": wave.order, "amplitude_arcsec": wave.amplitude, "phase_deg": wave.phase_deg}
            for wave in harmonics(angles, division.errors, _HARMONICS)
        ]

        explained = 2 * combine(0, "arcsec", self.budgets.same_point()).U
        closure = checks.check_closure(division, self.settings.largest_closure, explained)
        out.check(closure)
        if any(turn.closure is None for turn in division.turns):
            self.incomplete["division"] = Message(
                "encoder.no_closing_reading", "a turn has no closing reading"
            )
        else:
            self._report(
                "closure", max(turn.closure or 0 for turn in division.turns), self.budgets.same_point()
            )

        if division.separation is not None:
            self._separation(division.separation)
        elif self.settings.uses_polygon:
            # A repeatability is three standard deviations of the difference of two readings.
            scatter = self.repeatability.value / 3 / math.sqrt(2) if self.repeatability else 0.0
            check_polygon_table(self.job, turn, Known("sign_check" in self.tables, scatter), out)

    def _subdivision(self, division: Division) -> list[Subdivided]:
        needed = self.job.needs_subdivision(len(division.errors))
        if "subdivision" not in self.tables:
            if needed:
                self.incomplete["division"] = Message(
                    "encoder.subdivision_missing", "the subdivision is missing"
                )
            return []
        assert self.settings.subdivision_period is not None
        readings = subdivide(self.tables["subdivision"], division, self.settings.subdivision_period)
        self.out.check(checks.check_subdivision(self.job, division, readings))
        if needed and len(checks.covered_points(self.job, readings)) < 2:
            self.incomplete["division"] = Message(
                "encoder.subdivision_incomplete", "the subdivision is not complete"
            )
        self.out.tables["subdivision"] = [
            {
                "point": reading.point + 1,
                "angle_deg": division.turn.angle_deg(division.turn.points[reading.point]),
                "offset_arcsec": reading.offset_arcsec,
                "error_arcsec": reading.error_arcsec,
            }
            for reading in readings
        ]
        return readings

    def _separation(self, separation: Separation) -> None:
        self._report(
            "permutation_residual",
            separation.residual,
            [sampling_scatter(separation.residual, separation.dof)],
        )
        fit = checks.check_separation(self.job, separation)
        self.out.check(fit)
        if fit.passed is False:
            self.in_doubt["division"] = Message(
                "encoder.series_disagree", "the series do not agree with each other"
            )
        self.out.check(checks.check_polygon(self.job, separation))
        certified = self.job.polygon.certified_arcsec()
        self.out.tables["polygon"] = [
            {
                "face": index + 1,
                "deviation_arcsec": deviation,
                "certified_arcsec": certified[index] - certified[0] if certified else None,
            }
            for index, deviation in enumerate(separation.deviations)
        ]

    def _returns(self, sense: Sense) -> None:
        tables = self.out.tables
        if (found := self.repeatability) is not None:
            self._report("repeatability", found.value, self.budgets.repeatability())
            tables["repeatability"] = _points(
                found.turn, first_arcsec=found.first, second_arcsec=found.second
            )
        if self.reversal is not None:
            self._report("reversal_error", self.reversal.value, self.budgets.same_point())
            tables["reversal"] = _points(self.reversal.turn, difference_arcsec=self.reversal.differences)
        if (rows := self.tables.get("zero")) is not None:
            positions = zero_positions(rows, not self.settings.uses_polygon, sense)
            self._report("zero_error", max(positions) - min(positions), self.budgets.same_point())
            self.out.check(checks.check_zero_returns(rows))
            if len(rows) < ZERO_RETURNS:
                self.incomplete["zero"] = Message(
                    "encoder.too_few_returns", "there are only {count} returns", count=len(rows)
                )
            tables["zero"] = [
                {"return": number, "side": row.side, "position_arcsec": position}
                for number, (row, position) in enumerate(zip(rows, positions, strict=True), start=1)
            ]

    def _slips(self) -> None:
        job, tables = self.job, self.tables
        for slip in slips.copies(job, tables, self.division, self.repeatability, self.reversal):
            self.out.slip(slip)
        if self.true_step is not None:
            self.out.slip(wrong_resolution(self.true_step, self.settings.resolution, "arcsec"))
        self.out.slip(slips.beyond_range(job, tables))

    def _limits(self) -> None:
        settings = self.settings

        def add(result: str, part: str, value: float | None, two_sided: bool = False) -> None:
            if value is not None:
                source = (
                    Message("encoder.limit_from_job", "the job")
                    if getattr(settings, f"{part}_limit")
                    else Message("encoder.limit_from_grade", "JJF 1115 grade {grade}", grade=settings.grade)
                )
                doubts = self.incomplete.get(part), self.in_doubt.get(part)
                self.out.limits.append(
                    Limit(result, LABELS[result], value, "arcsec", source, two_sided, *doubts)
                )

        judged = (
            ["division_error_max", "division_error_min"] if settings.absolute_zero else ["division_error_pv"]
        )
        for result in judged:
            add(result, "division", settings.largest_division_error, settings.absolute_zero)
        supplied = settings.repeatability if self.repeatability is None else None
        if supplied is not None:
            self.out.notes.append(supplied_note(supplied, "arcsec"))
            self.incomplete["repeatability"] = SUPPLIED_OVER_LIMIT
        if not stands_in(supplied, settings.largest_repeatability):
            add("repeatability", "repeatability", settings.largest_repeatability)
        add("reversal_error", "reversal", settings.reversal_limit)
        add("zero_error", "zero", settings.zero_limit)

    def _notes(self) -> None:
        if not self.budgets.repeatability_line():
            text = Message(
                "encoder.repeatability_unknown",
                "The encoder's repeatability was neither measured nor supplied, so the uncertainties "
                "leave it out.",
            )
            self.out.caution(text)
        if self.division is not None and "subdivision" not in self.tables:
            if self.settings.subdivision_period is None:
                self.out.notes.append(
                    Message(
                        "encoder.no_signal_period",
                        "The interpolation error was not examined, since the job gives no signal period. If "
                        "the encoder interpolates, its error between the points may be larger than stated.",
                    )
                )
            else:
                self.out.notes.append(
                    Message(
                        "encoder.interpolation_not_examined",
                        "The interpolation error was not examined within a signal period.",
                    )
                )
        if any(turn.sense.encoder < 0 for turn in self.turns):
            self.out.notes.append(
                Message(
                    "encoder.counted_down",
                    "The encoder counted down as the angle rose. Errors are given along the angle "
                    "turned: positive means that it counted too far. The error of the value that it "
                    "displays has the opposite sign.",
                )
            )


def evaluate(job: EncoderJob, tables: Tables) -> Evaluation:
    return _Evaluator(job, tables).evaluate()
