"""The daily parts, which rest on a calibration: a fibre, a mask, or a check of the test set."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from metrolab.extend import Estimate, Evaluation, Input, Limit, Message
from metrolab.extend.messages import lower_first
from metrolab.extend.standards import Found
from metrolab_procedures.fibre.budget import check_repeats, estimate, scatter, spread, stated, with_bias
from metrolab_procedures.fibre.calibrate import (
    require_one_artefact,
    require_repeats,
    spans_of_one_mask,
    spans_table,
)
from metrolab_procedures.fibre.job import WITHIN_UM, FibreEnd, FibreSettings, Mask
from metrolab_procedures.fibre.rows import Readings
from metrolab_procedures.fibre.scaling import Scale

# Both are keyed by the ending of a result's name.
_SPAN_LABELS = {
    "": Message("fibre.mean_span", "Mean span of the mask under test"),
    "_x": Message("fibre.span_along_x", "Span along x of the mask under test"),
    "_y": Message("fibre.span_along_y", "Span along y of the mask under test"),
}
_DIFFERENCE_LABELS = {
    "": Message("fibre.check_difference", "Measured minus its value"),
    "_x": Message("fibre.check_difference_x", "Measured minus its value, along x"),
    "_y": Message("fibre.check_difference_y", "Measured minus its value, along y"),
}


@dataclass(frozen=True)
class Factors:
    """A calibration's results, from this run or an earlier one."""

    results: Mapping[str, Found | Estimate]
    # The diameter of the certified fibre.
    diameter: float | None

    @property
    def scale(self) -> Scale:
        return Scale(self.results["scale_x"].value, self.results["scale_y"].value)

    def scale_line(self, name: str, length: float) -> Input:
        return Input(
            Message("fibre.source_scale", "Scale factor"),
            abs(length) * self.results[name].u / self.results[name].value,
        )


