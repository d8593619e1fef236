"""The tables of readings. Each has the values that the microscope's software reported, or a map's `file`."""

from collections.abc import Sequence
from typing import Annotated, ClassVar

from metrolab.extend import Message, Row
from metrolab.extend.fields import Degrees, Micrometres, Number, PositiveUm, UmOrZero, Whole
from metrolab.extend.tables import Headed
from metrolab_procedures.shared import DIAMETER, FILE, POSITION

_POSITION = Headed(f"{POSITION.names}, direction, richtung, 方向", groups=True)
_RMS = Headed(
    "formabweichung, sq, rq, rms flatness, rms deviation, rms error, effektivwert, 均方根, 均方根偏差"
)
_PEAK_TO_VALLEY = Headed("pv, sz, st, fltt, 峰谷值, 峰谷")
_PITCH = Headed("mean pitch, average pitch, teilung, mittlere teilung, periode, 间距, 平均间距, 栅距, 节距")
_U = Headed(
    "standard uncertainty, std uncertainty, standardunsicherheit, standardmessunsicherheit, 标准不确定度"
)
_REPEATABILITY = Headed("wiederholbarkeit, wiederholpräzision, 重复性")
_NON_LINEARITY = Headed("nichtlinearität, linearitätsabweichung, 非线性, 非线性度")
_ILLUMINATION = Headed("light, lighting, beleuchtung, licht, 照明, 光源", groups=True)
_RA = Headed("roughness, rauheit, mittenrauwert, 粗糙度")
_STANDARD = Headed(
    "specimen, normal, raunormal, rauheitsnormal, 标准, 标准器, 样板, 标准样板, 样块", groups=True
)


class MapRow(Row):
    # The columns that a `file` stands in for.
    typed: ClassVar[tuple[str, ...]]

    position: Annotated[Degrees | None, _POSITION] = None
    file: Annotated[str | None, FILE] = None
    # The map's pitch, which tells the objective.
    voxel: PositiveUm | None = None
    points: Whole | None = None

    def value(self, name: str) -> float:
        if (found := getattr(self, name)) is None:
            raise self.error(
                Message("confocal.no_value", "has no `{column}`, and no `file` to find it in.", column=name)
            )
        return float(found)


class Flatness(MapRow):
    typed = ("rms",)
    rms: Annotated[UmOrZero | None, _RMS] = None
    peak_to_valley: Annotated[UmOrZero | None, _PEAK_TO_VALLEY] = None
    # From a map: how far the paraboloid through it lies above its middle, 1 mm from there.
    bow: Micrometres | None = None


class Pitch(MapRow):
    typed = ("pitch", "u", "repeatability", "non_linearity")
    pitch: Annotated[PositiveUm | None, _PITCH] = None
    u: Annotated[UmOrZero | None, _U] = None
    repeatability: Annotated[UmOrZero | None, _REPEATABILITY] = None
    non_linearity: Annotated[UmOrZero | None, _NON_LINEARITY] = None
    # The way that the scale really ran.
    angle: Degrees | None = None


class Sphere(MapRow):
    typed = ("diameter", "rms")
    illumination: Annotated[str | None, _ILLUMINATION] = None
    diameter: Annotated[PositiveUm | None, DIAMETER] = None
    rms: Annotated[UmOrZero | None, _RMS] = None
    # From a map: the height that the cap covered, and how the diameter's logarithm follows a stretch
    # along x, one along y, a shear, and a bow of 1 µm. With these it is corrected without the map.
    depth: PositiveUm | None = None
    by_x: Number | None = None
    by_y: Number | None = None
    by_shear: Number | None = None
    by_bow: Number | None = None


class Noise(MapRow):
    typed = ("Ra",)
    Ra: Annotated[UmOrZero | None, _RA] = None


class Roughness(Noise):
    standard: Annotated[str, _STANDARD]


def both_ways(rows: Sequence[MapRow]) -> bool:
    """Says whether there are readings at 0° and at 90°. If no line gives its position, any two readings will do."""
    ways = {round(row.position / 90) % 2 for row in rows if row.position is not None}
    return len(rows) > 1 and len(ways) != 1
