"""The centre of a dot, a checker square or a checker corner, from points on its edges."""

import math
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from metrolab.analysis.fits import Array, algebraic_ball
from metrolab.analysis.robust import Mask, robust_fit
from metrolab.errors import NotMeasurable
from metrolab.messages import Message, combined

FeatureKind = Literal["dot", "square", "corner"]
"""What a plate's features are: dots, checker squares with all four edges, or corners where four squares meet."""

LEAST_POINTS = 12
# Of the points about the fitted shape, as a share of its size.
_ROUGHEST = 0.02


class FeatureNotFound(NotMeasurable):
    """The feature may not be there at all. One that is there, but damaged, raises a plain `NotMeasurable`."""

    def __init__(self, reason: str, finding: str | None = None) -> None:
        super().__init__(reason)
        # What was seen, for a live view in which no feature need be there yet.
        self.finding = finding or reason

    @classmethod
    def missing(cls, finding: str) -> Self:
        """Makes the error that calls the feature missing, and says what was seen instead."""
        verdict = Message("outlines.missing", "missing")
        return cls(combined("{verdict}: {problem}", verdict=verdict, problem=finding), finding)


def feature_name(kind: FeatureKind) -> Message:
    """Gives the word for a `kind` of feature as a message, to stand within a sentence."""
    return {
        "dot": Message("outlines.dot", "dot"),
        "square": Message("outlines.square", "square"),
        "corner": Message("outlines.corner", "corner"),
    }[kind]


@dataclass(frozen=True)
class Outline:
    centre: Array
    # A dot's diameter, or a square's side. For a corner, nearly zero.
    size: float
    angle_deg: float
    kept: Mask
    rms: float


def _units(angles: Array) -> Array:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def nominal_outline(
    kind: FeatureKind, size: float, angle_deg: float, count: int, span: float = 0.7
) -> tuple[Array, Array]:
    """Gives the points at which to probe the edges of a feature, counted from its centre, and the normal at each.

    `size` is a dot's diameter, a square's side, or the pitch for a corner. The feature of this `kind` is turned by
    `angle_deg`. `count` is the number of points, which is rounded up to a multiple of four for straight edges. `span`
    is the share of a square's side that is probed.

    A corner's normals go round like a pinwheel, so that a probe's radius, or etching, cancels.
    """
    if kind == "dot":
        normals = _units(math.radians(angle_deg) + np.arange(count) * math.tau / count)
        return normals * size / 2, normals
    each = -(-count // 4)
    turns = np.repeat(math.radians(angle_deg) + np.arange(4) * math.pi / 2, each)
    normals, along = _units(turns), _units(turns + math.pi / 2)
    places = np.linspace(-span / 2, span / 2, each) if kind == "square" else np.linspace(0.05, 0.25, each)
    return size * (np.tile(places, 4)[:, None] * along + normals * (kind == "square") / 2), normals


def _fit_dot(points: Array, floor: float, flanks: int) -> Outline:
    seen = np.isfinite(points[:, 0] + points[:, 1])
    middle = points[seen].mean(axis=0)
    centre, radius = algebraic_ball(points[seen] - middle)
    centre = centre + middle
    for _ in range(4):
        distances = np.linalg.norm(points - centre, axis=1)
        basis = np.nan_to_num(np.column_stack([(points - centre) / distances[:, None], 1.0 * seen]))
        fit = robust_fit((distances - radius)[None], basis, floor, flanks=flanks)
        centre, radius = centre + fit.terms[0, :2], radius + float(fit.terms[0, 2])
    return Outline(centre, 2 * radius, 0.0, fit.kept[0], float(fit.scatter[0]))


def _fit_straight(kind: FeatureKind, points: Array, angle_deg: float, floor: float, flanks: int) -> Outline:
    """Four edges. The centre is midway between both opposite pairs."""
    seen, side = np.isfinite(points[:, 0] + points[:, 1]), np.repeat(np.arange(4), len(points) // 4)
    pairs = np.eye(2)[side % 2]
    # A square may taper. A corner's opposite arms are one line.
    lines = np.eye(4)[side] if kind == "square" else pairs
    centre, reach, turn = (
        points[seen].mean(axis=0),
        np.zeros(2),
        np.full(lines.shape[1], math.radians(angle_deg)),
    )
    for _ in range(4):
        angles = lines @ turn + side * math.pi / 2
        normals = _units(angles)
        along = np.sum((points - centre) * _units(angles + math.pi / 2), axis=1)
        off = np.sum((points - centre) * normals, axis=1) - pairs @ reach
        basis = np.nan_to_num(np.column_stack([normals, pairs, -along[:, None] * lines])) * seen[:, None]
        fit = robust_fit(off[None], basis, floor, flanks=flanks)
        centre, reach, turn = centre + fit.terms[0, :2], reach + fit.terms[0, 2:4], turn + fit.terms[0, 4:]
    if fit.kept.reshape(4, -1).mean(axis=1).min() < 0.5:
        raise NotMeasurable(Message("outlines.edge_spoiled", "damaged: over half of one edge is spoiled"))
    return Outline(centre, float(reach.sum()), math.degrees(turn.mean()), fit.kept[0], float(fit.scatter[0]))


def fit_outline(kind: FeatureKind, points: Array, angle_deg: float, floor: float, flanks: int = 0) -> Outline:
    """Fits a feature of this `kind` to `points` on its edges by least squares, and leaves out those on defects.

    The points must be in the order of `nominal_outline`, with NaN where no edge was found. `angle_deg` is roughly how
    the feature is turned. `floor` is the least scatter that is believed, so that a fine machine does not reject a fair
    edge. So many points as `flanks` are left out too on either side of a defect.

    The result has the `centre`, the `size` and the `rms` of the points that were `kept`. It raises NotMeasurable if the
    feature is missing or damaged.
    """
    seen = np.isfinite(points[:, 0] + points[:, 1])
    if not seen.any():
        raise FeatureNotFound.missing(Message("outlines.no_edge", "no edge was found"))
    if seen.sum() < LEAST_POINTS:
        raise NotMeasurable(
            Message(
                "outlines.few_points_found",
                "damaged: only {found} of {total} edge points were found",
                found=seen.sum(),
                total=len(seen),
            )
        )
    found = (
        _fit_dot(points, floor, flanks)
        if kind == "dot"
        else _fit_straight(kind, points, angle_deg, floor, flanks)
    )
    if found.kept.sum() < max(LEAST_POINTS, 0.55 * len(points)):
        raise NotMeasurable(
            Message(
                "outlines.few_points_sound",
                "damaged: only {sound} of {total} edge points are sound",
                sound=found.kept.sum(),
                total=len(seen),
            )
        )
    if found.rms > _ROUGHEST * np.ptp(points[seen], axis=0).max():
        raise NotMeasurable(
            Message(
                "outlines.wrong_shape",
                "damaged: its edges do not make a {feature}",
                feature=feature_name(kind),
            )
        )
    return found
