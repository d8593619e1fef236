"""What a simulated device needs of its bench, beyond what every `Bench` has."""

from functools import partial
from typing import Protocol, cast

from metrolab.extend import Clock, Conditions, InputError, Instrument, Message
from metrolab.extend.benches import Bench
from metrolab_sim.benches.axis import Drive
from metrolab_sim.benches.saving import SaveFolder


class _Room(Protocol):
    def conditions(self) -> Conditions: ...


class AnyBench(Protocol):
    """What a `Bench` and a bench of the first release have in common."""

    clock: Clock

    @property
    def room(self) -> _Room: ...

    def instrument(self, role: str) -> Instrument: ...

    def display(self, role: str, unit: str) -> float: ...


class HasTraces(Protocol):
    """A bench on which a hand traces a figure."""

    # How many traces have begun, and when the latest one ends.
    traces: int
    traced_at: float


class HasSaveFolder(AnyBench, Protocol):
    saves: SaveFolder


def require(bench: AnyBench, role: str, *members: str) -> None:
    """Raises InputError if the bench lacks this role, or one of the members that the role's device uses."""
    if isinstance(bench, Bench):
        bench.instrument(role)
    if not all(hasattr(bench, member) for member in members):
        raise InputError(
            Message(
                "sim.device_does_not_fit",
                "this driver's simulated device does not fit the bench; use `driver: sim` for the {role}.",
                role=role,
            )
        )


def drives_of(bench: AnyBench, role: str) -> list[Drive]:
    """Gives the axes of the table or stage in this role, as their controller sees them."""
    if isinstance(bench, Bench) and role == "stage" and bench.stage_axes:
        return [
            Drive(axis, partial(bench.reading, index), "mm") for index, axis in enumerate(bench.stage_axes)
        ]
    require(bench, role, "drives")
    return cast(_HasDrives, bench).drives(role)


class _HasDrives(Protocol):
    def drives(self, role: str) -> list[Drive]: ...
