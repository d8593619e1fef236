"""What the standard demands of the artefacts, the parts and the instrument state, before anything starts."""

from collections.abc import Mapping, Sequence

from metrolab.extend import JobError, Message, Tables
from metrolab.extend.messages import joined
from metrolab.extend.quantities import normalise
from metrolab_procedures.fibre.job import (
    CALIBRATION_PARTS,
    ROUNDEST_PERCENT,
    WITHIN_UM,
    Artefact,
    FibreJob,
    earlier_job,
)
from metrolab_procedures.fibre.wording import FREE_TEXT, part_key, state_name, state_value
from metrolab_procedures.shared import require_standards


def _require_near(size: float, nominal: float, *place: str) -> None:
    if abs(size - nominal) > WITHIN_UM:
        raise JobError(
            Message(
                "fibre.artefact_of_other_size",
                "is {size:g} µm; IEC 61745 asks for one within {allowed:g} µm of the fibres' {nominal:g} µm.",
                size=size,
                allowed=WITHIN_UM,
                nominal=nominal,
            ),
            "standards",
            *place,
        )


def require_artefacts(job: FibreJob, parts: Sequence[str]) -> None:
    standards, settings, nominal = job.standards, job.settings, job.settings.nominal_diameter
    require_standards(job, parts, {"mask": "mask", "fibre": "fibre", "linearity": "linearity"})
    for name, standard in standards.given().items():
        if isinstance(standard, Artefact) and standard.withdrawn is not None:
            raise JobError(
                Message("fibre.withdrawn", "has been withdrawn: {reason}", reason=standard.withdrawn),
                "standards",
                name,
            )
    if "mask" in parts and standards.mask is not None:
        _require_near(standards.mask.span_x, nominal, "mask")
        _require_near(standards.mask.span_y, nominal, "mask")
    if "fibre" in parts and (fibre := standards.fibre) is not None:
        _require_near(fibre.diameter, nominal, "fibre")
        if fibre.non_circularity >= ROUNDEST_PERCENT:
            raise JobError(
                Message(
                    "fibre.not_round_enough",
                    "has a non-circularity of {non_circularity:g} %; it must be under {allowed:g} %.",
                    non_circularity=fibre.non_circularity,
                    allowed=ROUNDEST_PERCENT,
                ),
                "standards",
                "fibre",
            )
    certified = (earlier_job(job) if job.calibration else job).standards.fibre
    if certified and settings.material and certified.material not in (None, settings.material):
        raise JobError(
            Message(
                "fibre.other_material",
                "the offset is for {certified} fibres, not for {material}.",
                certified=certified.material,
                material=settings.material,
            ),
            "settings",
            "material",
        )
    if (
        "linearity" in parts
        and standards.linearity is not None
        and standards.linearity.feature >= nominal / 4
    ):
        raise JobError(
            Message(
                "fibre.feature_too_large",
                "its feature must be under a quarter of the fibres' diameter, {largest:g} µm.",
                largest=nominal / 4,
            ),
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
                Message(
                    "fibre.method_b_needs_certified",
                    "method B needs an artefact with a certified `non_circularity`.",
                ),
                "standards",
                "non_circularity",
            )


def require_pixel(job: FibreJob) -> None:
    if job.settings.pixel is None:
        raise JobError(
            Message(
                "fibre.pixel_missing",
                "is missing. Pictures need the nominal size of a pixel, such as 0.16 um.",
            ),
            "settings",
            "pixel",
        )


def require_footing(job: FibreJob, parts: Sequence[str], imported: Tables) -> None:
    """Requires that each part has the ones that it rests on, in this job or in its calibration."""
    if job.calibration is not None and (own := [part for part in parts if part in CALIBRATION_PARTS]):
        raise JobError(
            Message(
                "fibre.calibration_and_own_part",
                "cannot be named by a job that has the calibration part '{part}' itself.",
                part=part_key(own[0]),
            ),
            "calibration",
        )
    if "check" in parts and (job.calibration is None or len(parts) > 1):
        raise JobError(
            Message(
                "fibre.check_not_alone", "a check is a job of its own, which names an earlier `calibration`."
            ),
            "parts",
        )
    if "check" in parts and bool(job.standards.working_fibre) == bool(job.standards.working_mask):
        raise JobError(
            Message(
                "fibre.check_needs_working_standard",
                "a check needs one of `working_fibre` and `working_mask`.",
            ),
            "standards",
        )
    if (
        "check" in parts
        and job.calibration
        and job.item.serial not in (None, serial := earlier_job(job).item.serial)
        and serial
    ):
        raise JobError(
            Message(
                "fibre.other_test_set",
                "that calibration is of the test set {calibrated}, not of {serial}.",
                calibrated=serial,
                serial=job.item.serial,
            ),
            "calibration",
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
            raise JobError(_lacks_footing(job, part_key(part), part_key(needs[part])), "parts")


def _lacks_footing(job: FibreJob, part: str, needed: str) -> Message:
    if job.calibration:
        return Message(
            "fibre.calibration_lacks_part",
            "'{part}' rests on the part '{needed}', which its calibration lacks.",
            part=part,
            needed=needed,
        )
    return Message(
        "fibre.needs_part",
        "'{part}' rests on the part '{needed}', in this job or in an earlier `calibration`.",
        part=part,
        needed=needed,
    )


def _changes(then: Mapping[str, str], now: Mapping[str, str]) -> str:
    """Lists the items that both states have, but with different values. It is empty if there are none."""

    def shown(item: str, value: str) -> str:
        # Free text stays as it would have to be typed into the job.
        return value if item in FREE_TEXT else state_value(item, value)

    changes = [
        Message(
            "fibre.state_change",
            "{item} is '{now}', but was '{then}'",
            item=state_name(item),
            now=shown(item, now[item]),
            then=shown(item, value),
        )
        for item, value in then.items()
        if normalise(now.get(item, value)) != normalise(value)
    ]
    return joined("; ", changes)


def require_state(job: FibreJob, now: Mapping[str, str]) -> None:
    """Requires the instrument state of the calibration and of the working standard, as far as both sides state it."""
    if job.calibration and (changes := _changes(earlier_job(job).settings.state, now)):
        raise JobError(
            Message(
                "fibre.state_unlike_calibration",
                "the instrument state is not that of the calibration: {changes}.",
                changes=changes,
            ),
            "settings",
        )
    if job.standards.working is not None and (changes := _changes(job.standards.working.state, now)):
        raise JobError(
            Message(
                "fibre.state_unlike_working_standard",
                "the instrument state is not that of the working standard: {changes}.",
                changes=changes,
            ),
            "settings",
        )
