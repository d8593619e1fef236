"""Separates the encoder's errors from the polygon's, when every position has met every face."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metrolab.extend import Input, Message
from metrolab_procedures.encoder.rows import SeriesPoint
from metrolab_procedures.encoder.turn import Reference, Turn


@dataclass(frozen=True)
class Separation:
    """The solution of  reading = e[position] + β[face] + z[series],  with e[1] = β[1] = 0, in arcsec."""

    series: list[Turn]
    errors: list[float]
    deviations: list[float]
    # Each series' z, against its own first reading.
    zeros: list[float]
    residual: float

    @property
    def dof(self) -> int:
        return (len(self.errors) - 1) * (len(self.errors) - 2)

    def scatter(self, source: str, readings: float) -> Input:
        """The residual as a budget line, for a value with the variance of so many readings."""
        return Input(source, self.residual * math.sqrt(readings), self.dof)


def _series(rows: Sequence[SeriesPoint], reference: Reference) -> list[Turn]:
    numbers = list(dict.fromkeys(row.series for row in rows))
    series = [Turn([row for row in rows if row.series == number], reference) for number in numbers]
    for number, turn in zip(numbers, series, strict=True):
        if len(turn.points) != reference.faces or turn.sense != series[0].sense:
            raise turn.datum.error(
                Message(
                    "encoder.series_incomplete",
                    "series {number} must go once round all {faces} faces, as the others.",
                    number=number,
                    faces=reference.faces,
                )
            )
    if len(series) != reference.faces:
        raise rows[-1].error(
            Message(
                "encoder.wrong_series_count",
                "{faces} faces need as many series, but there are {count}.",
                faces=reference.faces,
                count=len(series),
            )
        )
    return series


def separate(rows: Sequence[SeriesPoint], reference: Reference) -> Separation:
    """Least squares. The design is a Latin square, so the solution is made of plain means."""
    series = _series(rows, reference)
    n = len(series)
    readings, faces = np.empty((n, n)), np.empty((n, n), dtype=int)
    for index, turn in enumerate(series):
        positions = series[0].same_points(turn.points, Message("encoder.every_series", "every series"))
        readings[index, positions] = turn.errors
        faces[index, positions] = [(point.face or 0) - 1 for point in turn.points]
        if faces[index, 0] in faces[:index, 0]:
            raise turn.datum.error(
                Message(
                    "encoder.series_repeats_face",
                    "this series starts on the same face as an earlier one; move the polygon on.",
                )
            )

    mean = readings.mean()
    by_position = readings.mean(axis=0) - mean
    by_face = np.bincount(faces.ravel(), readings.ravel()) / n - mean
    by_series = readings.mean(axis=1)
    residuals = readings - by_position - by_face[faces] - by_series[:, None]
    return Separation(
        series,
        errors=(by_position - by_position[0]).tolist(),
        deviations=(series[0].sense.reference * (by_face - by_face[0]) + 0.0).tolist(),
        zeros=(by_series + by_position[0] + by_face[0]).tolist(),
        residual=math.sqrt(float((residuals**2).sum()) / ((n - 1) * (n - 2))),
    )
