"""Can this job give a result at all, and are its method and standards good enough for the grade?"""

from collections.abc import Sequence

from metrolab.analysis.decision import decide
from metrolab.analysis.evaluation import Check
from metrolab.procedure import JobError
from metrolab.units.quantities import brief
from metrolab_procedures.encoder.grades import RESOLUTIONS_ARCSEC
from metrolab_procedures.encoder.job import EncoderJob


def require_standards(job: EncoderJob, parts: Sequence[str]) -> None:
    settings, given = job.settings, job.standards.given()
    other = "division" if settings.method == "permutation" else "permutation"
    if other in parts:
        problem = f"the {settings.method} method has the part '{settings.division_part}', not '{other}'."
        raise JobError(problem, "data" if other in job.data else "parts")
    for name in ("polygon", "autocollimator") if settings.uses_polygon else ("table",):
        if name not in given:
            raise JobError(f"the {settings.method} method needs the standard '{name}'.", "standards")
        if given[name].uncertainty is None and (name != "polygon" or "division" in parts):
            raise JobError("needs its `uncertainty`, such as {U: 0.5 arcsec, k: 2}.", "standards", name)
    if not settings.uses_polygon:
        return
    faces = job.polygon.faces
    if "division" in parts and job.polygon.deviations is None:
        raise JobError(
            "needs its certified `deviations`: a table of face and deviation.", "standards", "polygon"
        )
    if faces % job.points or (settings.method == "permutation" and job.points != faces):
        raise JobError(
            f"{job.points} points cannot be measured this way on {faces} faces.", "settings", "points"
        )
    if settings.first_face > faces:
        raise JobError(f"the polygon has only {faces} faces.", "settings", "first_face")


def require_subdivision(job: EncoderJob, parts: Sequence[str], autocollimator_range: float | None) -> None:
    settings = job.settings
    if "subdivision" not in parts:
        return
    if settings.subdivision_period is None:
        raise JobError("the subdivision needs `subdivision_period`, the encoder's signal period.", "settings")
    if settings.uses_polygon and autocollimator_range and settings.subdivision_period >= autocollimator_range:
        raise JobError(
            f"a period of {brief(settings.subdivision_period, 'arcsec')} does not fit in the autocollimator's "
            f"range of ±{brief(autocollimator_range, 'arcsec')}, starting from its centre.",
            "settings",
            "subdivision_period",
        )


def _at_most(name: str, what: str, value: float | None, limit: float, unit: str, grade: int | None) -> Check:
    if value is None:
        return Check(name, None, f"The {what} is not stated, so it was not checked.")
    detail = f"The {what} is {brief(value, unit)}; grade {grade} asks for at most {brief(limit, unit)}."
    return Check(name, decide(value, 0, limit, "simple") == "pass", detail)


def suitability(job: EncoderJob, points: int | None) -> list[Check]:
    """`points` is the number in the division, if there is one."""
    settings, standards, grade, number = job.settings, job.standards, job.settings.graded, job.settings.grade
    finest, coarsest = RESOLUTIONS_ARCSEC
    in_scope = finest * 0.999 <= settings.resolution <= coarsest * 1.001
    detail = f"The resolution is {brief(settings.resolution, 'arcsec')}; JJF 1115 covers {finest:g}″ to {coarsest:g}″."
    checks = [Check("scope", in_scope, detail)]
    if grade is None:
        return checks

    if settings.uses_polygon:
        assert standards.autocollimator is not None
        faces, finest = job.polygon.faces, grade.autocollimator_division
        detail = f"The polygon has {faces} faces; grade {number} asks for at least {grade.polygon_faces}."
        division = standards.autocollimator.division
        checks += [
            Check("polygon_faces", faces >= grade.polygon_faces, detail),
            _at_most(
                "polygon_class",
                "polygon's class",
                job.polygon.accuracy_class,
                grade.polygon_class,
                "1",
                number,
            ),
            _at_most(
                "autocollimator_division", "autocollimator's division", division, finest, "arcsec", number
            ),
        ]
    else:
        assert standards.table is not None
        division, finest = standards.table.division, grade.table_division
        checks.append(_at_most("table_division", "table's division", division, finest, "arcsec", number))

    if points is not None:
        detail = f"The turn has {points} points; grade {number} asks for at least {grade.points}."
        checks.append(Check("points", points >= grade.points, detail))
        if grade.needs_permutation:
            prime = all(points % factor for factor in range(2, points))
            detail = (
                f"The {settings.method} method was used with {points} points; grade {number} asks for "
                "the permutation method on a polygon with a prime number of faces."
            )
            checks.append(Check("method", settings.method == "permutation" and prime, detail))
    return checks
