"""How well the encoder comes back to a point: repeatability, reversal error and zero error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metrolab.extend import Message
from metrolab_procedures.encoder.rows import DirectionPoint, TurnPoint, ZeroReturn
from metrolab_procedures.encoder.turn import Reference, Sense, Turn, in_arcsec


@dataclass(frozen=True)
class Repeatability:
    turn: Turn
    # The change of error from each point to the next, in each turn: f and f′.
    first: list[float]
    second: list[float]

    @property
    def value(self) -> float:
        squares = sum((f - g) ** 2 for f, g in zip(self.first, self.second, strict=True))
        return 3 * math.sqrt(squares / (2 * len(self.first)))

    @property
    def dof(self) -> float:
        # Fewer than n, because neighbouring differences share a reading.
        return 2 * len(self.first) / 3


def repeatability_of(rows: Sequence[TurnPoint], reference: Reference) -> Repeatability:
    numbers = list(dict.fromkeys(row.turn for row in rows))
    if len(numbers) != 2:
        raise rows[-1].error(
            Message(
                "encoder.needs_two_turns",
                "repeatability takes two turns, but the `turn` column names {count}.",
                count=len(numbers),
            )
        )
    first, second = (Turn([row for row in rows if row.turn == number], reference) for number in numbers)
    if first.same_points(second.points, Message("encoder.the_two_turns", "the two turns")) != list(
        range(len(first.points))
    ):
        raise second.datum.error(
            Message("encoder.turns_differ", "the two turns must start at the same point and go the same way.")
        )
    again = [reference.error(row, first.datum, first.sense) for row in second.points]
    f, g = (np.round(np.roll(errors, -1) - errors, 7).tolist() for errors in (first.errors, again))
    return Repeatability(first, f, g)


@dataclass(frozen=True)
class Reversal:
    turn: Turn
    # Forward minus reverse, at each point.
    differences: list[float]

    @property
    def value(self) -> float:
        return max(map(abs, self.differences))


def reversal_of(rows: Sequence[DirectionPoint], reference: Reference) -> Reversal:
    forward, reverse = ([row for row in rows if row.direction == way] for way in ("forward", "reverse"))
    if not (forward and reverse):
        raise rows[-1].error(
            Message(
                "encoder.needs_both_directions", "reversal takes one turn 'forward' and one in 'reverse'."
            )
        )
    turn = Turn(forward, reference)
    if len(reverse) > 2 and turn.index_of(reverse[1]) == 1:
        reverse.reverse()  # listed beside the forward turn, and not in the order taken
    if len(reverse) > 1 and turn.index_of(reverse[0]) == turn.index_of(reverse[-1]) == 0:
        reverse = reverse[1:]  # where it turned round, so not yet approached in reverse
    differences = [0.0] * len(turn.points)
    for row, index in zip(
        reverse,
        turn.same_points(reverse, Message("encoder.the_two_directions", "the two directions")),
        strict=True,
    ):
        differences[index] = round(turn.errors[index] - reference.error(row, turn.datum, turn.sense), 7) + 0.0
    return Reversal(turn, differences)


def zero_positions(rows: Sequence[ZeroReturn], by_table: bool, sense: Sense) -> list[float]:
    """Where the reference stood at the encoder's zero, in arcsec from the first return."""
    if len(rows) < 2:
        raise rows[0].error(
            Message("encoder.needs_more_returns", "the zero error needs more than one return.")
        )
    positions = []
    for row in rows:
        if (row.encoder is None) != (rows[0].encoder is None):
            raise row.error(
                Message(
                    "encoder.encoder_in_some_returns",
                    "give the encoder's reading for every return, or for none.",
                )
            )
        reference = sense.reference * (row.table or 0) if by_table else (row.autocollimator or 0) / 3600
        # A motor stops a little off the zero; the encoder says by how much.
        positions.append(reference - sense.encoder * (row.encoder or 0))
        if abs(in_arcsec(positions[-1] - positions[0])) > 1800:
            raise row.error(
                Message(
                    "encoder.return_far_off",
                    "this return is more than half a degree from the first; one of them is wrong.",
                )
            )
    return [in_arcsec(position - positions[0]) for position in positions]
