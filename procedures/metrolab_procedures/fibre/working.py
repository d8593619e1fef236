"""A measured fibre or mask, as an entry for the register."""

from metrolab.extend import Findings, InputError, Message
from metrolab.extend.quantities import round_up
from metrolab_procedures.fibre.job import ROUNDEST_PERCENT, WITHIN_UM, FibreEnd, FibreJob, Mask, earlier_job
from metrolab_procedures.fibre.mountings import mask_under_test


def working_standard(job: FibreJob, findings: Findings) -> FibreEnd | Mask:
    """Gives the measured fibre or mask as a standard. It must be of the same kind as the calibration's artefact."""
    results = findings["results"]
    calibration = earlier_job(job) if job.calibration else job
    standards, state = calibration.standards, calibration.settings.state | job.settings.state
    standard: FibreEnd | Mask
    if (size := results.get("test_fibre_diameter")) is not None:
        assert standards.fibre is not None
        if (oval := results.get("test_fibre_non_circularity")) is None or oval["value"] >= ROUNDEST_PERCENT:
            raise InputError(
                Message(
                    "fibre.working_fibre_not_round",
                    "a working fibre needs a non-circularity that is calibrated, read and under "
                    "{allowed:g} %.",
                    allowed=ROUNDEST_PERCENT,
                )
            )
        values: dict[str, object] = {
            "diameter": size["value"],
            "non_circularity": oval["value"],
            "material": job.settings.material,
        }
        standard, certified = (
            FibreEnd.model_validate(
                values | {"uncertainty": {"U": float(round_up(size["U"])), "k": size["k"]}, "state": state}
            ),
            standards.fibre.size,
        )
    else:
        assert standards.mask is not None
        if (pattern := mask_under_test(job)) != standards.mask.pattern:
            raise InputError(
                Message(
                    "fibre.working_mask_pattern",
                    "a working mask must have the pattern of the calibration's mask, {pattern}.",
                    pattern=standards.mask.pattern,
                )
            )
        x, y = results["test_mask_span_x"], results["test_mask_span_y"]
        values = {
            "pattern": pattern,
            "span_x": x["value"],
            "span_y": y["value"],
            "uncertainty": {"U": float(round_up(max(x["U"], y["U"]))), "k": x["k"]},
        }
        standard, certified = Mask.model_validate(values | {"state": state}), standards.mask.size
    if abs(standard.size - certified) > WITHIN_UM:
        raise InputError(
            Message(
                "fibre.working_standard_size",
                "a working standard must be within {allowed:g} µm of the calibration's artefact, "
                "{certified:g} µm.",
                allowed=WITHIN_UM,
                certified=certified,
            )
        )
    return standard
