"""Can this job give a result at all, and are its method and standards good enough for the grade?"""

from collections.abc import Sequence

from metrolab.extend import Check, JobError, Message
from metrolab.extend.quantities import brief
from metrolab.extend.uncertainty import decide
from metrolab_procedures.encoder.grades import RESOLUTIONS_ARCSEC
from metrolab_procedures.encoder.job import EncoderJob

# Each method, as it is named before the word "method".
_METHODS = {
    "table": Message("encoder.table_method", "table"),
    "polygon": Message("encoder.polygon_method", "polygon"),
    "permutation": Message("encoder.permutation_method", "permutation"),
}


def require_standards(job: EncoderJob, parts: Sequence[str]) -> None:
    settings, given = job.settings, job.standards.given()
    other = "division" if settings.method == "permutation" else "permutation"
    if other in parts:
        problem = Message(
            "encoder.part_of_other_method",
            "the {method} method has the part '{part}', not '{other}'.",
            method=settings.method,
            part=settings.division_part,
            other=other,
        )
        raise JobError(problem, "data" if other in job.data else "parts")
    for name in ("polygon", "autocollimator") if settings.uses_polygon else ("table",):
        if name not in given:
            raise JobError(
                Message(
                    "encoder.standard_missing",
                    "the {method} method needs the standard '{name}'.",
                    method=settings.method,
                    name=name,
                ),
                "standards",
            )
        if given[name].uncertainty is None and (name != "polygon" or "division" in parts):
            raise JobError(
                Message(
                    "encoder.uncertainty_missing", "needs its `uncertainty`, such as {{U: 0.5 arcsec, k: 2}}."
                ),
                "standards",
                name,
            )
    if not settings.uses_polygon:
        return
    faces = job.polygon.faces
    if "division" in parts and job.polygon.deviations is None:
        raise JobError(
            Message(
                "encoder.deviations_missing",
                "needs its certified `deviations`: a table of face and deviation.",
            ),
            "standards",
            "polygon",
        )
    if faces % job.points or (settings.method == "permutation" and job.points != faces):
        raise JobError(
            Message(
                "encoder.points_do_not_fit_faces",
                "{points} points cannot be measured this way on {faces} faces.",
                points=job.points,
                faces=faces,
            ),
            "settings",
            "points",
        )
    if settings.first_face > faces:
        raise JobError(
            Message("encoder.first_face_too_high", "the polygon has only {faces} faces.", faces=faces),
            "settings",
            "first_face",
        )


def require_subdivision(job: EncoderJob, parts: Sequence[str], autocollimator_range: float | None) -> None:
    settings = job.settings
    if "subdivision" not in parts:
        return
    if settings.subdivision_period is None:
        raise JobError(
            Message(
                "encoder.period_missing",
                "the subdivision needs `subdivision_period`, the encoder's signal period.",
            ),
            "settings",
        )
    if settings.uses_polygon and autocollimator_range and settings.subdivision_period >= autocollimator_range:
        raise JobError(
            Message(
                "encoder.period_beyond_range",
                "a period of {period} does not fit in the autocollimator's range of ±{range}, "
                "starting from its centre.",
                period=brief(settings.subdivision_period, "arcsec"),
                range=brief(autocollimator_range, "arcsec"),
            ),
            "settings",
            "subdivision_period",
        )


def _at_most(name: str, what: str, value: float | None, limit: float, unit: str, grade: int | None) -> Check:
    if value is None:
        return Check(
            name,
            None,
            Message(
                "encoder.not_stated_so_unchecked",
                "The {quantity} is not stated, so it was not checked.",
                quantity=what,
            ),
        )
    detail = Message(
        "encoder.grade_asks_at_most",
        "The {quantity} is {value}; grade {grade} asks for at most {limit}.",
        quantity=what,
        value=brief(value, unit),
        grade=grade,
        limit=brief(limit, unit),
    )
    return Check(name, decide(value, 0, limit, "simple") == "pass", detail)


def suitability(job: EncoderJob, points: int | None) -> list[Check]:
    """Checks the method and the standards against the grade. `points` counts those of the division, if any."""
    settings, standards, grade, number = job.settings, job.standards, job.settings.graded, job.settings.grade
    finest, coarsest = RESOLUTIONS_ARCSEC
    in_scope = finest * 0.999 <= settings.resolution <= coarsest * 1.001
    detail = Message(
        "encoder.scope",
        "The resolution is {resolution}; JJF 1115 covers {finest:g}″ to {coarsest:g}″.",
        resolution=brief(settings.resolution, "arcsec"),
        finest=finest,
        coarsest=coarsest,
    )
    checks = [Check("scope", in_scope, detail)]
    if grade is None:
        return checks

    if settings.uses_polygon:
        assert standards.autocollimator is not None
        faces, finest = job.polygon.faces, grade.autocollimator_division
        detail = Message(
            "encoder.grade_asks_faces",
            "The polygon has {faces} faces; grade {grade} asks for at least {least}.",
            faces=faces,
            grade=number,
            least=grade.polygon_faces,
        )
        division = standards.autocollimator.division
        checks += [
            Check("polygon_faces", faces >= grade.polygon_faces, detail),
            _at_most(
                "polygon_class",
                Message("encoder.polygon_class", "polygon's class"),
                job.polygon.accuracy_class,
                grade.polygon_class,
                "1",
                number,
            ),
            _at_most(
                "autocollimator_division",
                Message("encoder.autocollimator_division", "autocollimator's division"),
                division,
                finest,
                "arcsec",
                number,
            ),
        ]
    else:
        assert standards.table is not None
        division, finest = standards.table.division, grade.table_division
        checks.append(
            _at_most(
                "table_division",
                Message("encoder.table_division", "table's division"),
                division,
                finest,
                "arcsec",
                number,
            )
        )

    if points is not None:
        detail = Message(
            "encoder.grade_asks_points",
            "The turn has {points} points; grade {grade} asks for at least {least}.",
            points=points,
            grade=number,
            least=grade.points,
        )
        checks.append(Check("points", points >= grade.points, detail))
        if grade.needs_permutation:
            prime = all(points % factor for factor in range(2, points))
            detail = Message(
                "encoder.grade_asks_permutation",
                "The {method} method was used with {points} points; grade {grade} asks for the "
                "permutation method on a polygon with a prime number of faces.",
                method=_METHODS[settings.method],
                points=points,
                grade=number,
            )
            checks.append(Check("method", settings.method == "permutation" and prime, detail))
    return checks
