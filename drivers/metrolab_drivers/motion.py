"""Waiting for a move, the same for every controller."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from metrolab.extend import Clock, FellShort, Message
from metrolab_drivers.link import Link

Axis = TypeVar("Axis", int, str)

_POLL_S = 0.05
_STALLED_S = 30.0


def each_axis_once(axes: list[Axis]) -> list[Axis]:
    """Checks the `axes` of a stage in a rig file."""
    if len(set(axes)) < len(axes):
        raise ValueError(Message("motion.axis_twice", "names an axis twice"))
    return axes


def _place(position: Sequence[float], unit: str) -> str:
    numbers = ", ".join(f"{value:.4f}" for value in position)
    return f"({numbers}){unit}" if position[1:] else f"{numbers}{unit}"


def wait_until_still(
    link: Link,
    clock: Clock,
    moving: Callable[[], bool],
    position: Callable[[], Sequence[float]],
    target: Sequence[float],
    unit: str,
) -> None:
    """Waits for the end of a move by polling, because a controller's own wait command would hold back a stop."""
    nearest, nearer_at = math.inf, clock.monotonic()
    while moving():
        distance = math.dist(position(), target)
        if distance < nearest:
            nearest, nearer_at = distance, clock.monotonic()
        elif clock.monotonic() - nearer_at > _STALLED_S:
            raise link.error(
                Message(
                    "motion.stalled",
                    "has come no nearer to {target} for {seconds:g} s.",
                    target=_place(target, unit),
                    seconds=_STALLED_S,
                )
            )
        clock.sleep(_POLL_S)


def require_arrival(
    link: Link, reached: Sequence[float], target: Sequence[float], tolerance: float, unit: str
) -> None:
    """Raises FellShort away from the target. A controller's "done" only says that it no longer moves."""
    if math.dist(reached, target) > tolerance:
        raise link.error(
            Message(
                "motion.fell_short",
                "stopped at {reached}, not {target}. Is something in its way?",
                reached=_place(reached, unit),
                target=_place(target, unit),
            ),
            FellShort,
        )
