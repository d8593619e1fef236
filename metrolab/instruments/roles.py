"""The roles that a procedure asks for. Any object with these members can fill one.

A method that reads returns a fresh, valid, finite value or raises InstrumentError.
"""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable


@dataclass(frozen=True)
class Identity:
    model: str
    serial: str | None = None
    firmware: str | None = None
    # A person turns or reads it.
    by_hand: bool = False
    # Anything about its state that belongs on the certificate.
    deviations: tuple[str, ...] = ()


class Instrument(Protocol):
    @property
    def identity(self) -> Identity: ...


@runtime_checkable
class Axis(Protocol):
    """Anything that moves. The runner stops every one when a run ends early."""

    def stop(self) -> None: ...


class RotaryTable(Instrument, Axis, Protocol):
    """Positions do not wrap at 360°. "Forward" is the way in which they rise."""

    @property
    def endless(self) -> bool:
        """Whether it may go on round, turn after turn, rather than be wound back."""

    @property
    def has_scale(self) -> bool:
        """Whether its position is measured, and not merely the last one asked for."""

    def move_to(self, position_deg: float) -> None:
        """Returns once it has arrived."""

    def position_deg(self) -> float: ...


@dataclass(frozen=True)
class Tilt:
    """A mirror's tilt about the table's axis, and across it if that is measured."""

    along_arcsec: float
    across_arcsec: float | None = None


class Autocollimator(Instrument, Protocol):
    @property
    def range_arcsec(self) -> float | None:
        """The largest tilt that it reads, either way."""

    def tilt(self) -> Tilt:
        """Raises NoSignal when no mirror is in view."""


class EncoderReadout(Instrument, Protocol):
    @property
    def step_arcsec(self) -> float | None:
        """The value of the last digit that it sends."""

    def angle_deg(self) -> float:
        """As displayed: it may wrap, and may count either way."""


@dataclass(frozen=True)
class Conditions:
    temperature_c: float
    humidity_percent: float | None = None


class Environment(Instrument, Protocol):
    def conditions(self) -> Conditions: ...


# The keys of a rig's `instruments`, and the role that each is.
ROLES: dict[str, type] = {
    "table": RotaryTable,
    "second_axis": RotaryTable,
    "autocollimator": Autocollimator,
    "encoder": EncoderReadout,
    "environment": Environment,
}
