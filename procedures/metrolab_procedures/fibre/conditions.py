"""What the standard demands of the artefacts, the parts and the instrument state, before anything starts."""

from collections.abc import Mapping, Sequence

from metrolab.procedure import JobError, Tables
from metrolab.units.numbers import normalise
from metrolab_procedures.fibre.job import (
    CALIBRATION_PARTS,
    ROUNDEST_PERCENT,
    WITHIN_UM,
    Artefact,
    FibreJob,
    earlier_job,
)
from metrolab_procedures.shared import require_standards


def _require_near(size: float, nominal: float, *place: str) -> None:
    if abs(size - nominal) > WITHIN_UM:
        raise JobError(
            f"is {size:g} µm; IEC 61745 asks for one within {WITHIN_UM:g} µm of the fibres' {nominal:g} µm.",
            "standards",
            *place,
        )


def require_artefacts(job: FibreJob, parts: Sequence[str]) -> None:
    standards, settings, nominal = job.standards, job.settings, job.settings.nominal_diameter
    require_standards(job, parts, {"mask": "mask", "fibre": "fibre", "linearity": "linearity"})
    for name, standard in standards.given().items():
        if isinstance(standard, Artefact) and standard.withdrawn is not None:
            raise JobError(f"has been withdrawn: {standard.withdrawn}", "standards", name)
    if "mask" in parts and standards.mask is not None:
        _require_near(standards.mask.span_x, nominal, "mask")
        _require_near(standards.mask.span_y, nominal, "mask")
    if "fibre" in parts and (fibre := standards.fibre) is not None:
        _require_near(fibre.diameter, nominal, "fibre")
        if fibre.non_circularity >= ROUNDEST_PERCENT:
            raise JobError(
                f"has a non-circularity of {fibre.non_circularity:g} %; it must be under {ROUNDEST_PERCENT:g} %.",
                "standards",
                "fibre",
            )
    certified = (earlier_job(job) if job.calibration else job).standards.fibre
    if certified and settings.material and certified.material not in (None, settings.material):
        raise JobError(
            f"the offset is for {certified.material} fibres, not for {settings.material}.",
            "settings",
            "material",
        )
    if (
        "linearity" in parts
        and standards.linearity is not None
        and standards.linearity.feature >= nominal / 4
    ):
        raise JobError(
            f"its feature must be under a quarter of the fibres' diameter, {nominal / 4:g} µm.",
            "standards",
            "linearity",
        )
    if "non_circularity" in parts:
        if standards.round is not None:
            _require_near(standards.round.diameter, nominal, "non_circularity")
        if settings.non_circularity_method == "b" and (
            standards.round is None or standards.round.non_circularity is None
        ):
            raise JobError(
                "method B needs an artefact with a certified `non_circularity`.",
                "standards",
                "non_circularity",
            )


def require_pixel(job: FibreJob) -> None:
    if job.settings.pixel is None:
        raise JobError(
            "is missing. Pictures need the nominal size of a pixel, such as 0.16 um.", "settings", "pixel"
        )


def require_footing(job: FibreJob, parts: Sequence[str], imported: Tables) -> None:
    """Each part has the ones that it rests on, in this job or in its calibration."""
    if job.calibration is not None and (own := [part for part in parts if part in CALIBRATION_PARTS]):
        raise JobError(
            f"cannot be named by a job that has the calibration part '{own[0]}' itself.", "calibration"
        )
    if "check" in parts and (job.calibration is None or len(parts) > 1):
        raise JobError("a check is a job of its own, which names an earlier `calibration`.", "parts")
    if "check" in parts and bool(job.standards.working_fibre) == bool(job.standards.working_mask):
        raise JobError("a check needs one of `working_fibre` and `working_mask`.", "standards")
    if (
        "check" in parts
        and job.calibration
        and job.item.serial not in (None, serial := earlier_job(job).item.serial)
        and serial
    ):
        raise JobError(
            f"that calibration is of the test set {serial}, not of {job.item.serial}.", "calibration"
        )
    needs = {
        "fibre": "mask",
        "test_mask": "mask",
        "test_fibre": "fibre",
        "check": "fibre" if job.standards.working_fibre else "mask",
    }
    for part in ("concentricity", "non_circularity"):
        if part not in imported or any(reading.shear is not None for reading in imported[part]):
            needs[part] = "mask"
    there = (earlier_job(job).parts or ()) if job.calibration else parts
    for part in parts:
        if needs.get(part, part) not in (*there, part):
            where = (
                "which its calibration lacks"
                if job.calibration
                else "in this job or in an earlier `calibration`"
            )
            raise JobError(f"'{part}' rests on the part '{needs[part]}', {where}.", "parts")


def require_state(job: FibreJob, now: Mapping[str, str]) -> None:
    """What both sides state must be the same."""
    earlier = {"the calibration": earlier_job(job).settings.state} if job.calibration else {}
    if job.standards.working is not None:
        earlier["the working standard"] = job.standards.working.state
    for whose, state in earlier.items():
        if changes := [
            f"{name} is '{now[name]}', but was '{then}'"
            for name, then in state.items()
            if normalise(now.get(name, then)) != normalise(then)
        ]:
            raise JobError(f"the instrument state is not that of {whose}: {'; '.join(changes)}.", "settings")
