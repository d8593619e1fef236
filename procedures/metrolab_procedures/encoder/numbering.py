"""Do the readings fit the polygon's certificate much better under another numbering of its faces?

An encoder's error curve is smooth, and a polygon's deviations are not. So the right numbering is
the one that leaves the least roughness once the lowest harmonics are taken out.
"""

from itertools import product

import numpy as np

from metrolab.analysis.angles import fourier_basis
from metrolab.analysis.evaluation import Check
from metrolab_procedures.encoder.turn import Turn

_FEWEST_POINTS = 8
_FALSE_ALARMS = 0.01


def check_numbering(turn: Turn, resolution: float) -> Check:
    assert turn.reference.deviations is not None
    certified, n = np.array(turn.reference.deviations), len(turn.points)
    if n < _FEWEST_POINTS:
        return Check("face_numbering", None, f"The face numbering cannot be checked with only {n} points.")
    faces = np.array([(point.face or 0) - 1 for point in turn.points])
    tilts = np.array([point.autocollimator for point in turn.points])
    order = turn.sense.reference
    steps = order * (faces - faces[0])
    uncorrected = np.array(turn.errors) + order * certified[faces]
    basis = fourier_basis([turn.angle_deg(point) for point in turn.points], 2 if n >= 12 else 1)
    rough_part = np.eye(n) - basis @ np.linalg.pinv(basis)
    dof = n - basis.shape[1]

    def roughness(first: int, direction: int, flipped: bool) -> float:
        errors = (
            uncorrected
            + 2 * flipped * tilts
            - direction * certified[(first + direction * steps) % len(certified)]
        )
        return float(np.linalg.norm(rough_part @ errors) / np.sqrt(dof))

    mountings = list(product(range(len(certified)), (order, -order), (False, True)))
    first, direction, flipped = min(mountings, key=lambda mounting: roughness(*mounting))
    stated, best = roughness(faces[0], order, False), roughness(first, direction, flipped)
    # By chance alone, a wrong numbering beats the right one by a ratio r less often than r^(dof − 1).
    much_better = min(0.6, (_FALSE_ALARMS / len(mountings)) ** (1 / (dof - 1)))
    if best >= much_better * stated or stated <= resolution / 2:
        return Check("face_numbering", True, "No other numbering of the faces fits the readings much better.")
    changes = [f"the turn started on face {first + 1}"]
    if direction != order:
        changes.append("the faces are numbered the other way round")
    if flipped:
        changes.append("the autocollimator's readings have the opposite sign")
    return Check(
        "face_numbering",
        False,
        f"The readings fit the polygon's certificate much better if {' and '.join(changes)} "
        f"(scatter {best:.2f}″ instead of {stated:.2f}″).",
    )
