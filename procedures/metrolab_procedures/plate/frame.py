"""From the machine's coordinates to the plate's own frame, and the error of each feature in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metrolab.extend import Message
from metrolab.extend.geometry import Array, fit_line
from metrolab.extend.quantities import brief
from metrolab_procedures.plate import format_1
from metrolab_procedures.plate.job import Cell, PlateSettings, cell_name
from metrolab_procedures.plate.rows import Centre, Repeat

# Beyond this share of the pitch, a centre is another feature's.
_GROSS = 0.45


@dataclass(frozen=True)
class Positions:
    """The features that were measured, in reading order. Lengths in mm."""

    cells: list[Cell]
    nominal: Array
    actual: Array
    passes: int
    # The others, each with the reason.
    missing: dict[Cell, str]
    # Those of the others that the machine looked for, and that may not be there at all.
    not_found: set[Cell]
    # Whether Y is a quarter turn from X the way that the machine's is.
    right_handed: bool
    # Of X on the machine.
    angle_deg: float
    # How far the features that were measured again at the end had moved, in µm.
    closure: float | None

    def along(self, axis: int) -> Array:
        """The centres of the origin's row (axis 0) or column (axis 1)."""
        return self.actual[self.nominal[:, 1 - axis] == 0]

    @property
    def squareness_arcsec(self) -> float | None:
        if len(column := self.along(1)) < 2:
            return None
        x, y = fit_line(column[::-1]).direction
        return -3600 * math.degrees(math.atan2(x, y))


def _by_feature(centres: Sequence[Centre], settings: PlateSettings) -> dict[Cell, list[Centre]]:
    readings: dict[Cell, list[Centre]] = {cell: [] for cell in settings.cells}
    for centre in centres:
        if not (1 <= centre.cell[0] <= settings.rows and 1 <= centre.cell[1] <= settings.columns):
            raise centre.error(
                Message(
                    "plate.not_on_plate", "{cell} is not on the job's plate.", cell=cell_name(centre.cell)
                )
            )
        if not centre.closing and centre.cell in readings:
            readings[centre.cell].append(centre)
    return readings


def _without_a_centre(readings: dict[Cell, list[Centre]]) -> tuple[dict[Cell, str], set[Cell]]:
    """Gives the reason for each feature that has no centre, and those of them that were not found."""
    reasons, not_found = dict[Cell, str](), set[Cell]()
    for cell, centres in readings.items():
        faulty = next((centre for centre in centres if centre.fault), None)
        if not centres:
            reasons[cell] = Message("plate.not_in_readings", "not in the readings")
        elif faulty is not None and faulty.fault:
            reasons[cell] = format_1.translatable(faulty.fault)
            if faulty.may_be_absent:
                not_found.add(cell)
    return reasons, not_found


def _passes(sound: dict[Cell, list[Centre]], settings: PlateSettings) -> int:
    counts = [len(readings) for readings in sound.values()]
    passes = settings.passes or max(sorted(set(counts)), key=counts.count)
    for cell, readings in sound.items():
        if len(readings) != passes:
            raise readings[-1].error(
                Message(
                    "plate.unequal_passes",
                    "{cell} is there {count} times; each feature should be {passes}.",
                    cell=cell_name(cell),
                    count=len(readings),
                    passes=passes,
                )
            )
    if passes > 1 and all(len({(r.x, r.y) for r in readings}) == 1 for readings in sound.values()):
        raise readings[-1].error(
            Message("plate.copied_pass", "every centre is there again with the same digits; keep one copy.")
        )
    return passes


def _closure(centres: Sequence[Centre], means: dict[Cell, Array], settings: PlateSettings) -> float | None:
    shifts = []
    for centre in (centre for centre in centres if centre.closing and centre.cell in means):
        if centre.x is None or centre.y is None:
            raise centre.error(
                Message(
                    "plate.not_found_again",
                    "{cell} was not found again at the end; the plate may have moved.",
                    cell=cell_name(centre.cell),
                )
            )
        shifts.append(1000 * math.dist((centre.x, centre.y), means[centre.cell]))
        if shifts[-1] > settings.largest_closure:
            raise centre.error(
                Message(
                    "plate.moved",
                    "{cell} had moved by {shift:.1f} µm at the end; {allowed} is allowed. Is the plate "
                    "held fast?",
                    cell=cell_name(centre.cell),
                    shift=shifts[-1],
                    allowed=brief(settings.largest_closure, "um"),
                )
            )
    return max(shifts, default=None)


