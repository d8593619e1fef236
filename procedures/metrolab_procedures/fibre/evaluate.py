"""From the tables of readings to results, in the order in which each rests on the one before."""

from itertools import combinations

from metrolab.extend import Evaluation, Message, Tables
from metrolab.extend.messages import joined
from metrolab.extend.slips import last_digit, no_scatter, too_good
from metrolab_procedures.fibre import biases, calibrate
from metrolab_procedures.fibre.daily import Daily, Factors
from metrolab_procedures.fibre.job import FibreJob, earlier_job
from metrolab_procedures.fibre.picture_sizes import warn_of_other_sizes
from metrolab_procedures.fibre.scaling import Scale
from metrolab_procedures.fibre.wording import part_key, state_name

# The least that a test set's lengths scatter, in µm.
_LEAST_SCATTER = 0.005


def certified_diameter(job: FibreJob) -> float | None:
    """Gives the certified diameter of the fibre that the offset was found with."""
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
            Message(
                "fibre.typed_and_pictured",
                "Of the certified fibre and this one, one was typed and the other measured in "
                "pictures. The offset holds only if both found the edge in the same way.",
            )
        )


def _check_for_copies(tables: Tables, out: Evaluation) -> None:
    """Looks for copies among typed lengths only. The same picture twice is refused when it is read."""
    typed: dict[str, list[list[float]]] = {}
    for part in ("mask", "fibre", "test_fibre", "test_mask", "check"):
        rows = [
            [size for size in (r.diameter, r.x, r.y) if size] for r in tables.get(part, ()) if r.file is None
        ]
        if rows and len({len(row) for row in rows}) == 1:
            typed[part] = rows
            out.slip(no_scatter(rows, last_digit(rows[0], 1e-6), _LEAST_SCATTER))
    for (one, ours), (other, theirs) in combinations(typed.items(), 2):
        if ours == theirs and len({tuple(row) for row in ours}) > 3:
            detail = Message(
                "fibre.copied_part",
                "The parts '{one}' and '{other}' have the same readings. One may be a copy of the other.",
                one=part_key(one),
                other=part_key(other),
            )
            out.slip(too_good("copied_part", detail))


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
    _check_for_copies(tables, out)
    warn_of_other_sizes(job, tables, out)
    if job.calibration is not None:
        theirs = earlier_job(job).settings.state
        # A job with pictures must state the pixel size, and a job without them does not use it.
        exempt = "nominal pixel"  # no message
        if unconfirmed := [name for name in theirs if name not in job.settings.state and name != exempt]:
            out.warnings.append(
                Message(
                    "fibre.state_not_compared",
                    "Not stated in the job, so not compared with the calibration's: {items}.",
                    items=joined(", ", map(state_name, unconfirmed)),
                )
            )
    out.tables["state"] = [{"item": name, "value": value} for name, value in job.settings.state.items()]
    return out
