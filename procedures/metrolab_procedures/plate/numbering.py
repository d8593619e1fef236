"""Rows and columns for centres that came without them, from the geometry alone."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from metrolab.errors import InputError
from metrolab_procedures.plate.job import PlateSettings
from metrolab_procedures.plate.rows import Centre

Places = NDArray[np.complex128]

_WITHIN = 0.25  # of the pitch
_NEAR_A_DIAGONAL_DEG = 5.0
_BY_HAND = "or give the file the columns `row` and `column`"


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
        raise InputError(f"{path}: these centres are of one feature, or of too few to make a grid.")
    steps = steps[np.arange(len(steps)), apart.argmax(axis=1)]
    counts = np.rint(np.abs(steps) / pitch)
    whole = (counts > 0) & (np.abs(np.abs(steps) / pitch - counts) < 0.1)
    if whole.mean() < 0.5:
        raise InputError(
            f"{path}: neighbouring centres are {np.median(np.abs(steps)):.4g} mm apart, but the job's pitch is "
            f"{pitch:g} mm. Check the pitch and the unit."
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
        raise centres[int(distances.argmax())].error("this centre lies far outside the plate; take it out.")


def numbered(centres: Sequence[Centre], settings: PlateSettings, path: Path) -> list[Centre]:
    if len(centres) < 4:
        raise InputError(f"{path}: has only {len(centres)} centres, too few to make a grid.")
    places = np.array([complex(centre.x or 0, centre.y or 0) for centre in centres])
    exact, step = _in_pitches(places, _first_step(places, settings.pitch, path))
    misses = np.abs(exact - np.round(exact))
    if misses.max() > _WITHIN:
        raise centres[int(misses.argmax())].error(
            f"this centre lies {misses.max() * settings.pitch:.3g} mm from the nearest place of the grid. "
            f"Take it out if it is no feature of the plate, {_BY_HAND}."
        )

    orientation = settings.orientation
    lies, wanted = math.degrees(np.angle(step)), orientation.columns if orientation else 0.0
    turns = round((wanted - lies) / 90)
    if abs(lies + 90 * turns - wanted) > 45 - _NEAR_A_DIAGONAL_DEG:
        raise InputError(
            f"{path}: the plate lies at {lies % 90:.1f}°, so its columns could grow in either of two directions. "
            f"Say which, with `orientation: {lies % 90:.0f} deg` or `{lies % 90 - 90:.0f} deg` in the settings."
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
        advice = (
            "If the plate lay turned, say how with `orientation`"
            if found == expected[::-1]
            else "A whole outer row or column may be absent, and then the geometry cannot tell which. Check the job"
        )
        raise InputError(
            f"{path}: the centres span {found[0]} rows and {found[1]} columns, but the job has "
            f"{expected[0]} and {expected[1]}. {advice}, {_BY_HAND}."
        )
    rows, columns = (
        rows - rows.min() + first[0],
        columns - columns.min() + first[1],
    )
    return [
        centre.model_copy(update={"row": round(row), "column": round(column)})
        for centre, row, column in zip(centres, rows.tolist(), columns.tolist(), strict=True)
    ]
