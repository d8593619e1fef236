"""Waiting for a move, the same for every controller."""

import math
from collections.abc import Callable, Sequence

from metrolab.clock import Clock
from metrolab.errors import FellShort
from metrolab_drivers.link import Link

_POLL_S = 0.05
_STALLED_S = 30.0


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
    """Polled, because a controller's own wait command would hold back a stop."""
    nearest, nearer_at = math.inf, clock.monotonic()
    while moving():
        distance = math.dist(position(), target)
        if distance < nearest:
            nearest, nearer_at = distance, clock.monotonic()
        elif clock.monotonic() - nearer_at > _STALLED_S:
            raise link.error(f"has come no nearer to {_place(target, unit)} for {_STALLED_S:g} s.")
        clock.sleep(_POLL_S)


def require_arrival(
    link: Link, reached: Sequence[float], target: Sequence[float], tolerance: float, unit: str
) -> None:
    """A controller's "done" only says that it no longer moves."""
    if math.dist(reached, target) > tolerance:
        raise link.error(
            f"stopped at {_place(reached, unit)}, not {_place(target, unit)}. Is something in its way?",
            FellShort,
        )
