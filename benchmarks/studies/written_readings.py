"""Jobs with their readings in files, from physics that the simulated benches do not share. Angles are in arcsec."""

import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.random import Generator

from metrolab.analysis.fits import Array
from metrolab.units.quantities import dms

TURN = 1296000
# What the polygon's table says, given what it should say.
Table = Callable[[Array, Generator], Array]


def _write(path: Path, header: str, rows: Iterable[Sequence[object]]) -> str:
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path.name


def _job(folder: Path, procedure: str, **keys: Any) -> Path:
    job = {"procedure": procedure, "item": {"serial": "1"}, **keys}
    (folder / "job.yaml").write_text(json.dumps(job), encoding="utf-8")
    return folder / "job.yaml"


@dataclass(frozen=True)
class EncoderWork:
    """An encoder, its bench, and the way in which it is measured."""

    method: Literal["polygon", "table"] = "polygon"
    # The encoder is set to round values; or the autocollimator is nulled; or a motor stops near each point.
    stops: Literal["set", "null", "motor"] = "set"
    points: int = 24
    grade: int = 3
    resolution: float = 0.1
    # The size of the first harmonic, and of each of four between the orders 13 and 60.
    eccentricity: float = 0.6
    high_harmonics: float = 0.0
    noise: float = 0.05
    polygon_scatter: float = 0.8
    polygon_U: float = 0.3
    # The beam wanders over faces that are not flat.
    unflatness: float = 0.0
    table: Table = field(default=lambda deviations, random: deviations)


class _EncoderBench:
    def __init__(self, work: EncoderWork, random: Generator) -> None:
        self.work, self.random, count = work, random, work.points
        self.phases, self.orders = random.uniform(0, 2 * math.pi, 10), random.integers(13, 60, 4)
        self.deviations = np.append(0, random.normal(0, work.polygon_scatter, count - 1))
        wander = np.sin(2 * math.pi * np.arange(count) / count + self.phases[7])
        self.as_seen = self.deviations + work.unflatness * random.normal(0, 1, count) * wander
        self.beam_period = random.uniform(3, 30)

    def _error(self, angle: float, way: int) -> float:
        work, radians = self.work, 2 * math.pi * angle / TURN
        sizes = [work.eccentricity * share for share in (1, 0.3, 0.1)] + [work.high_harmonics] * 4
        waves = zip(sizes, [1, 2, 3, *self.orders], self.phases, strict=False)
        curve = sum(size * math.sin(order * radians + phase) for size, order, phase in waves)
        return curve + way * 0.05 + self.random.normal(0, work.noise)

    def _shown(self, angle: float, step: float) -> str:
        return dms(round(angle / step) * step % TURN / 3600, 3)

    def read(self, point: int, way: int = 1) -> list[object]:
        work, random = self.work, self.random
        nominal, face = point * TURN / work.points, point % work.points
        error = self._error(nominal, way)
        true = nominal + (0 if work.stops == "set" else random.normal(0, 2))
        if work.method == "table":
            own = 0.5 * math.sin(4 * math.pi * nominal / TURN + self.phases[8])
            return [self._shown(true + error, work.resolution), self._shown(true + own, 0.01)]
        if work.stops == "set":
            true = round(nominal / work.resolution) * work.resolution - error
            shown = true + error
            true += random.uniform(-work.resolution / 2, work.resolution / 2)
        else:
            true = nominal + self.as_seen[face] + random.normal(0, 0.05) if work.stops == "null" else true
            shown = true + error
        tilt = true - nominal - self.as_seen[face]
        tilt += 0.1 * math.sin(2 * math.pi * tilt / self.beam_period + self.phases[9]) + random.normal(
            0, 0.02
        )
        return [self._shown(shown, work.resolution), face + 1, f"{tilt:.2f}"]


