"""A part from a table, with the faces and the angles as labs write them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Annotated, cast

from pydantic import create_model

from metrolab.extend import InputError, Message, Row
from metrolab.extend.fields import Degrees
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.quantities import brief, dms
from metrolab.extend.slips import may_be_packed
from metrolab.extend.tables import Layout, Rows, origin_of, read_table, row_from
from metrolab_procedures.encoder.headings import POLYGON_ANGLE
from metrolab_procedures.encoder.job import FACE_ORDERS, EncoderJob
from metrolab_procedures.encoder.rows import ARCSEC_PER_DEG, Point, SeriesPoint, SubdivisionPoint, ZeroReturn
from metrolab_procedures.shared import rows_of

# The sheet may give the polygon's angles to fewer digits than its certificate does.
_ROUNDING_ARCSEC = 0.51


class _Line(Point):
    """A point as a file has it, where the polygon's angle may stand in place of its face."""

    polygon_angle: Annotated[Degrees | None, POLYGON_ANGLE] = None


@cache
def _with_polygon_angle(row_type: type[Point]) -> type[_Line]:
    return cast(type[_Line], create_model("Line", __base__=(_Line, row_type)))  # no message


def _face_at(angle_deg: float, faces: int) -> int:
    return round(angle_deg * faces / 360) % faces + 1


def _require_certified_angles(job: EncoderJob, lines: Sequence[_Line], angles: Sequence[float]) -> None:
    """Angles that are not the nominal ones were copied from a certificate, which must be the job's."""
    faces, certified = job.polygon.faces, job.polygon.certified_arcsec()
    offsets = [ARCSEC_PER_DEG * math.remainder(angle, 360 / faces) for angle in angles]
    if certified is None or all(abs(off) <= _ROUNDING_ARCSEC for off in offsets):
        return
    for line, angle, off in zip(lines, angles, offsets, strict=True):
        face = _face_at(angle, faces)
        if abs(off - (certified[face - 1] - certified[0])) > _ROUNDING_ARCSEC:
            raise line.error(
                Message(
                    "encoder.angle_not_as_certified",
                    "the polygon's angle {angle} is {off:.1f}″ from nominal, but the job's polygon has "
                    "{certified:.1f}″ for face {face}. One of them is wrong.",
                    angle=dms(angle, 1),
                    off=off,
                    certified=certified[face - 1] - certified[0],
                    face=face,
                )
            )


def _faces(job: EncoderJob, lines: Rows[_Line], row_type: type[Point], path: Path) -> list[int]:
    settings, faces = job.settings, job.polygon.faces
    angles = [line.polygon_angle for line in lines if line.polygon_angle is not None]
    has_angles = len(angles) == len(lines)
    if named := [line.face for line in lines if line.face is not None]:
        if empty := [line for line in lines if line.face is None]:
            raise InputError(
                Message(
                    "encoder.face_cell_empty",
                    "{place}, column 'face': the cell is empty.",
                    place=origin_of(empty[0]),
                )
            )
        # Counted from another first face, the angles cannot be compared with the certificate's.
        if has_angles and named == [_face_at(angle, faces) for angle in angles]:
            _require_certified_angles(job, lines, angles)
        return named
    way = -1 if settings.face_order == "falling" else 1
    if has_angles and (settings.first_face, way) == (1, 1):
        _require_certified_angles(job, lines, angles)
        return [_face_at(angle, faces) for angle in angles]
    if row_type is SeriesPoint or (row_type is SubdivisionPoint and not has_angles):
        raise InputError(
            Message(
                "encoder.no_face_column",
                "{path}: no column named 'face'. This part needs the face of each reading.",
                path=path,
            )
        )
    if has_angles:
        turned = angles
    else:
        counts_up = len(lines) < 3 or next(
            (step > 0 for line in lines if abs(step := wrap_deg(line.encoder - lines[0].encoder)) > 0.5), True
        )
        turned = [(line.encoder - lines[0].encoder) * (1 if counts_up else -1) for line in lines]
    lines.warnings.append(
        Message(
            "encoder.faces_assumed",
            "{file} has no column 'face', so the faces were taken as {order} from face {face}. "
            "If they were not, set `first_face` and `face_order`.",
            file=path.name,
            order=FACE_ORDERS[settings.face_order],
            face=settings.first_face,
        )
    )
    return [_face_at(way * angle + 360 * (settings.first_face - 1) / faces, faces) for angle in turned]


