"""From the tables of readings to results, in the order in which each rests on the one before."""

from metrolab.analysis.evaluation import Evaluation
from metrolab.procedure import Tables
from metrolab_procedures.fibre import biases, calibrate
from metrolab_procedures.fibre.daily import Daily, Factors
from metrolab_procedures.fibre.job import FibreJob, earlier_job
from metrolab_procedures.fibre.picture_sizes import warn_of_other_sizes
from metrolab_procedures.fibre.scaling import Scale


def certified_diameter(job: FibreJob) -> float | None:
    """Of the fibre that the offset was found with."""
    fibre = earlier_job(job).standards.fibre if job.calibration else job.standards.fibre
    return fibre.diameter if fibre else None


def _calibrate(job: FibreJob, tables: Tables, out: Evaluation) -> None:
    """While a job is still being measured, a part may lack the one that it rests on. It then waits."""
    varies = [calibrate.linearity(job, tables["linearity"], out)] if "linearity" in tables else []
    scale = calibrate.scale(job, tables["mask"], varies, out) if "mask" in tables else None
    if "fibre" in tables and scale is not None:
        calibrate.offset(job, tables["fibre"], scale, out)

    def can_do(part: str) -> bool:
        return part in tables and (
            scale is not None or all(reading.shear is None for reading in tables[part])
        )

    if can_do("concentricity"):
        biases.concentricity(tables["concentricity"], scale or Scale(), out)
    if can_do("non_circularity"):
        biases.non_circularity(job, tables["non_circularity"], scale or Scale(), out)
    # The two that are typed into the test set come first.
    out.put_first(("scale_x", "scale_y", "scale", "offset"))


def _warn_of_mixed_sources(job: FibreJob, tables: Tables, out: Evaluation) -> None:
    """The offset belongs to one way of finding the edge."""
    if job.calibration is not None:
        from_pictures = "fibre" in job.calibration.pictured
    else:
        from_pictures = any(reading.shear is not None for reading in tables.get("fibre", ()))
    fibres = [
        *tables.get("test_fibre", ()),
        *(tables.get("check", ()) if job.standards.working_fibre else ()),
    ]
    if any((reading.shear is not None) != from_pictures for reading in fibres):
        out.caution(
            "Of the certified fibre and this one, one was typed and the other measured in pictures. The offset "
            "holds only if both found the edge in the same way."
        )


def evaluate(job: FibreJob, tables: Tables) -> Evaluation:
    out = Evaluation()
    _calibrate(job, tables, out)
    factors = Factors(
        job.calibration.results if job.calibration else dict(out.results), certified_diameter(job)
    )
    daily = Daily(job.settings, factors, out)
    if "test_fibre" in tables and "offset" in factors.results:
        daily.fibre(tables["test_fibre"])
    if "test_mask" in tables and "scale" in factors.results:
        daily.mask(tables["test_mask"])
    if "check" in tables and job.standards.working is not None:
        daily.check(tables["check"], job.standards.working)
    if "offset" in factors.results:
        _warn_of_mixed_sources(job, tables, out)
    warn_of_other_sizes(job, tables, out)
    if job.calibration is not None:
        theirs = earlier_job(job).settings.state
        if unconfirmed := [
            name for name in theirs if name not in job.settings.state and name != "nominal pixel"
        ]:
            out.warnings.append(
                f"Not stated in the job, so not compared with the calibration's: {', '.join(unconfirmed)}."
            )
    out.tables["state"] = [{"item": name, "value": value} for name, value in job.settings.state.items()]
    return out