def _require_their_places(sound: dict[Cell, list[Centre]], nominal: Array, settings: PlateSettings) -> None:
    """Refuses a centre that is far from its place.

    It is judged against the whole plate, so that a slip in the origin's row is not blamed on another row.
    """
    readings = [centre for found in sound.values() for centre in found]
    points = np.array([(centre.x, centre.y) for centre in readings])
    design = np.column_stack(
        [np.repeat(nominal, len(readings) // len(nominal), axis=0), np.ones(len(points))]
    )
    # The second fit leaves out the worst centre, which has pulled the first toward itself.
    kept = np.ones(len(points), bool)
    for _ in range(2):
        terms = np.linalg.lstsq(design[kept], points[kept], rcond=None)[0]
        misses = np.linalg.norm(points - design @ terms, axis=1)
        kept = (misses < misses.max()) | (len(nominal) < 6) | (misses < 0.1 * settings.pitch)
    if misses.max() > _GROSS * settings.pitch:
        worst = readings[misses.argmax()]
        raise worst.error(
            Message(
                "plate.far_from_place",
                "{cell} lies {distance:.3g} mm from its place. Check its numbers, row and column.",
                cell=cell_name(worst.cell),
                distance=misses.max(),
            )
        )
    pitches = settings.pitch * np.linalg.svd(terms[:2], compute_uv=False)
    if np.abs(pitches / settings.pitch - 1).max() > 0.05:
        raise readings[0].error(
            Message(
                "plate.wrong_pitches",
                "the centres are {first:.4g} mm and {second:.4g} mm apart, but the job's pitch is "
                "{pitch:g} mm. Check the pitch and the unit.",
                first=pitches[0],
                second=pitches[1],
                pitch=settings.pitch,
            )
        )


def positions_of(centres: Sequence[Centre], settings: PlateSettings, growth: float = 0.0) -> Positions:
    """Puts the centres into the plate's frame. `growth` is the share by which the plate was longer than at 20 °C."""
    readings, origin = _by_feature(centres, settings), settings.origin_cell
    missing, not_found = _without_a_centre(readings)
    sound = {cell: found for cell, found in readings.items() if cell not in missing}
    if origin in missing:
        raise centres[0].error(
            Message(
                "plate.origin_has_no_centre",
                "the origin, {cell}, has no centre ({reason}). Name another origin.",
                cell=cell_name(origin),
                reason=missing[origin],
            )
        )
    nominal = np.array([settings.nominal_mm(cell) for cell in sound])
    in_row = nominal[:, 1] == 0
    if in_row.sum() < 2 or in_row.all():
        raise centres[0].error(
            Message(
                "plate.too_few_for_frame",
                "the frame needs two features of the origin's row, and one of another row.",
            )
        )
    passes = _passes(sound, settings)
    _require_their_places(sound, nominal, settings)

    machine = np.array([[(centre.x, centre.y) for centre in found] for found in sound.values()]).mean(axis=1)
    means = dict(zip(sound, machine, strict=True))
    x_axis = fit_line(machine[in_row]).direction
    actual = (machine - means[origin]) @ np.array([x_axis, [-x_axis[1], x_axis[0]]]).T / (1 + growth)
    angle = math.degrees(math.atan2(x_axis[1], x_axis[0]))
    if not (right_handed := bool(actual[:, 1] @ nominal[:, 1] > 0)):
        actual[:, 1] *= -1
    return Positions(
        list(sound),
        nominal,
        actual + 0.0,
        passes,
        missing,
        not_found,
        right_handed,
        angle,
        _closure(centres, means, settings),
    )


def scatter_um(repeats: Sequence[Repeat], settings: PlateSettings) -> tuple[float, float]:
    """The sample standard deviations of X and Y."""
    if len(repeats) < 2:
        raise repeats[0].error(Message("plate.one_repeat", "one reading shows no repeatability."))
    points = np.array([(repeat.x, repeat.y) for repeat in repeats])
    points -= np.median(points, axis=0)
    if (misses := np.linalg.norm(points, axis=1)).max() > _GROSS * settings.pitch:
        raise repeats[misses.argmax()].error(
            Message(
                "plate.stray_repeat",
                "lies {distance:.3g} mm from the other repeats, so is of another feature.",
                distance=misses.max(),
            )
        )
    x, y = 1000 * points.std(axis=0, ddof=1)
    # Even an interferometer scatters more; a thousandth of the truth would pass any limit.
    if 1e-7 < max(x, y) < 0.0005:
        raise repeats[0].error(
            Message(
                "plate.repeats_too_steady",
                "the repeats scatter by only {scatter:.1g} nm. Check their unit.",
                scatter=1000 * max(x, y),
            )
        )
    return float(x), float(y)