def _require_digits(job: EncoderJob, rows: Rows[Row], path: Path) -> None:
    """A spreadsheet saves what it displays, and rounded readings would make the errors vanish."""
    step = ARCSEC_PER_DEG * rows.last_digits.get("encoder", 0)
    if job.settings.uses_polygon:
        # The encoder may have been set to round values, with the error read on the autocollimator.
        pitch = 360 / job.polygon.faces if job.standards.polygon else 360
        shown = [
            row.encoder for row in rows if isinstance(row, Point | ZeroReturn) and row.encoder is not None
        ]
        rounded = step and any(abs(math.remainder(each - shown[0], pitch)) > 1e-9 for each in shown)
    else:
        step = min(step, ARCSEC_PER_DEG * rows.last_digits.get("table", 0))
        rounded = 0 < step < 360
    if rounded and step > 2 * job.settings.resolution:
        raise InputError(
            Message(
                "encoder.readings_rounded",
                "{path}: the readings are rounded to {step}, but the encoder's resolution is "
                "{resolution}. Save them with all their decimals.",
                path=path,
                step=brief(step, "arcsec"),
                resolution=brief(job.settings.resolution, "arcsec"),
            )
        )


def _require_decimal_degrees(job: EncoderJob, rows: Rows[Row], path: Path) -> None:
    """Calculators and theodolites write 30°00′03″ as 30.0003, and people head that with "deg"."""
    if rows.units.get("encoder") not in ("deg", "°", "度", "degree", "degrees") or not isinstance(
        rows[0], Point
    ):
        return
    settings, points = job.settings, rows_of(Point, rows)
    tables = None if settings.uses_polygon else [point.table or 0.0 for point in points]
    pitch = 360 / job.polygon.faces if settings.uses_polygon else None
    nominal = [(pitch or 0) * ((point.face or 1) - 1) for point in points]
    if may_be_packed([point.encoder for point in points], tables, nominal, settings.resolution):
        raise InputError(
            Message(
                "encoder.maybe_packed",
                "{path}: the column 'encoder' is ambiguous. It is headed as degrees, but its numbers "
                "fit better as packed DD.MMSS, where 30.0003 is 30°00′03″. Head it (dms) if it is "
                "packed, or (decimal deg) if it is not.",
                path=path,
            )
        )


def read_part(job: EncoderJob, row_type: type[Row], path: Path, layout: Layout) -> Rows[Row]:
    uses_polygon = job.settings.uses_polygon
    # A row type's own fields decide: a zero return has no face.
    layout = replace(
        layout,
        filled=("autocollimator",) if uses_polygon else ("table",),
        samples=issubclass(row_type, Point),
        passes=not issubclass(row_type, Point),
        main=None if issubclass(row_type, Point) else "autocollimator" if uses_polygon else "table",
        in_pieces=row_type is SubdivisionPoint,
        most_rows=200_000,
    )
    if uses_polygon and issubclass(row_type, Point):
        lines = read_table(path, _with_polygon_angle(row_type), layout)
        points = [
            row_from(row_type, line.model_dump(exclude={"polygon_angle"}) | {"face": face}, origin_of(line))
            for line, face in zip(lines, _faces(job, lines, row_type, path), strict=True)
        ]
        # The list itself is kept, since it holds what else the file showed.
        rows = cast(Rows[Row], lines)
        rows[:] = points
    else:
        rows = read_table(path, row_type, layout)
    _require_decimal_degrees(job, rows, path)
    _require_digits(job, rows, path)
    return rows
