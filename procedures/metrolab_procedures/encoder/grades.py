"""The grades of JJF 1115-2004: what an encoder must meet, and what it must be measured with."""

from dataclasses import dataclass

from metrolab.extend import RoomLimits


@dataclass(frozen=True)
class Grade:
    """What one grade asks for. Its angles are in arcsec."""

    peak_to_valley: float
    repeatability: float
    # The specification lists four closure limits without their grades; this column is our reading.
    closure: float
    room: RoomLimits
    points: int
    table_division: float
    autocollimator_division: float
    polygon_faces: int
    polygon_class: int
    needs_permutation: bool = False

    @property
    def mpe(self) -> float:
        """The limit either way, for an encoder with an absolute zero."""
        return self.peak_to_valley / 2


GRADES = {
    1: Grade(0.5, 0.2, 0.2, RoomLimits(2, 0.5), 17, 0.5, 0.1, 17, 3, needs_permutation=True),
    2: Grade(1, 0.3, 0.3, RoomLimits(2, 0.5), 17, 0.5, 0.1, 17, 3, needs_permutation=True),
    3: Grade(2, 0.4, 0.5, RoomLimits(3, 1), 16, 0.5, 0.1, 17, 3),
    4: Grade(4, 0.8, 0.5, RoomLimits(3, 1), 16, 1, 0.2, 16, 4),
    5: Grade(10, 1.6, 1.5, RoomLimits(5, 1), 12, 10, 1, 12, 4),
    6: Grade(20, 3.2, 1.5, RoomLimits(5, 1), 12, 10, 1, 12, 4),
    7: Grade(60, 6.4, 1.5, RoomLimits(5, 1), 12, 10, 1, 12, 4),
}

RESOLUTIONS_ARCSEC = (0.1, 30.0)
PYRAMID_ARCSEC = 30.0
SOAK_MIN = 120
WARM_UP_MIN = 10
SUBDIVISION_STEPS = 10
ZERO_RETURNS = 10
