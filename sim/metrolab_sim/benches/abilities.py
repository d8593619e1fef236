"""What a simulated instrument needs of its bench. It can stand on any bench that has those members."""

from typing import Protocol, TypeVar

from metrolab.extend import Clock
from metrolab.extend.pictures import Pixels
from metrolab_sim.benches.axis import Axis, Drive
from metrolab_sim.benches.room import Room
from metrolab_sim.benches.saving import SaveFolder

View = TypeVar("View")


class HasRoom(Protocol):
    clock: Clock
    room: Room


class HasDisplay(Protocol):
    clock: Clock

    def display(self, role: str, unit: str) -> float:
        """Gives the one number that the instrument in this role shows."""


class HasTraces(Protocol):
    """A bench on which a hand traces a figure."""

    # How many traces have begun, and when the latest one ends.
    traces: int
    traced_at: float


class HasDrives(Protocol):
    clock: Clock

    def drives(self, role: str) -> list[Drive]:
        """Gives the axes of the table or stage in this role, as their controller sees them."""


class HasStage(Protocol):
    clock: Clock
    axes: list[Axis]

    def reading(self, axis: int) -> float:
        """Gives what the scale of an axis shows, in mm. The axes x, y and z are 0, 1 and 2."""


class HasCamera(Protocol[View]):
    clock: Clock

    def view(self) -> View:
        """Gives what is before the camera at this moment."""

    def picture(self, view: View) -> Pixels:
        """Gives the picture of a view, which may be an earlier one."""


class HasSaveFolder(Protocol):
    saves: SaveFolder
