"""The hidden truth of a plate: where its features really are. Places are complex, X + iY in mm at 20 °C."""

import cmath
import math
from random import Random
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from metrolab_sim.benches.plate_simulation import PlateSimulation

Cell = tuple[int, int]
Places = NDArray[np.complex128]


class PlateSettings(Protocol):
    """What a bench needs of the settings of a plate's job. Lengths are in mm."""

    feature: str
    pitch: float
    diameter: float | None
    rows: int
    columns: int
    # The coefficient of thermal expansion, in 1e-6/K.
    coefficient: float


class TruePlate:
    """Row 1, column 1 is nominally at 0, and the rows go down. For checkers it is the corners that are off."""

    def __init__(self, settings: PlateSettings, simulation: PlateSimulation, random: Random) -> None:
        self.simulation = simulation
        self.feature: str = settings.feature
        self.pitch: float = settings.pitch
        self.diameter: float = settings.diameter or settings.pitch / 4
        self.shape: Cell = settings.rows, settings.columns
        self.expansion = 1e-6 * (settings.coefficient + random.uniform(-5, 5))
        scale, skew = random.gauss(0, 15), random.gauss(0, 3)
        scale = 1e-6 * (scale if simulation.scale_error is None else simulation.scale_error)
        skew = math.radians((skew if simulation.squareness is None else simulation.squareness) / 3600)

        # A square has a corner on each side of it, half a pitch away.
        extra = int(self.feature == "square")
        self.first = -extra * self.pitch * (1 - 1j) / 2
        rows, columns = np.mgrid[: self.shape[0] + extra, : self.shape[1] + extra]
        nominal = self.first + self.pitch * (columns - 1j * rows)
        draws = np.random.default_rng(random.getrandbits(64)).normal(
            0, simulation.scatter / 1000, (2, *nominal.shape)
        )
        self.marks: Places = nominal * (1 + scale) - skew * nominal.imag + draws[0] + 1j * draws[1]
        for moved in simulation.displaced:
            block = np.s_[moved.row - 1 : moved.row + extra, moved.column - 1 : moved.column + extra]
            self.marks[block] += complex(moved.dx, moved.dy) / 1000
        marks, self._off = self.marks, self.marks - nominal
        self.centres: Places = (
            (marks[1:, 1:] + marks[1:, :-1] + marks[:-1, 1:] + marks[:-1, :-1]) / 4 if extra else marks
        )

        # Discs that lie over the pattern: place, radius, and whether it looks like a dot or like the ground.
        self.blots: list[tuple[complex, float, float]] = []
        size = {"dot": self.diameter, "square": self.pitch, "corner": self.pitch / 5}[self.feature]
        for cell in self._on_it(simulation.dusty):
            way = cmath.rect(1, random.uniform(0, math.tau)) if self.feature == "dot" else 1 + 0.3j * extra
            self.blots.append((self.centre(cell) + 0.52 * size * way, 0.06 * size, 1.0))
        for cell in self._on_it(simulation.damaged):
            self.blots.append(
                (
                    self.centre(cell) + 0.4 * size,
                    (0.28 if extra else 0.6) * size,
                    0.0 if self.feature == "dot" else 0.5,
                )
            )
        for cell in self._on_it(simulation.missing):
            self.blots.append(
                (self.centre(cell), {"dot": 0.7, "square": 0.58, "corner": 1.6}[self.feature] * size, 0.0)
            )

    def _on_it(self, cells: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """One rig serves jobs with plates of any size."""
        rows, columns = self.centres.shape
        return [(row, column) for row, column in cells if row <= rows and column <= columns]

    def centre(self, cell: Cell) -> complex:
        return complex(self.centres[cell[0] - 1, cell[1] - 1])

    def errors_um(self, origin: Cell, cells: list[Cell]) -> Places:
        """ΔX + iΔY of these features, in the frame that those of the origin's row make."""
        places = np.array([self.centre(cell) for cell in cells])
        row = places[[cell[0] == origin[0] for cell in cells]]
        turn = math.atan(np.polyfit(row.real, row.imag, 1)[0])
        nominal = np.array([complex(cell[1] - origin[1], origin[0] - cell[0]) for cell in cells]) * self.pitch
        return 1000 * ((places - self.centre(origin)) * cmath.rect(1, -turn) - nominal)

    def _nearest(self, places: Places) -> tuple[Places, NDArray[np.intp]]:
        """Each place from the nearest mark, and whether that mark is an odd one."""
        steps = (places - self.first) / self.pitch
        row = np.clip(np.rint(-steps.imag), 0, self.marks.shape[0] - 1).astype(np.intp)
        column = np.clip(np.rint(steps.real), 0, self.marks.shape[1] - 1).astype(np.intp)
        marks = self.marks[row, column]
        if self.feature == "square":
            # A square's edges run straight from corner to corner.
            from scipy.ndimage import map_coordinates

            marks = np.asarray(self.first + self.pitch * (column - 1j * row), np.complex128)
            marks += map_coordinates(self._off, [-steps.imag, steps.real], order=1, mode="nearest")
        return places - marks, (row + column) % 2

    def cover(self, places: Places, blur_mm: float) -> NDArray[np.float64]:
        """From 0 on the ground to 1 on a dot or a dark square."""
        from scipy.special import ndtr

        offsets, odd = self._nearest(places)
        if self.feature == "dot":
            cover = ndtr((self.diameter / 2 - np.abs(offsets)) / blur_mm)
        else:
            board = ndtr((self.pitch - np.maximum(np.abs(offsets.real), np.abs(offsets.imag))) / blur_mm)
            checks = (2 * ndtr(offsets.real / blur_mm) - 1) * (2 * ndtr(offsets.imag / blur_mm) - 1)
            cover = board * (1 + (1 - 2 * odd) * checks) / 2
        middle, reach = places.mean(), abs(places.flat[0] - places.flat[-1])
        for place, radius, shade in self.blots:
            if abs(place - middle) < reach + radius + 9 * blur_mm:
                cover += (shade - cover) * ndtr((radius - np.abs(places - place)) / blur_mm)
        return cover

    def edge(self, place: complex, normal: complex, reach_mm: float) -> complex | None:
        """The nearest edge along a line through this place."""
        steps = np.linspace(-reach_mm, reach_mm, 65)
        blur = reach_mm / 200
        for _ in range(3):
            levels = self.cover(place + steps * normal, blur) - 0.4999999
            if not len(crossings := np.flatnonzero(levels[1:] * levels[:-1] < 0)):
                return None
            index = crossings[np.abs(steps[crossings]).argmin()]
            steps = np.linspace(steps[index], steps[index + 1], 65)
        return place + float(steps[32]) * normal
