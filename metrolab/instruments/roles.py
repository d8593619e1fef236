"""The roles that a procedure asks for. Any object with these members can fill one.

A method that reads returns a fresh, valid, finite value or raises InstrumentError.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from numpy.typing import NDArray

from metrolab.analysis.outlines import FeatureKind, FeatureNotFound
from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import NotMeasurable

# A grey picture, by row and column. It has the camera's own type of number, mostly 8 or 16 bits.
Pixels = NDArray[Any]


@dataclass(frozen=True)
class Identity:
    """What an instrument says of itself. It goes into the record, and its `serial` is compared with the register's."""

    # A plain string whose words never change, and not a Message: a run goes on only with the model that it stored,
    # and a model tells whether a stored run was simulated.
    model: str
    serial: str | None = None
    firmware: str | None = None
    # A person turns or reads it.
    by_hand: bool = False
    # An emulator, such as a maker's own.
    simulated: bool = False
    # Anything about its state that belongs on the certificate.
    deviations: tuple[str, ...] = ()


class Instrument(Protocol):
    """Anything that fills a role. It has an `identity`."""

    @property
    def identity(self) -> Identity: ...


@runtime_checkable
class Axis(Protocol):
    """Anything that moves. The runner stops every one when a run ends early."""

    def stop(self) -> None: ...


class RotaryTable(Instrument, Axis, Protocol):
    """A table that turns. Its key in a rig is `table`, or `second_axis`.

    Positions do not wrap at 360°. "Forward" is the way in which they rise.
    """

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
    """A mirror's tilt about the table's axis, and across it if that is measured.

    The methods take `along_arcsec` to rise as the table turns forward, unless their sign check finds otherwise.
    """

    along_arcsec: float
    across_arcsec: float | None = None


class Autocollimator(Instrument, Protocol):
    """Reads the tilt of a mirror, such as a face of a polygon. Its key in a rig is `autocollimator`."""

    @property
    def range_arcsec(self) -> float | None:
        """The largest tilt that it reads, either way."""

    def tilt(self) -> Tilt:
        """Raises NoSignal when no mirror is in view."""


class EncoderReadout(Instrument, Protocol):
    """Reads the angle that an encoder displays. Its key in a rig is `encoder`."""

    @property
    def step_arcsec(self) -> float | None:
        """The value of the last digit that it sends."""

    def angle_deg(self) -> float:
        """Gives the angle as it is displayed. It may wrap, and may count either way."""


@dataclass(frozen=True)
class Conditions:
    """The room's temperature in °C, and its relative humidity in per cent if that is measured."""

    temperature_c: float
    humidity_percent: float | None = None


class Environment(Instrument, Protocol):
    """A sensor for the room. If a rig has one, as `environment`, every run logs it."""

    def conditions(self) -> Conditions: ...


@dataclass(frozen=True)
class Position:
    """A place of a stage or a CMM, in millimetres."""

    x_mm: float
    y_mm: float
    # None if there is no such axis, or if it is to stay where it is.
    z_mm: float | None = None

    def values(self) -> list[float]:
        return [self.x_mm, self.y_mm] if self.z_mm is None else [self.x_mm, self.y_mm, self.z_mm]


class Stage(Instrument, Axis, Protocol):
    """Moves in x and y, and in z if it can focus. Its key in a rig is `stage`."""

    def move_to(self, position: Position) -> None:
        """Returns once it has arrived."""

    def position(self) -> Position: ...


class Camera(Instrument, Protocol):
    """Gives grey pictures with `frame()`. Its key in a rig is `camera`."""

    @property
    def live(self) -> bool:
        """Whether it gives pictures without the operator saving each."""

    @property
    def exposure(self) -> str:
        """The exposure as the camera reports it, in words.

        It is a plain string whose words never change, since daily work compares it with what its calibration stored.
        """

    def frame(self) -> Pixels:
        """Gives a grey picture whose exposure began after this call."""


@dataclass(frozen=True)
class Pattern:
    """What a CMM is to look for, and how carefully.

    `feature` is "dot", "square" or "corner", and `pitch_mm` the distance from one to the next. `size_mm` is a dot's
    diameter or a square's side, and `angle_deg` the direction of the plate's rows. A probe takes `points` points on
    the outline. A measurement is the mean of `samples`, after a wait of `settle_s`. A camera looks for the focus
    within `focus_range_mm`.
    """

    feature: FeatureKind
    pitch_mm: float
    size_mm: float | None = None
    angle_deg: float = 0.0
    points: int = 16
    samples: int = 1
    settle_s: float = 0.0
    focus_range_mm: float = 0.0


@dataclass(frozen=True)
class FeatureCentre:
    """A feature as a CMM has measured it: the `position` of its centre, and its `size_mm` if that is known.

    `samples` has the numbers that it was worked out from, by name, and `picture` what a camera saw.
    """

    position: Position
    size_mm: float | None = None
    samples: Mapping[str, Sequence[float]] = field(default_factory=dict)
    picture: Pixels | None = None


class FeatureFault(NotMeasurable):
    """The machine works, but the feature is missing or damaged.

    `reason` says what is wrong, and `picture` is what a camera saw there.
    `not_found` says whether the feature may not be there at all. A whole edge of such features puts the numbering
    of a plate in doubt.
    """

    def __init__(self, reason: str, picture: Pixels | None = None, *, not_found: bool | None = None) -> None:
        super().__init__(reason)
        self.picture, self.not_found = picture, not_found

    @classmethod
    def caused_by(cls, error: NotMeasurable, picture: Pixels | None = None) -> "FeatureFault":
        """Makes the fault for what the analysis of a picture or of an outline refused."""
        return cls(str(error), picture, not_found=isinstance(error, FeatureNotFound))


class OpticalCmm(Stage, Protocol):
    """A stage that finds the centres of features by itself. Its key in a rig is `cmm`.

    Both ways of measuring move to the feature, and raise FeatureFault if it is missing or damaged.
    """

    def release(self) -> None:
        """Hands the machine to the operator's joystick."""

    def find(self, pattern: Pattern, near: Position) -> FeatureCentre:
        """Measures from a rough position, and with a new focus. The first feature must be found this way."""

    def measure(self, pattern: Pattern, at: Position) -> FeatureCentre: ...


class AreaMeter(Instrument, Protocol):
    """Reads the area that was traced. Its key in a rig is `planimeter`."""

    @property
    def sends_itself(self) -> bool:
        """Whether a reading waits for the operator, who types it or presses the instrument's key."""

    def area_mm2(self) -> float:
        """Gives the area as it is displayed, so it may be negative."""


@dataclass(frozen=True)
class SavedMap:
    """A height map, together with the file that it came in, so that a run can keep that.

    `heights` is the map. `content` is the file as the instrument's software wrote it, and `suffix` the ending of its
    name, such as ".sdf".
    """

    heights: HeightMap
    suffix: str
    content: bytes


class Profilometer(Instrument, Protocol):
    """Measures the heights of a surface. Its key in a rig is `microscope`."""

    def height_map(self) -> SavedMap:
        """Gives a map that was measured after this call."""
