"""The tables of readings. Each has the values that the microscope's software reported, or a map's `file`."""

from collections.abc import Sequence
from typing import ClassVar

from metrolab.files.schema import Degrees, Micrometres, Number, PositiveUm, UmOrZero, Whole
from metrolab.files.tables.reader import Row


class MapRow(Row):
    # The columns that a `file` stands in for.
    typed: ClassVar[tuple[str, ...]]

    position: Degrees | None = None
    file: str | None = None
    # The map's pitch, which tells the objective.
    voxel: PositiveUm | None = None
    points: Whole | None = None

    @property
    def measured(self) -> bool:
        return any(getattr(self, name) is not None for name in self.typed)

    def value(self, name: str) -> float:
        if (found := getattr(self, name)) is None:
            raise self.error(f"has no `{name}`, and no `file` to find it in.")
        return float(found)


class Flatness(MapRow):
    typed = ("rms",)
    rms: UmOrZero | None = None
    peak_to_valley: UmOrZero | None = None
    # From a map: how far the paraboloid through it lies above its middle, 1 mm from there.
    bow: Micrometres | None = None


class Pitch(MapRow):
    typed = ("pitch", "u", "repeatability", "non_linearity")
    pitch: PositiveUm | None = None
    u: UmOrZero | None = None
    repeatability: UmOrZero | None = None
    non_linearity: UmOrZero | None = None
    # The way that the scale really ran.
    angle: Degrees | None = None


class Sphere(MapRow):
    typed = ("diameter", "rms")
    illumination: str | None = None
    diameter: PositiveUm | None = None
    rms: UmOrZero | None = None
    # From a map: the height that the cap covered, and how the diameter's logarithm follows a stretch
    # along x, one along y, a shear, and a bow of 1 µm. With these it is corrected without the map.
    depth: PositiveUm | None = None
    by_x: Number | None = None
    by_y: Number | None = None
    by_shear: Number | None = None
    by_bow: Number | None = None


class Noise(MapRow):
    typed = ("Ra",)
    Ra: UmOrZero | None = None


class Roughness(Noise):
    standard: str


def both_ways(rows: Sequence[MapRow]) -> bool:
    """Unless no line says which way it was."""
    ways = {round(row.position / 90) % 2 for row in rows if row.position is not None}
    return len(rows) > 1 and len(ways) != 1
