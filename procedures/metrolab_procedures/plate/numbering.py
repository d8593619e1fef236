"""Rows and columns for centres that came without them, from the geometry alone."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from metrolab.extend import InputError, Message
from metrolab_procedures.plate.job import PlateSettings
from metrolab_procedures.plate.rows import Centre

Places = NDArray[np.complex128]

_WITHIN = 0.25  # of the pitch
_NEAR_A_DIAGONAL_DEG = 5.0


def _first_step(places: Places, pitch: float, path: Path) -> complex:
    """One pitch along a grid direction, from each centre's nearest neighbour."""
    from scipy.spatial import cKDTree

    points = np.column_stack([places.real, places.imag])
    near = cKDTree(points).query(points, min(len(points), 5))[1][:, 1:]
    steps = places[near] - places[:, None]
    # A feature may be there more than once.
    apart = np.abs(steps) > 0.1 * min(pitch, np.abs(places - places[0]).max() / len(places))
    if not apart.any(axis=1).all():
        rounded = np.unique(np.round(places / (pitch / 10)), return_index=True)[1]
        if 4 <= len(rounded) < len(places):
            return _first_step(places[rounded], pitch, path)
        raise InputError(
            Message(
                "plate.no_grid",
                "{path}: these centres are of one feature, or of too few to make a grid.",
                path=path,
            )
        )
    steps = steps[np.arange(len(steps)), apart.argmax(axis=1)]
    counts = np.rint(np.abs(steps) / pitch)
    whole = (counts > 0) & (np.abs(np.abs(steps) / pitch - counts) < 0.1)
    if whole.mean() < 0.5:
        raise InputError(
            Message(
                "plate.wrong_pitch",
                "{path}: neighbouring centres are {distance:.4g} mm apart, but the job's pitch is "
                "{pitch:g} mm. Check the pitch and the unit.",
                path=path,
                distance=np.median(np.abs(steps)),
                pitch=pitch,
            )
        )
    # Four times the angle is the same for all four directions of a grid.
    fourfold = (steps[whole] / np.abs(steps[whole])) ** 4
    angle = np.angle(np.median(fourfold.real) + 1j * np.median(fourfold.imag)) / 4
    return complex(np.median(np.abs(steps[whole]) / counts[whole]) * np.exp(1j * angle))


def _in_pitches(places: Places, step: complex) -> tuple[Places, complex]:
    """Each place in pitches from a grid point. The grid is fitted outward, so a small error of angle never adds up."""
    middle = np.median(places.real) + 1j * np.median(places.imag)
    starts = places[np.argsort(np.abs(places - middle))[:9]]
    # From the start that most of its neighbours agree with, since one may be a stray.
    trial = (starts - starts[:, None]) / step
    anchor, reach = starts[np.median(np.abs(trial - np.round(trial)), axis=1).argmin()], 2.0
    while True:
        exact = (places - anchor) / step
        cells = np.round(exact)
        used = (np.abs(exact) < reach) & (np.abs(exact - cells) < _WITHIN)
        if len(np.unique(cells[used])) > 2:
            design = np.column_stack([np.ones(used.sum()), cells[used]])
            anchor, step = np.linalg.lstsq(design, places[used], rcond=None)[0]
        if reach > np.abs(exact).max():
            return (places - anchor) / step, step
        reach *= 2


def _blame_a_stray(centres: Sequence[Centre], cells: Places, size: tuple[int, ...]) -> None:
    distances = np.abs(cells - np.median(cells.real) - 1j * np.median(cells.imag))
    if distances.max() > math.hypot(*size):
        raise centres[int(distances.argmax())].error(
            Message("plate.far_outside", "this centre lies far outside the plate; take it out.")
        )


def _wrong_span(path: Path, found: tuple[int, ...], expected: tuple[int, ...]) -> InputError:
    """Refuses centres that span other numbers of rows and columns than the job has."""
    if found == expected[::-1]:
        advice = Message(
            "plate.advice_if_turned",
            "If the plate lay turned, say how with `orientation`, or give the file the columns "
            "`row` and `column`.",
        )
    else:
        advice = Message(
            "plate.advice_if_edge_absent",
            "A whole outer row or column may be absent, and then the geometry cannot tell which. "
            "Check the job, or give the file the columns `row` and `column`.",
        )
    return InputError(
        Message(
            "plate.wrong_span",
            "{path}: the centres span {rows} rows and {columns} columns, but the job has "
            "{job_rows} and {job_columns}. {advice}",
            path=path,
            rows=found[0],
            columns=found[1],
            job_rows=expected[0],
            job_columns=expected[1],
            advice=advice,
        )
    )


def numbered(centres: Sequence[Centre], settings: PlateSettings, path: Path) -> list[Centre]:
    if len(centres) < 4:
        raise InputError(
            Message(
                "plate.too_few_centres",
                "{path}: has only {count} centres, too few to make a grid.",
                path=path,
                count=len(centres),
            )
        )
    places = np.array([complex(centre.x or 0, centre.y or 0) for centre in centres])
    exact, step = _in_pitches(places, _first_step(places, settings.pitch, path))
    misses = np.abs(exact - np.round(exact))
    if misses.max() > _WITHIN:
        raise centres[int(misses.argmax())].error(
            Message(
                "plate.off_the_grid",
                "this centre lies {distance:.3g} mm from the nearest place of the grid. Take it out "
                "if it is no feature of the plate, or give the file the columns "
                "`row` and `column`.",
                distance=misses.max() * settings.pitch,
            )
        )

    orientation = settings.orientation
    lies, wanted = math.degrees(np.angle(step)), orientation.columns if orientation else 0.0
    turns = round((wanted - lies) / 90)
    if abs(lies + 90 * turns - wanted) > 45 - _NEAR_A_DIAGONAL_DEG:
        raise InputError(
            Message(
                "plate.lies_diagonally",
                "{path}: the plate lies at {angle:.1f}°, so its columns could grow in either of two "
                "directions. Say which, with `orientation: {one:.0f} deg` or `{other:.0f} deg` in "
                "the settings.",
                path=path,
                angle=lies % 90,
                one=lies % 90,
                other=lies % 90 - 90,
            )
        )
    cells = np.round(exact * 1j**-turns)
    rows, columns = -(orientation.handedness if orientation else 1) * cells.imag, cells.real
    found = round(np.ptp(rows)) + 1, round(np.ptp(columns)) + 1
    expected = tuple(
        lines[-1] - lines[0] + 1 for lines in (settings.measured_rows, settings.measured_columns)
    )
    first = settings.measured_rows[0], settings.measured_columns[0]
    if found == (settings.rows, settings.columns):
        first = 1, 1
    elif found != expected:
        _blame_a_stray(centres, cells, expected)
        raise _wrong_span(path, found, expected)
    rows, columns = (
        rows - rows.min() + first[0],
        columns - columns.min() + first[1],
    )
    return [
        centre.model_copy(update={"row": round(row), "column": round(column)})
        for centre, row, column in zip(centres, rows.tolist(), columns.tolist(), strict=True)
    ]
