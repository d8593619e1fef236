"""Measures one picture, height map or list of points, outside any run."""

from importlib import import_module
from pathlib import Path

from metrolab.analysis.rounding import with_uncertainty
from metrolab.clock import SystemClock
from metrolab.errors import InputError, NotMeasurable, suggest
from metrolab.files.maps.limits import Given
from metrolab.files.writing import write_file
from metrolab.lab.folder import Lab
from metrolab.measure.measurement import Measurement
from metrolab.messages import Message, combined
from metrolab.procedure import MeasureOptions, load_procedure
from metrolab.register.calibrations import find_calibration
from metrolab.results.evaluation import estimate_as_json
from metrolab.units.quantities import parse_quantity, symbol, unit_name

_PLOT_KINDS = ("png", "svg", "pdf", "jpg", "jpeg")
# Each kind's module and function, so that only its own libraries are loaded.
KINDS = {
    **dict.fromkeys(("dots", "corners"), ("pictures", "features")),
    "fibre": ("pictures", "fibre"),
    **{kind: ("maps", kind) for kind in ("surface", "flatness", "pitch", "roughness")},
    "circle": ("shapes", "circle"),
    **dict.fromkeys(("sphere", "cylinder"), ("shapes", "solid")),
}


def length_option(name: str, text: str | None) -> float | None:
    """In µm."""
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
        raise InputError(f"--unit: {error}.") from None
    return Given(unit, length_option("pitch", pitch), length_option("pitch-y", pitch_y), insists=True)


def _calibrated(
    measurement: Measurement, kind: str, path: Path, lab: Lab, options: MeasureOptions
) -> Measurement:
    assert options.calibration is not None
    calibration = find_calibration(lab.runs, options.calibration)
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
    summary = [Message("measure.uncorrected", "Uncorrected:"), *(f"  {line}" for line in measurement.summary)]
    summary.append(f"By calibration {calibration.run}{', SIMULATED' * calibration.simulated}:")
    for name, estimate in found.results.items():
        (value, U), unit = with_uncertainty(estimate.value, estimate.U), symbol(estimate.unit)
        summary.append(f"  {found.labels[name]}: {value}{unit} ± {U}{unit} (k = {estimate.k:.2f})")
    first = next(iter(found.results.values()))
    values = (
        measurement.values
        | corrected
        | {
            "u": first.u,
            "U": first.U,
            "k": first.k,
            "results": {
                name: estimate_as_json(found.labels[name], estimate)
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
    if kind not in KINDS:
        raise InputError(
            Message(
                "measure.unknown_kind",
                "'{kind}' cannot be measured. {advice}",
                kind=kind,
                advice=suggest(kind, KINDS),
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
        module, function = KINDS[kind]
        measurement: Measurement = getattr(import_module(f"metrolab.measure.{module}"), function)(
            kind, path, options
        )
        if options.calibration is not None:
            measurement = _calibrated(measurement, kind, path, lab, options)
    except NotMeasurable as error:
        raise InputError(str(error) if str(error).startswith(f"{path}: ") else f"{path}: {error}.") from None
    if plot is not None:
        write_file(plot, measurement.plot(plot.suffix.lower()[1:]))
    return measurement
