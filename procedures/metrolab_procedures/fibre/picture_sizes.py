"""Pictures of different sizes may have different pixels too, and then one scale does not hold for all."""

from metrolab.extend import Evaluation, Message, NotMeasurable, Tables
from metrolab_procedures.fibre.job import CALIBRATION_PARTS, DAILY_PARTS, FibreJob, earlier_job


def sizes_in(tables: Tables) -> set[str]:
    return {
        reading.picture_size
        for part in (*CALIBRATION_PARTS, *DAILY_PARTS)
        for reading in tables.get(part, ())
        if reading.picture_size
    }


def require_same_size(size: str, job: FibreJob, tables: Tables) -> None:
    """Between pictures of a live camera, which nobody crops, another size is another mode."""
    sizes = sizes_in({part: rows for part, rows in tables.items() if part not in job.data})
    if job.calibration is not None and earlier_job(job).settings.camera:
        sizes.update(job.calibration.picture_sizes)
    if sizes and size not in sizes:
        raise NotMeasurable(
            Message(
                "fibre.other_picture_size",
                "it has {size} pixels, but the calibration's had {calibrated}; set the camera to the "
                "same mode",
                size=size,
                calibrated=min(sizes),
            )
        )


def warn_of_other_sizes(job: FibreJob, tables: Tables, out: Evaluation) -> None:
    """A file may only have been cropped, which does no harm."""
    sizes = sorted(sizes_in(tables).union(job.calibration.picture_sizes if job.calibration else ()))
    if len(sizes) > 1:
        out.caution(
            Message(
                "fibre.mixed_picture_sizes",
                "These results rest on pictures of different sizes, such as {one} and {other} "
                "pixels. They hold only if the pictures were cropped, not resized or taken in "
                "another camera mode.",
                one=sizes[0],
                other=sizes[-1],
            )
        )
