"""Using a calibration: corrected values with uncertainties, for one map."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import numpy as np

from metrolab.extend import Budget, Estimate, Evaluation, Input, InputError, Message, NotMeasurable, combine
from metrolab.extend.geometry import Array
from metrolab.extend.maps import HeightMap, read_map
from metrolab.extend.measuring import MeasureOptions
from metrolab.extend.standards import Calibration
from metrolab.extend.surfaces import Form, fit_form, fit_in_map, levelled, roughness_of, step_height
from metrolab.extend.uncertainty import MonteCarlo, monte_carlo
from metrolab_procedures.confocal.bow import unit_bow
from metrolab_procedures.confocal.capability import NEEDS, Capability, K
from metrolab_procedures.confocal.job import RA_RANGE_UM, ConfocalJob
from metrolab_procedures.confocal.maps import marks_in, other_objective

# The keys of the plain output that the calibration changes or adds.
Values = dict[str, object]


class Correction:
    def __init__(self, calibration: Calibration, options: MeasureOptions) -> None:
        self.run, self.results, self.options = calibration.run, calibration.results, options
        self.settings = ConfocalJob.model_validate(calibration.job).settings
        self.capability = Capability(self.results, self.settings)
        self.out = Evaluation()

    def require(self, *budgets: str) -> None:
        for budget in budgets:
            if not self.capability.has(budget):
                raise InputError(
                    Message(
                        "confocal.cannot_correct",
                        "run {run} cannot correct this: it needs the parts {parts}.",
                        run=self.run,
                        parts=NEEDS[budget][1],
                    )
                )

    def value(self, name: str) -> float:
        return (
            0.0
            if "isotropic" in self.options.switches and name in ("a", "theta")
            else self.results[name].value
        )

    @property
    def matrix(self) -> Array:
        c_xy, a, theta = map(self.value, ("c_xy", "a", "theta"))
        return np.array([[1 + c_xy + a, theta / 2], [theta / 2, 1 + c_xy - a]])

    def _flag_height(self, height: float) -> None:
        cap = self.results.get("height_covered")
        covered = self.settings.height_range if cap is None else cap.value
        # The cap's depth is as read, and this height is corrected.
        if covered is not None and height > covered * (1 if cap is None else 1.03):
            self.out.warnings.append(
                Message(
                    "confocal.height_not_calibrated",
                    "Not calibrated: a height of {height:.4g} µm is beyond the {covered:.4g} µm that "
                    "were covered.",
                    height=height,
                    covered=covered,
                )
            )

    def _height(self, name: str, label: str, read: float) -> float:
        height = read * (1 + self.value("c_z"))
        self.out.report(name, label, combine(height, "um", self.capability.height(height), K))
        return height

    def _length_lines(self, length: float) -> list[Input]:
        return self.capability.length(length, corrected="isotropic" not in self.options.switches)

    def surface(self, heights: HeightMap) -> Values:
        self.require("length", "height")
        step, gain = step_height(heights), 1 + self.value("c_z")
        values: Values = {
            "step_um": step
            and self._height("step_height", Message("confocal.step_height", "Step height"), step)
        }
        self._flag_height(
            self._height(
                "height_range",
                Message("confocal.height_span", "Highest minus lowest point"),
                heights.peak_to_valley,
            )
        )
        for axis, stretch, pitch, places in zip(
            "xy",
            np.diag(self.matrix),
            (heights.pitch_x, heights.pitch_y),
            (heights.x, heights.y),
            strict=True,
        ):
            length = float(stretch * places[-1])
            self.out.report(
                f"length_{axis}",
                Message("confocal.length_along", "Length along {axis}", axis=axis),
                combine(length, "um", self._length_lines(length), K),
            )
            values[f"pitch_{axis}_um"] = float(stretch * pitch)
        low, high = float(np.nanmin(heights.z)), float(np.nanmax(heights.z))
        return values | {"min_um": gain * low, "max_um": gain * high, "rms_um": gain * heights.rms}

    def flatness(self, heights: HeightMap) -> Values:
        self.require("height")
        flat = levelled(heights)
        self._flag_height(heights.peak_to_valley)
        return {
            "peak_to_valley_um": self._height(
                "peak_to_valley", Message("confocal.peak_to_valley", "Peak to valley"), flat.peak_to_valley
            ),
            "rms_um": self._height("rms", Message("confocal.root_mean_square", "Root mean square"), flat.rms),
        }

    def pitch(self, heights: HeightMap) -> Values:
        self.require("length")
        marks = marks_in(heights)
        # Parallel lines transform by their normal.
        normal = np.linalg.solve(
            self.matrix, [math.cos(math.radians(marks.angle_deg)), math.sin(math.radians(marks.angle_deg))]
        )
        pitch, count = marks.pitch / math.hypot(*normal), int(np.ptp(marks.numbers))
        lines = self._length_lines(pitch * count)
        self.out.report(
            "pitch",
            Message("confocal.mean_pitch", "Mean pitch"),
            combine(pitch, "um", [line.times(1 / count) for line in lines], K),
        )
        self.out.report(
            "length",
            Message("confocal.length_of_pitches", "Length of {count} pitches", count=count),
            combine(pitch * count, "um", lines, K),
        )
        return {"pitch_um": pitch, "angle_deg": math.degrees(math.atan2(normal[1], normal[0])) % 180}

    def roughness(self, heights: HeightMap) -> Values:
        self.require("Ra")
        settings, options = self.settings, self.options
        if options.lengths.get("lc") not in (None, settings.lc) or options.lengths.get("ls") not in (
            None,
            settings.ls,
        ):
            raise InputError(
                Message(
                    "confocal.other_cut_offs",
                    "run {run} holds for λc = {lc:g} µm and its own λs; leave out --lc and --ls.",
                    run=self.run,
                    lc=settings.lc,
                )
            )
        read = roughness_of(heights, settings.lc, settings.ls).Ra
        Ra = read * (1 + self.value("c_z")) - self.value("roughness_bias")
        self.out.report(
            "Ra",
            Message("confocal.ra_of_one_map", "Ra, from this one map"),
            combine(Ra, "um", self.capability.Ra(read, 1), K),
        )
        if not RA_RANGE_UM[0] < Ra <= RA_RANGE_UM[1]:
            self.out.warnings.append(
                Message(
                    "confocal.ra_not_calibrated",
                    "Not calibrated: an Ra of {ra:.3g} µm is outside 0.1 µm to 2 µm.",
                    ra=Ra,
                )
            )
        return {"Ra_um": Ra, "lc_um": settings.lc, "ls_um": settings.ls}

    def radius_inputs(self, form: Form) -> dict[str, Input]:
        """Gives the errors of the scales, about the values that were applied, and the noise of the points."""
        inputs = {
            name: Input(label, self.results[name].u)
            for name, label in (
                ("c_xy", Message("confocal.source_scale_xy", "Scale c_xy")),
                ("c_z", Message("confocal.source_scale_z", "Scale c_z")),
                ("a", Message("confocal.anisotropy", "Anisotropy a")),
                ("theta", Message("confocal.skew", "Skew θ")),
            )
        }
        for name in ("a", "theta"):
            inputs[f"{name}_left"] = Input.within(
                Message("confocal.source_uncorrected", "{source}, uncorrected", source=inputs[name].source),
                abs(self.results[name].value - self.value(name)),
            )
        sideways = self.results["repeatability_xy"].value * form.u_for_sideways_noise
        return inputs | {
            "noise": Input(
                Message("confocal.source_point_noise", "Noise of the points"), math.hypot(form.u, sideways)
            )
        }

    def radius_model(self, form: Form) -> Callable[..., Array]:
        """Stands in for a refit of every trial: a power law, whose exponents come from the one fit."""
        by_x, by_y, by_shear = form.sensitivities
        (x, _), (_, y) = self.matrix

        def radius(
            c_xy: Array, c_z: Array, a: Array, theta: Array, a_left: Array, theta_left: Array, noise: Array
        ) -> Array:
            a, theta, z = a + a_left, theta + theta_left, 1 + c_z / (1 + self.value("c_z"))
            stretch = (1 + (c_xy + a) / x) ** by_x * (1 + (c_xy - a) / y) ** by_y * z ** (1 - by_x - by_y)
            return form.radius * stretch * np.exp(by_shear * theta) + noise

        return radius

    def corrected_points(self, heights: HeightMap) -> tuple[Array, Array, Array]:
        """Gives x, y and z of the map's corrected points, with x and y from the middle of the field."""
        rows, columns = np.nonzero(heights.measured)
        p, q = heights.x[columns] - heights.x[-1] / 2, heights.y[rows] - heights.y[-1] / 2
        x, y = self.matrix @ [p, q]
        bow = self.value("bow") * unit_bow(p, q) if "bow" in self.results else 0
        return x, y, (heights.z[rows, columns] - bow) * (1 + self.value("c_z"))

    def radius_by_monte_carlo(self, form: Form, trials: int = 1_000_000) -> MonteCarlo:
        correlations = {("c_xy", "c_z"): self.results["r_cz_cxy"].value}
        return monte_carlo(
            self.radius_model(form),
            self.radius_inputs(form),
            correlations=correlations,
            trials=trials,
            seed=self.options.seed,
        )

    def solid(self, shape: Literal["sphere", "cylinder"], heights: HeightMap) -> Values:
        if "c_z" not in self.results:
            raise InputError(
                Message(
                    "confocal.cannot_correct_solid",
                    "run {run} cannot correct this: it needs the parts pitch and sphere.",
                    run=self.run,
                )
            )
        fit_in_map(shape, heights)  # for its refusals
        form = fit_form(shape, *self.corrected_points(heights))
        found, inputs, model = (
            self.radius_by_monte_carlo(form),
            self.radius_inputs(form),
            self.radius_model(form),
        )
        none = dict.fromkeys(inputs, 0.0)
        budget = [(x, abs(model(**none | {name: x.u}) - form.radius)) for name, x in inputs.items() if x.u]
        low, high = found.symmetric
        for name, label, times in (
            ("diameter", Message("confocal.diameter", "Diameter"), 2),
            ("radius", Message("confocal.radius", "Radius"), 1),
        ):
            # The lines do not add in squares, since c_z is correlated with c_xy.
            lines = [Input(x.source, times * float(u), distribution=x.distribution) for x, u in budget]
            k = (high - low) / 2 / found.u if found.u else K
            self.out.report(
                name,
                label,
                Estimate(times * form.radius, "um", Budget.of(lines, k), simulated_u=times * found.u),
            )
        self._flag_height(form.depth)
        centre = form.centre + np.append(self.matrix @ [heights.x[-1], heights.y[-1]], 0) / 2
        return {
            "diameter": 2 * form.radius,
            "centre": centre.tolist(),
            "rms": form.rms,
            "diameter_u": 2 * found.u,
            "interval": [2 * low, 2 * high],
            "trials": found.trials,
        }


def measure(
    calibration: Calibration, kind: str, path: Path, options: MeasureOptions
) -> tuple[Evaluation, Values]:
    correction, heights = Correction(calibration, options), read_map(path, options.given)
    if (problem := other_objective(heights, correction.settings)) is not None:
        raise NotMeasurable(problem)
    if kind in ("sphere", "cylinder"):
        return correction.out, correction.solid("sphere" if kind == "sphere" else "cylinder", heights)
    return correction.out, getattr(correction, kind)(heights)