@dataclass(frozen=True)
class Daily:
    settings: FibreSettings
    factors: Factors
    out: Evaluation

    def _operation(self, name: str) -> Input:
        return stated(
            Message("fibre.source_operation", "Operation"),
            getattr(self.settings.operational, name),
            f"settings.operational.{name}",
            self.out,
        )

    def _scatter(self, values: Sequence[float], readings: Readings) -> Input:
        single = self.factors.results.get("repeatability")
        if single is None:
            require_repeats(readings, len(values))
        return scatter(values, single.value if single else 0.0)

    def _diameter(self, readings: Readings, part: str) -> tuple[list[float], list[Input]]:
        factors, offset = self.factors, self.factors.results["offset"]
        assert factors.diameter is not None
        scaled = [factors.scale.diameter(reading) for reading in readings]
        require_one_artefact(readings, scaled)
        if (
            abs(fmean(scaled) + offset.value - factors.diameter) > WITHIN_UM
            and "linearity" not in factors.results
        ):
            raise readings[0].error(
                Message(
                    "fibre.needs_linearity",
                    "this fibre of {diameter:.1f} µm is over {allowed:g} µm from the certified one of "
                    "{certified:g} µm. That needs a calibration with the part `linearity`.",
                    diameter=fmean(scaled) + offset.value,
                    allowed=WITHIN_UM,
                    certified=factors.diameter,
                )
            )
        self.out.check(check_repeats(part, len(scaled)))
        lines = [
            Input(Message("fibre.source_offset", "Offset"), offset.u),
            self._operation(part),
            self._scatter(scaled, readings),
        ]
        return [value + offset.value for value in scaled], [
            *lines,
            factors.scale_line("scale", fmean(scaled) - factors.diameter),
        ]

    def _spans(self, readings: Readings, part: str) -> dict[str, tuple[list[float], list[Input]]]:
        """Gives the mean span, that along x and that along y. The offset is for fibres only."""
        found = spans_of_one_mask(readings, self.factors.scale)
        self.out.check(check_repeats(part, len(found[""])))
        operation = self._operation(part)
        return {
            axis: (
                spans,
                [
                    operation,
                    self._scatter(spans, readings),
                    self.factors.scale_line(f"scale{axis}", fmean(spans)),
                ],
            )
            for axis, spans in found.items()
        }

    def fibre(self, readings: Readings) -> None:
        diameters, lines = self._diameter(readings, "test_fibre")
        self.out.report(
            "test_fibre_diameter",
            Message("fibre.cladding_diameter", "Fibre's cladding diameter"),
            estimate(fmean(diameters), "um", lines),
        )
        ovals = [self.factors.scale.non_circularity(reading) for reading in readings]
        cores = self._cores(readings)
        self._biased(
            "non_circularity",
            Message("fibre.non_circularity_of_fibre", "Fibre's non-circularity"),
            "%",
            ovals,
            False,
        )
        self._biased(
            "concentricity",
            Message("fibre.concentricity_of_fibre", "Fibre's concentricity error"),
            "um",
            cores,
            self.settings.correct_concentricity,
        )
        self.out.tables["test_fibre"] = [
            {
                "reading": n,
                "diameter_um": diameter,
                "non_circularity_percent": oval,
                "concentricity_um": core,
                "file": reading.file,
            }
            for n, (reading, diameter, oval, core) in enumerate(
                zip(readings, diameters, ovals, cores, strict=True), 1
            )
        ]

    def _cores(self, readings: Readings) -> list[float | None]:
        results, bias = self.factors.results, 0j
        if self.settings.correct_concentricity and "concentricity_bias" in results:
            bias = complex(results["concentricity_bias_x"].value, results["concentricity_bias_y"].value)
            for reading in readings:
                if reading.concentricity is not None and reading.angle is None:
                    raise reading.error(
                        Message("fibre.needs_angle", "a concentricity needs its `angle` to be corrected.")
                    )
        cores = [self.factors.scale.core(reading) for reading in readings]
        return [None if core is None else abs(core - bias) for core in cores]

    def _biased(
        self, name: str, label: str, unit: str, read: Sequence[float | None], corrected: bool
    ) -> None:
        values, bias = (
            [value for value in read if value is not None],
            self.factors.results.get(f"{name}_bias"),
        )
        if not values:
            return
        if bias is None:
            self.out.warnings.append(
                Message(
                    "fibre.bias_not_calibrated",
                    "The {result} is not stated, since its bias was not calibrated.",
                    result=lower_first(label),
                )
            )
            return
        if len(values) < len(read):
            self.out.warnings.append(
                Message(
                    "fibre.not_in_every_reading",
                    "The {result} is not stated, since not every reading has one.",
                    result=lower_first(label),
                )
            )
            return
        # One value alone has the scatter that the bias was found with.
        lines = [
            self._operation(name),
            scatter(values, bias.u * math.sqrt(2)),
            Input(Message("fibre.source_bias_uncertainty", "Uncertainty of the bias"), bias.u),
        ]
        found = estimate(fmean(values), unit, lines)
        if corrected:
            label = Message("fibre.corrected_for_bias", "{result}, corrected for the bias", result=label)
        else:
            found = with_bias(found, Message("fibre.source_bias", "Bias"), bias.value)
        self.out.report(f"test_fibre_{name}", label, found)

    def mask(self, readings: Readings) -> None:
        spans = self._spans(readings, "test_mask")
        for axis, (values, lines) in spans.items():
            self.out.report(f"test_mask_span{axis}", _SPAN_LABELS[axis], estimate(fmean(values), "um", lines))
        self.out.tables["test_mask"] = spans_table(spans["_x"][0], spans["_y"][0])

    def check(self, readings: Readings, working: FibreEnd | Mask) -> None:
        if isinstance(working, FibreEnd):
            found = {"": (*self._diameter(readings, "check"), working.diameter)}
        else:
            # Each axis too, since errors of opposite sign would cancel in the mean.
            values = {"": working.size, "_x": working.span_x, "_y": working.span_y}
            found = {axis: (*spans, values[axis]) for axis, spans in self._spans(readings, "check").items()}
        own = [working.uncertainty.as_input(Message("fibre.source_working_standard", "Working standard"))]
        if working.transfer:
            own.append(working.transfer.as_input(Message("fibre.source_transfer", "Transfer")))
        self.out.report(
            "check_value",
            Message("fibre.check_value", "Working standard, as measured"),
            estimate(fmean(found[""][0]), "um", found[""][1]),
        )
        for axis, (measured, lines, value) in found.items():
            name, label = f"check_difference{axis}", _DIFFERENCE_LABELS[axis]
            self.out.report(
                name, label, difference := estimate(fmean(measured) - value, "um", [*lines, *own])
            )
            # Readings that scatter would widen the limit until anything passed.
            usual = self.factors.results.get("repeatability")
            loose = spread(measured) > max(
                4 * (usual.value if usual else 0), working.uncertainty.as_input("").u
            )
            doubt = (
                Message("fibre.check_scatters", "the readings scatter far more than at the calibration")
                if loose
                else None
            )
            # The limit is the uncertainty itself, so no guard band applies.
            self.out.limits.append(
                Limit(
                    name,
                    label,
                    difference.U,
                    "um",
                    Message("fibre.check_limit", "the combined expanded uncertainty"),
                    True,
                    doubt,
                    rule="simple",
                )
            )
        files = (
            [reading.file for reading in readings]
            if isinstance(working, FibreEnd)
            else [None] * len(found[""][0])
        )
        self.out.tables["check"] = [
            {"reading": n, "size_um": size, "file": file}
            for n, (size, file) in enumerate(zip(found[""][0], files, strict=True), 1)
        ]
        self.out.notes.append(
            Message(
                "fibre.check_changes_nothing",
                "This check has not changed the scale factors or the offset. If it passed, the "
                "calibration is valid for at least this job's interval from today; if it failed, the "
                "calibration cannot be used until one passes.",
            )
        )
