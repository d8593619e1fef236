"""Fixtures for tests against simulated instruments. pytest loads this in every project, so it imports little."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from metrolab.extend.testing import SimulatedRig, VirtualClock


@pytest.fixture
def virtual_clock() -> "VirtualClock":
    """The clock of every `simulated_rig` in a test. It moves only when something sleeps."""
    from metrolab.extend.testing import VirtualClock

    return VirtualClock()


@pytest.fixture
def simulated_rig(tmp_path: Path, virtual_clock: "VirtualClock") -> Iterator[Callable[..., "SimulatedRig"]]:
    """Makes a simulated rig: `simulated_rig(instruments, job=None, seed=1, **simulation)`."""
    from metrolab.extend.testing import SimulatedRig

    with ExitStack() as stack:

        def make(
            instruments: Mapping[str, str | Mapping[str, object]],
            job: Path | str | None = None,
            *,
            seed: int = 1,
            **simulation: object,
        ) -> SimulatedRig:
            return SimulatedRig(instruments, job, simulation | {"seed": seed}, tmp_path, virtual_clock, stack)

        yield make
