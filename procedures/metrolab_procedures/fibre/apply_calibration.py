"""Using a calibration: corrected values with uncertainties, for one picture."""

from pathlib import Path

from metrolab.extend import Evaluation, InputError, Message
from metrolab.extend.pictures import read_image
from metrolab.extend.standards import Calibration
from metrolab_procedures.fibre.evaluate import evaluate
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.pictures import readings_in
from metrolab_procedures.fibre.rows import Reading


def measure(calibration: Calibration, path: Path) -> tuple[Evaluation, dict[str, object]]:
    # The picture is taken to be of the calibration's instrument state.
    job = FibreJob.model_validate(calibration.job).model_copy(update={"calibration": calibration})
    if job.settings.pixel is None or "offset" not in calibration.results:
        raise InputError(
            Message(
                "fibre.cannot_measure_picture",
                "run {run} needs the parts mask and fibre, and `settings.pixel`, to measure a picture.",
                run=calibration.run,
            )
        )
    job = job.model_copy(update={"settings": job.settings.model_copy(update={"correct_concentricity": True})})
    (values,) = readings_in(read_image(path), job, "test_fibre")
    out = evaluate(job, {"test_fibre": [Reading.model_validate(values).standing_at(str(path))]})
    out.results = {name.removeprefix("test_fibre_"): found for name, found in out.results.items()}
    out.labels = {name.removeprefix("test_fibre_"): label for name, label in out.labels.items()}
    (row,) = out.tables["test_fibre"]
    return out, {key: row[key] for key in ("diameter_um", "concentricity_um", "non_circularity_percent")}
