"""The uncertainty budgets. Each line is an input with its sensitivity, for all the features at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metrolab.extend import Budget, Input, Message
from metrolab.extend.geometry import Array
from metrolab.extend.tables import RoomReading
from metrolab.extend.uncertainty import Term, ThermalCorrection, coverage_factor
from metrolab_procedures.plate.frame import Positions
from metrolab_procedures.plate.job import ROOM_WITHIN_K, PlateJob
from metrolab_procedures.shared import published_k

_EXPANSION_WITHIN = 5.0  # µm/m/K
_ARCSEC_PER_UM_PER_MM = 3600 * math.degrees(1e-3)
# The sources in the budget of the squareness, for the origin's row and for its column.
_ALONG_THE_AXES = (
    (
        Message("plate.source_machine_along_row", "Machine, along the row"),
        Message("plate.source_row_direction", "Direction of the row"),
    ),
    (
        Message("plate.source_machine_along_column", "Machine, along the column"),
        Message("plate.source_column_direction", "Direction of the column"),
    ),
)


@dataclass(frozen=True)
class Scatter:
    """The standard deviation of one reading of a centre, in µm."""

    s: float
    count: int

    def line(self, source: str) -> Input:
        return Input(source, self.s, self.count - 1, sample="repeats")


def thermal_correction(job: PlateJob, log: Sequence[RoomReading]) -> ThermalCorrection:
    """Gives what the job and the room's log say of the plate's temperature. The published budget corrects nothing."""
    log = [reading for reading in log if reading.phase == "measuring"]
    # Today's room says nothing of centres that were measured on another day.
    is_of_the_centres = any(reading.during in (None, "centres") for reading in log)
    certified = job.standards.environment.uncertainty if job.standards.environment else None
    thermometer = None
    if certified is not None and job.settings.budget == "complete":
        thermometer = certified.as_input(Message("plate.source_temperature", "Temperature of the plate"))
    return ThermalCorrection(
        expansion=job.settings.coefficient,
        expansion_within=_EXPANSION_WITHIN,
        room_within=ROOM_WITHIN_K,
        logged=[reading.temperature for reading in log] if is_of_the_centres else (),
        stated=job.settings.temperature,
        thermometer=thermometer,
    )


@dataclass(frozen=True)
class Budgets:
    job: PlateJob
    positions: Positions
    scatter: Scatter | None
    temperature: ThermalCorrection

    @property
    def explained_closure(self) -> float | None:
        """How far, in µm, a feature may seem to have moved when it is measured again."""
        if self.scatter is None:
            return None
        repeated = math.sqrt(2) * self.scatter.s * coverage_factor(self.scatter.count - 1, 0.9999)
        return repeated + 2 * self.job.standards.cmm.uncertainty.as_input("").u

    @property
    def k(self) -> float | None:
        return published_k(self.job.settings)

    def position(self, axis: int) -> Budget:
        """Gives the budget of ΔX (axis 0) or ΔY (axis 1), in µm."""
        actual, passes = self.positions.actual, self.positions.passes
        length = np.linalg.norm(self.positions.nominal, axis=1)
        lines: list[Term] = []
        if self.scatter is not None and self.k:
            lines = [
                (
                    self.scatter.line(Message("plate.source_repeatability", "Repeatability")),
                    1 / math.sqrt(self.scatter.count),
                )
            ]
        elif self.scatter is not None:
            lines = [
                (
                    self.scatter.line(Message("plate.source_feature", "Centre of the feature")),
                    1 / math.sqrt(passes),
                ),
                (
                    self.scatter.line(Message("plate.source_origin", "Centre of the origin")),
                    1 / math.sqrt(passes),
                ),
                (
                    self.scatter.line(Message("plate.source_x_direction", "Direction of X")),
                    actual[:, 1 - axis] * self._leverage(self.positions.along(0)[:, 0]),
                ),
            ]
        if not self.k and (closure := self.positions.closure or 0) > (self.explained_closure or math.inf):
            lines.append(
                (Input.within(Message("plate.source_movement", "Movement of the plate"), closure), 1.0)
            )
        return Budget(
            [
                *lines,
                self._machine(Message("plate.source_machine", "Machine"), length),
                *((line, length / 1000) for line in self._thermal()),
            ],
            self.k,
        )

    def scale(self, axis: int) -> Budget:
        """Gives the budget of the scale error along an axis, in µm/m."""
        places = self.positions.nominal[:, axis]
        machine, size = self._machine(Message("plate.source_machine", "Machine"), float(np.ptp(places)))
        own = (
            [
                (
                    self.scatter.line(Message("plate.source_repeatability", "Repeatability")),
                    1000 * self._leverage(places),
                )
            ]
            if self.scatter
            else []
        )
        return Budget(
            [*own, (machine, 1000 * size / np.ptp(places)), *((line, 1.0) for line in self._thermal())],
            self.k,
        )

    def squareness(self) -> Budget:
        """Gives the budget of the squareness, in arcsec.

        Each line's far end may be off sideways by the machine's error over its length.
        """
        lines: list[Term] = []
        for axis, (machine_source, direction_source) in enumerate(_ALONG_THE_AXES):
            places = self.positions.along(axis)[:, axis]
            machine, size = self._machine(machine_source, float(np.ptp(places)))
            lines.append((machine, size / np.ptp(places)))
            if self.scatter is not None:
                lines.append((self.scatter.line(direction_source), self._leverage(places)))
        return Budget([(line, _ARCSEC_PER_UM_PER_MM * size) for line, size in lines], self.k)

    def _leverage(self, places: Array) -> float:
        """How well a slope through these places is known, for a scatter of one."""
        return 1 / math.sqrt(self.positions.passes * float(np.sum((places - places.mean()) ** 2)))

    def _machine(self, source: str, length_mm: Array | float) -> Term:
        stated = self.job.standards.cmm.uncertainty
        return stated.for_each_unit(source), stated.stated(length_mm)

    def _thermal(self) -> list[Input]:
        """Gives the inputs that come from the temperature, in µm/m."""
        if self.k:
            return [self.temperature.coefficient().times(ROOM_WITHIN_K)]
        return self.temperature.inputs()
