"""A plate bench: a three-axis machine with a camera or a probe, a plate that lies askew, and a pair of hands."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property, partial
from random import Random
from typing import ClassVar, TypeVar

import numpy as np

from metrolab.extend import Findings, Instrument, Message, Position, Prompt
from metrolab.extend.benches import Bench, Mechanics, ScaleError, Simulation
from metrolab.extend.drivers import FeatureCentre, FeatureFault, Pattern
from metrolab.extend.pictures import Pixels
from metrolab_sim.benches.plate_camera import PlateCamera
from metrolab_sim.benches.plate_simulation import CmmSimulation
from metrolab_sim.benches.plate_truth import Cell, Places, TruePlate

# One place, or an array of them.
Where = TypeVar("Where", complex, Places)

_SEARCH = 0.3  # how far a probe looks for an edge, as a share of the feature
_AIM, _FOCUS_AIM_MM = 0.06, 0.04  # how well a hand centres a feature, as a share of it, and focuses


@dataclass(frozen=True)
class View:
    """Where the sensor really is at one moment."""

    place: complex
    height: float


class PlateBench(Bench[View]):
    simulation_type: ClassVar[type[Simulation]] = CmmSimulation
    simulation: CmmSimulation

    def set_up(self) -> None:
        job, simulation = self.job, self.simulation
        random = self.random
        self._origin: Cell = job.settings.origin_cell
        self.plate = plate = TruePlate(job.settings, simulation.plate, random)
        self._size = {"dot": plate.diameter, "square": plate.pitch, "corner": plate.pitch / 2}[plate.feature]
        # The camera has a source of chance to itself: first for its rotation, and then for its noise.
        for_camera = Random(random.getrandbits(64))
        self._camera_rotation = for_camera.uniform(-3, 3)
        self.noise = np.random.default_rng(for_camera.getrandbits(64))

        drawn = random.uniform(-180, 180)
        self._turn = cmath.rect(
            1, math.radians(drawn if simulation.plate.angle is None else simulation.plate.angle)
        )
        self._corner = complex(random.uniform(90, 110), random.uniform(70, 90))
        self._slope = cmath.rect(math.radians(simulation.plate.tilt / 3600), random.uniform(0, math.tau))

        # The certificate's figure is for a length, which has two ends.
        stated = job.standards.cmm.uncertainty
        at_each_end = stated.as_input("").times(1e-3 / math.sqrt(2))
        along = stated.for_each_unit("").times(1e-6 * (stated.per_length or 0))
        self._scales = [
            (self.drawn_error(along), ScaleError(at_each_end, random.uniform(1.1, 7), random)) for _ in "xy"
        ]
        machine = simulation.machine
        mechanics = Mechanics(
            machine.speed, machine.stop_scatter / 1000, machine.backlash / 1000, 0.002, ringing_s=0.04
        )
        self.axes = self.add_stage((50.0, 50.0, 10.0), mechanics)
        self._stop = (-1, [0.0, 0.0])

    @cached_property
    def camera(self) -> PlateCamera:
        return PlateCamera(self.plate, self.simulation.camera, self._camera_rotation)

    def serve(self) -> list[str]:
        row, column = self._origin
        last = self.plate.shape[1]
        cells = {"origin_at": self._origin, "row_end_at": (row, last if last - column >= column - 1 else 1)}
        places = {key: self.on_machine(self.plate.centre(cell)) for key, cell in cells.items()}
        lines = [
            f"{key}: [{at.real:.3f} mm, {at.imag:.3f} mm, {self.height_at(at):.3f} mm]"  # no message
            for key, at in places.items()
        ]
        return [
            Message(
                "sim.add_plate_place", "Nobody can show this machine the plate, so add to the job's settings:"
            ),
            *lines,
        ]

    def against_truth(self, result: Findings) -> list[tuple[float, float]]:
        """Gives how far each stated error is from the true one, with its U. The origin is right by definition."""
        rows = result["tables"]["positions"]
        cells = [(row["row"], row["column"]) for row in rows]
        return [
            (row[f"d{axis}_um"] - true, row[f"U_d{axis}_um"])
            for row, cell, error in zip(rows, cells, self.plate.errors_um(self._origin, cells), strict=True)
            for axis, true in (("x", error.real), ("y", error.imag))
            if cell != self._origin
        ]

    def _lie(self) -> tuple[complex, complex]:
        """Gives where the plate's first feature is on the machine, and its turn times its thermal growth."""
        slips = self.simulation.plate.slips_after
        slipped = slips is not None and self.axes[0].moves > slips
        growth = self.plate.expansion * (self.simulation.room.temperature + self.room.warming_k() - 20)
        return self._corner + slipped * self.simulation.plate.slip / 1000, self._turn * (1 + growth)

    def _handed(self, places: Where) -> Where:
        return places.conjugate() if self.simulation.machine.left_handed else places

    def on_machine(self, place: complex) -> complex:
        corner, turn = self._lie()
        return corner + turn * self._handed(place)

    def on_plate(self, places: Where) -> Where:
        corner, turn = self._lie()
        return self._handed((places - corner) / turn)

    def height_at(self, place: complex) -> float:
        return 10.0 + ((place - self._corner) * self._slope).real

    def as_read(self, axis: int, position: float) -> float:
        if axis == 2:
            return position
        if self._stop[0] != (moves := self.axes[0].moves + self.axes[1].moves):
            self._stop = moves, [self.random.gauss(0, self.simulation.machine.noise / 1000) for _ in "xy"]
        scale, error = self._scales[axis]
        return position * (1 + scale) + error(position) + self._stop[1][axis]

    def reading(self, axis: int) -> float:
        return self.as_read(axis, self.axes[axis].position())

    def move(self, target: list[float]) -> None:
        self.stage.move_to(Position(*target))

    def view(self) -> View:
        return View(complex(self.axes[0].position(), self.axes[1].position()), self.axes[2].position())

    def picture(self, view: View) -> Pixels:
        places, defocus = (
            self.on_plate(view.place + self.camera.sights),
            view.height - self.height_at(view.place),
        )
        return self.as_pixels(self.camera.levels(places, defocus), self.simulation.camera.noise)

    def probe(self, place: complex, normal: complex) -> list[float] | None:
        """Gives the tool's centre, as the scales give it, when it touches the edge that is near this place."""
        machine, start = self.simulation.machine, self.on_plate(place)
        way = self.on_plate(place + normal) - start
        if (edge := self.plate.edge(start, way / abs(way), _SEARCH * self._size)) is None:
            return None
        touch = (
            self.on_machine(edge)
            + normal * (machine.probe_radius + self.random.gauss(0, machine.probe_noise)) / 1000
        )
        return [self.as_read(0, touch.real), self.as_read(1, touch.imag)]

    def centre_near(self, place: complex) -> list[float] | None:
        """Gives what a machine's own software makes of the feature at this place."""
        steps, faulty = self.on_plate(place) / self.plate.pitch, self.simulation.plate
        cell = 1 - round(steps.imag), 1 + round(steps.real)
        on_it = all(1 <= index <= count for index, count in zip(cell, self.plate.shape, strict=True))
        if not on_it or cell in (*faulty.missing, *faulty.damaged):
            return None
        centre, noise = (
            self.on_machine(self.plate.centre(cell)),
            self.simulation.machine.probe_noise / 1000 / math.sqrt(8),
        )
        return [
            self.as_read(axis, true) + self.random.gauss(0, noise)
            for axis, true in enumerate((centre.real, centre.imag))
        ]

    def instruments(self) -> dict[str, Instrument]:
        return super().instruments() | {"cmm": _Machine(self)}

    def answer(self, prompt: Prompt) -> str:
        centre = partial(self.centre_near, self.view().place)
        if prompt.topic == "sound":
            return "yes" if centre() else "no"
        if prompt.topic != "read" or prompt.about["role"] == "environment":
            return super().answer(prompt)
        return f"{(centre() or [0, 0])['xy'.index(prompt.about['quantity'])]:.5f}"

    def act(self, prompt: Prompt) -> None:
        if prompt.topic == "show":
            aim = cmath.rect(_AIM * self._size * self.random.random(), self.random.uniform(0, math.tau))
            place = self.on_machine(self.plate.centre(prompt.about["cell"])) + aim
            self.move(
                [place.real, place.imag, self.height_at(place) + self.random.uniform(-1, 1) * _FOCUS_AIM_MM]
            )
            self.clock.sleep(10)


class _Machine:
    """A stage that is also a CMM, and finds centres by itself."""

    def __init__(self, bench: PlateBench) -> None:
        self._bench, stage = bench, bench.stage
        self.identity = stage.identity
        self.move_to, self.position, self.stop = stage.move_to, stage.position, stage.stop

    def release(self) -> None:
        """The joystick always works."""

    def measure(self, pattern: Pattern, at: Position) -> FeatureCentre:
        self.move_to(at)
        self._bench.clock.sleep(pattern.settle_s + 1)
        centres = [self._bench.centre_near(complex(at.x_mm, at.y_mm)) for _ in range(pattern.samples)]
        if None in centres:
            raise FeatureFault(Message("sim.missing_or_damaged", "missing or damaged"), not_found=True)
        x, y = np.array(centres).mean(axis=0).tolist()
        return FeatureCentre(Position(x, y, at.z_mm))

    find = measure