def encoder_job(folder: Path, work: EncoderWork, random: Generator) -> Path:
    """With a division, a repeatability, a reversal and ten returns to zero."""
    bench, points = _EncoderBench(work, random), range(work.points)
    header = "encoder,table" if work.method == "table" else "encoder,face,autocollimator (arcsec)"
    returns = [bench.read(0, way) for way in (1, -1) * 5]
    tables: dict[str, tuple[str, list[list[object]]]] = {
        "division": (header, [bench.read(point) for point in range(work.points + 1)]),
        "repeatability": (
            f"turn,{header}",
            [[turn, *bench.read(point)] for turn in (1, 2) for point in points],
        ),
        "reversal": (
            f"direction,{header}",
            [
                [name, *bench.read(point, way)]
                for name, way in (("forward", 1), ("reverse", -1))
                for point in points
            ],
        ),
        "zero": (header.replace("face,", ""), [[row[0], row[-1]] for row in returns]),
    }
    certified = bench.deviations + np.append(0, random.normal(0, work.polygon_U / 2, work.points - 1))
    listed = [(face, f"{value:.2f}") for face, value in enumerate(work.table(certified, random), 1)]
    standards = {
        "table": {"uncertainty": {"band": "1 arcsec"}},
        "autocollimator": {
            "division": "0.01 arcsec",
            "range": "1000 arcsec",
            "uncertainty": {"band": "0.2 arcsec"},
        },
        "polygon": {
            "faces": work.points,
            "deviations": _write(folder / "polygon.csv", "face,deviation (arcsec)", listed),
            "uncertainty": {"U": f"{work.polygon_U} arcsec", "k": 2},
        },
    }
    # A turn that does not close is refused, which is an older check than those studied here.
    settings = {"method": work.method, "grade": work.grade, "closure_limit": "60 arcsec"}
    return _job(
        folder,
        "encoder",
        settings=settings | {"resolution": f"{work.resolution} arcsec"},
        standards=standards,
        data={part: _write(folder / f"{part}.csv", *table) for part, table in tables.items()},
    )


def plate_job(folder: Path, rows: int, columns: int, random: Generator) -> Path:
    """A plate of 10 mm pitch that lies a little askew, read to 0.01 µm or 0.1 µm."""
    pattern, noise = random.choice([0.1, 0.3, 1.0]) / 1000, random.choice([0.03, 0.06, 0.2]) / 1000
    decimals = random.choice([4, 5])
    cells = [(row, column) for row in range(1, rows + 1) for column in range(1, columns + 1)]
    places = np.array([complex(10 * (column - 1), 10 * (rows - row)) for row, column in cells])
    places = (places + random.normal(0, pattern, (len(cells), 2)) @ [1, 1j]) * np.exp(0.005j) + 150 + 150j

    def read(place: complex) -> list[str]:
        return [f"{value + random.normal(0, noise):.{decimals}f}" for value in (place.real, place.imag)]

    centres = [[*cell, *read(place)] for cell, place in zip(cells, places, strict=True)]
    return _job(
        folder,
        "plate",
        settings={"feature": "dot", "rows": rows, "columns": columns, "pitch": "10 mm"},
        standards={"cmm": {"uncertainty": {"U": "0.15 um", "per_length": "1.11 um/m", "k": 2}}},
        data={
            "centres": _write(folder / "centres.csv", "row,column,x (mm),y (mm)", centres),
            "repeats": _write(folder / "repeats.csv", "x (mm),y (mm)", [read(places[-1]) for _ in range(10)]),
        },
    )


def planimeter_job(folder: Path, scatter_mm2: float, random: Generator) -> Path:
    """Five loops round a square of 70 mm, on a display of 0.1 cm²."""
    area = 4903.5 * random.normal(1, 0.001)
    traces = [
        (loop, way, f"{random.normal(area, scatter_mm2) / 100:.1f}")
        for loop in range(1, 6)
        for way in ("cw", "ccw")
    ]
    return _job(
        folder,
        "planimeter",
        settings={"resolution": "0.1 cm2", "limit": "0.3 %"},
        standards={
            "square": {"side_a": "70.02 mm", "side_b": "70.03 mm", "uncertainty": {"U": "0.04 mm", "k": 2}}
        },
        data={"readings": _write(folder / "readings.csv", "loop,direction,area (cm2)", traces)},
    )
