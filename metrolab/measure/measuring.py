"""Measures one picture, height map or list of points, outside any run."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import cast

from metrolab import plugins
from metrolab.analysis.rounding import with_uncertainty
from metrolab.clock import SystemClock
from metrolab.errors import InputError, NotMeasurable, suggest
from metrolab.files.maps.limits import Given
from metrolab.files.writing import write_file
from metrolab.lab.folder import Lab
from metrolab.measure.measurement import Measurement
from metrolab.messages import Message, arguments_named, combined
from metrolab.procedure import MeasureOptions, load_procedure
from metrolab.register.calibrations import find_calibration
from metrolab.results.uncertainties import stated_estimate
from metrolab.units.quantities import parse_quantity, symbol, unit_name

_PLOT_KINDS = ("png", "svg", "pdf", "jpg", "jpeg")
# Each kind's module and function, so that only its own libraries are loaded. A plug-in can add to them.
_KINDS = {
    **dict.fromkeys(("dots", "corners"), ("pictures", "features")),
    **{kind: ("maps", kind) for kind in ("surface", "flatness", "pitch", "roughness")},
    "circle": ("shapes", "circle"),
    **dict.fromkeys(("sphere", "cylinder"), ("shapes", "solid")),
}


def _measuring(kind: str) -> Callable[[str, Path, MeasureOptions], Measurement]:
    if kind in _KINDS:
        module, name = _KINDS[kind]
        function = getattr(import_module(f"metrolab.measure.{module}"), name)
    else:
        function = plugins.load("measure", kind)
    return cast(Callable[[str, Path, MeasureOptions], Measurement], function)


def length_option(name: str, text: str | None) -> float | None:
    """Reads an option that is a length, and gives it in µm."""
    try:
        if text is not None and (length := parse_quantity(text, "um")) <= 0:
            raise ValueError(Message("measure.not_positive", "must be more than zero"))
    except ValueError as error:
        raise InputError(combined("--{name}: {problem}.", name=name, problem=error)) from None
    return None if text is None else length


def given_options(unit: str | None, pitch: str | None, pitch_y: str | None) -> Given:
    try:
        unit = unit and unit_name(unit, "um")
    except ValueError as error:
        raise InputError(combined("--{name}: {problem}.", name="unit", problem=error)) from None
    return Given(unit, length_option("pitch", pitch), length_option("pitch-y", pitch_y), insists=True)


def _calibrated(
    measurement: Measurement, kind: str, path: Path, lab: Lab, options: MeasureOptions
) -> Measurement:
    assert options.calibration is not None
    calibration, failure = find_calibration(lab.runs, options.calibration)
    if failure is not None:
        raise InputError(failure)
    found, corrected = load_procedure(calibration.job["procedure"]).measure(calibration, kind, path, options)
    if (
        calibration.valid_until is not None
        and calibration.valid_until < SystemClock().now().astimezone().date()
    ):
        found.warnings.append(
            Message(
                "measure.calibration_ran_out",
                "The calibration ran out on {valid_until}.",
                valid_until=calibration.valid_until,
            )
        )
    summary: list[str] = [
        Message("measure.uncorrected", "Uncorrected:"),
        *("  " + line for line in measurement.summary),
    ]
    summary.append(
        Message("measure.by_simulated_calibration", "By calibration {run}, SIMULATED:", run=calibration.run)
        if calibration.simulated
        else Message("measure.by_calibration", "By calibration {run}:", run=calibration.run)
    )
    for name, estimate in found.results.items():
        (value, U), unit = with_uncertainty(estimate.value, estimate.U), symbol(estimate.unit)
        figures = f"{value}{unit} ± {U}{unit} (k = {estimate.k:.2f})"
        summary.append(combined("  {label}: {figures}", label=found.labels[name], figures=figures))
    first = next(iter(found.results.values()))
    values = (
        dict(measurement.values)
        | corrected
        | {
            "u": first.u,
            "U": first.U,
            "k": first.k,
            "results": {
                name: stated_estimate(found.labels[name], estimate)
                for name, estimate in found.results.items()
            },
            "uncorrected": measurement.values,
            "calibration": calibration.run,
            "simulated": calibration.simulated,
            "warnings": found.warnings,
        }
    )
    return Measurement(
        values,
        summary + [Message("measure.warning", "Warning: {text}", text=text) for text in found.warnings],
        measurement.plot,
    )


def measure(kind: str, path: Path, plot: Path | None, lab: Lab, options: MeasureOptions) -> Measurement:
    if kind not in (kinds := [*_KINDS, *plugins.installed("measure")]):
        raise InputError(
            Message(
                "measure.unknown_kind",
                "'{kind}' cannot be measured. {advice}",
                kind=kind,
                advice=suggest(kind, kinds),
            )
        )
    if plot is not None and plot.suffix.lower()[1:] not in _PLOT_KINDS:
        raise InputError(
            Message(
                "measure.wrong_plot_suffix",
                "{path}: name a file that ends in .png, .svg, .pdf or .jpg.",
                path=plot,
            )
        )
    if plot is not None and plot.exists() and path.exists() and plot.samefile(path):
        raise InputError(
            Message(
                "measure.plot_would_overwrite",
                "{path}: the plot would overwrite the file that is measured.",
                path=plot,
            )
        )
    try:
        measurement = _measuring(kind)(kind, path, options)
        if options.calibration is not None:
            measurement = _calibrated(measurement, kind, path, lab, options)
    except NotMeasurable as error:
        if str(path) in arguments_named("path", str(error)):
            raise
        raise InputError(combined("{path}: {problem}.", path=path, problem=error)) from None
    if plot is not None:
        write_file(plot, measurement.plot(plot.suffix.lower()[1:]))
    return measurement
