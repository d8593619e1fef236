"""A picture of another size than the mask's may have other pixels too, and then the scale does not hold."""

from metrolab.analysis.evaluation import Evaluation
from metrolab.errors import NotMeasurable
from metrolab.procedure import Tables
from metrolab_procedures.fibre.job import CALIBRATION_PARTS, DAILY_PARTS, FibreJob


def _of_the_mask(job: FibreJob, tables: Tables) -> list[str]:
    if job.calibration is not None:
        return job.calibration.picture_sizes.get("mask", [])
    return sorted({reading.picture_size for reading in tables.get("mask", ()) if reading.picture_size})


def require_same_size(size: str, job: FibreJob, tables: Tables) -> None:
    """For a live camera, where nobody crops: another size is another mode."""
    if (sizes := _of_the_mask(job, tables)) and size not in sizes:
        raise NotMeasurable(
            f"it has {size} pixels, but the calibration mask's had {sizes[0]}; set the camera to the same mode"
        )


def warn_of_other_sizes(job: FibreJob, tables: Tables, out: Evaluation) -> None:
    """A file may only have been cropped, which does no harm."""
    sizes = _of_the_mask(job, tables)
    parts = (*CALIBRATION_PARTS, *DAILY_PARTS)
    seen = {reading.picture_size for part in parts for reading in tables.get(part, ())}
    if sizes and (others := sorted(size for size in seen if size and size not in sizes)):
        out.caution(
            f"The scale was found in pictures of {sizes[0]} pixels, and used on one of {others[0]}. That holds "
            "only if it was cropped, not resized or taken in another camera mode."
        )
