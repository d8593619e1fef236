"""Slips that show in a plate's readings: nominal values taken for measured ones, and copied repeats."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from metrolab.extend import Message, Slip
from metrolab.extend.slips import is_too_steady, last_digit, no_scatter, too_good
from metrolab_procedures.plate.frame import Positions
from metrolab_procedures.plate.job import PlateSettings
from metrolab_procedures.plate.rows import Centre, Repeat

# In µm: the least that a machine's centres scatter, and that a plate's features lie off their places.
_LEAST_SCATTER, _LEAST_ERROR = 0.03, 0.05
_FINEST = 1e-4


def _digit_um(rows: Sequence[Centre | Repeat]) -> float:
    return last_digit(
        [1000 * value for row in rows for value in (row.x, row.y) if value is not None], _FINEST
    )


def nominal_grid(
    centres: Sequence[Centre], positions: Positions, settings: PlateSettings, repeatability_um: float
) -> Slip | None:
    """Finds nominal values given as measured ones. `positions` must not be corrected for temperature."""
    errors = 1000 * (positions.actual - positions.nominal)
    digit, rms = _digit_um(centres), float(errors.std(axis=0).mean())
    # A nominal grid that was turned into the machine's coordinates differs only by its rounding.
    is_only_rounded = (
        rms < 0.45 * digit and len(errors) >= 9 and rms < max(_LEAST_SCATTER / 3, repeatability_um / 3)
    )
    if np.abs(errors).max() < _FINEST or is_only_rounded:
        detail = Message(
            "plate.nominal_grid",
            "The centres equal the nominal grid, which no real measurement does. "
            "The nominal values may have been read in place of the measured ones.",
        )
        return too_good("nominal_grid", detail)
    found = [centre for centre in centres if centre.x is not None and centre.y is not None]
    for name, values in (
        ("X", [centre.x or 0 for centre in found]),
        ("Y", [centre.y or 0 for centre in found]),
    ):
        offsets = [1000 * ((value - values[0] + settings.pitch / 2) % settings.pitch) for value in values]
        if is_too_steady(offsets[1:], [median(offsets)] * (len(offsets) - 1), digit, _LEAST_ERROR):
            detail = Message(
                "plate.nominal_axis",
                "The centres equal the nominal grid in {axis}, which no real measurement does. "
                "The nominal values may have been read in place of the measured ones.",
                axis=name,
            )
            return too_good("nominal_grid", detail)
    return None


def copied_repeats(repeats: Sequence[Repeat], centres: Sequence[Centre]) -> Slip | None:
    """Round numbers do not show their digits, so those of the file count, or else those of the centres."""
    step = repeats[0].last_digit or _digit_um([*repeats, *centres])
    return no_scatter([(1000 * each.x, 1000 * each.y) for each in repeats], step, _LEAST_SCATTER)
