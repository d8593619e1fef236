"""What the core has to know of a role in order to supervise it: how it moves, and how it is read and shown."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar

ValueT = TypeVar("ValueT")


@dataclass(frozen=True)
class Move:
    """Describes a method that moves an instrument to an absolute position.

    `target` is given all the method's arguments, by position, and returns where it goes: one number for each of the
    role's `axes`, in their order and units. Axes that stay where they are may be left off at the end. If the instrument
    also moves about that point by itself, as a probe does, `margin` takes the same arguments and returns how far, on
    every axis but z.
    """

    target: Callable[..., Sequence[float]]
    margin: Callable[..., float] | None = None


@dataclass(frozen=True)
class LiveValue:
    """A reading as the page of a run shows it. `unit` is for the title, and `tilt` draws a cross-hair."""

    text: str
    unit: str | None = None
    tilt: Sequence[float | None] | None = None


@dataclass(frozen=True)
class Role(Generic[ValueT]):
    """A kind of instrument. The name of its entry point, in the group `metrolab.roles`, is its key in a rig file.

    `interface` is the class, usually a Protocol, that lists its methods. A driver names it in its `Driver`.
    Every one of those methods must be declared here, as `read`, in `moves` or in `still`, or be `stop`.

    `read` names the method that `metrolab check` calls, with no arguments, and `display` turns its value into text.
    `axes` gives the unit of each axis by name, such as `{"height": "mm"}`, and lets a rig file limit their `travel`.
    `moves` has a `Move` for each method that moves. `still` names the other methods, which move nothing.
    `can_lose_zero` says whether readings from before and after a lost connection may have different zeros.

    If `read` gives its position, `position` turns that into one number for each axis. After a fault it is then checked
    that the instrument is within `astray` of its path. `live` gives what the page of a run shows instead of `display`,
    or None for nothing. One that `helps_to_align` is read again and again while the operator is asked to do something.
    `waits_for_operator` tells, of one instrument, whether a reading would wait for a person.
    """

    interface: type
    read: str | None = None
    display: Callable[[ValueT], str] = str
    axes: Mapping[str, str] = field(default_factory=dict)
    moves: Mapping[str, Move] = field(default_factory=dict)
    still: Collection[str] = ()
    can_lose_zero: bool = True
    position: Callable[[ValueT], Sequence[float]] | None = None
    astray: float = 0.05
    live: Callable[[ValueT], LiveValue | None] | None = None
    helps_to_align: bool = False
    waits_for_operator: Callable[..., bool] = lambda instrument: False

    def __post_init__(self) -> None:
        methods = {
            name for name, _ in inspect.getmembers(self.interface, callable) if not name.startswith("_")
        }
        name = self.interface.__name__
        if undeclared := methods - self.declared:
            raise TypeError(
                f"the role {name} must say of {sorted(undeclared)} whether they move: use `moves` or `still`"
            )
        if unknown := self.declared - methods - {"stop"}:
            raise TypeError(
                f"the role {name} declares {sorted(unknown)}, but its interface has no such method"
            )
        if self.moves and not (self.axes and "stop" in methods):
            raise TypeError(f"the role {name} moves, so it needs `axes` and a method `stop`")
        for method, move in self.moves.items():
            for function in filter(None, (move.target, move.margin)):
                self._require_same_order(method, function, "its Move")  # no message

    def _require_same_order(self, method: str, function: Callable[..., object], whose: str) -> None:
        """Arguments are handed over in order. If two were swapped, another target would be checked than is sent."""
        declared = list(inspect.signature(getattr(self.interface, method)).parameters)[1:]
        own = inspect.signature(function).parameters
        if any(name in declared and declared.index(name) != place for place, name in enumerate(own)):
            raise TypeError(f"{whose} must take the arguments of `{method}` in the role's order: {declared}")

    def require_fit(self, instrument: object) -> None:
        """Raises TypeError if what a driver has opened could not be kept within its travel, or be stopped."""
        if self.moves and not hasattr(instrument, "stop"):
            raise TypeError(f"{type(instrument).__name__} moves, so it needs a method `stop`")
        for method in filter(partial(hasattr, instrument), self.moves):
            self._require_same_order(method, getattr(instrument, method), type(instrument).__name__)

    @property
    def declared(self) -> set[str]:
        """The methods of which it is known whether they move."""
        return {*self.moves, *self.still, "stop", *([self.read] if self.read else [])}

    def shown_live(self, value: ValueT) -> LiveValue | None:
        """Gives a value from `read` as the page of a run shows it."""
        return self.live(value) if self.live else LiveValue(self.display(value))
