"""What the calibrated microscope can measure: the budgets of a length, a height and an Ra. Lengths in µm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from metrolab.extend import Estimate, Input, Message
from metrolab.extend.standards import Found
from metrolab_procedures.confocal.job import ConfocalSettings

K = 2.0
# The results that each budget rests on, and the parts that give them.
NEEDS = {
    "length": (("c_xy",), "pitch"),
    "height": (("c_z", "flatness"), Message("confocal.parts_for_height", "flatness, pitch and sphere")),
    "Ra": (
        ("c_z", "roughness_bias", "roughness_noise"),
        Message("confocal.parts_for_ra", "pitch, sphere, roughness and noise"),
    ),
}


def expanded(lines: list[Input]) -> float:
    return K * math.hypot(*(line.u for line in lines))


@dataclass(frozen=True)
class Capability:
    results: Mapping[str, Found | Estimate]
    settings: ConfocalSettings

    def has(self, what: str) -> bool:
        return all(name in self.results for name in NEEDS[what][0])

    def _figure(self, source: str, name: str) -> Input:
        return Input(source, self.results[name].value)

    def length(self, length: float, *, corrected: bool = False) -> list[Input]:
        """Unless `corrected`, a and θ are left in the length, and count as uncertainty."""
        c_xy, a, theta = (self.results[name] for name in ("c_xy", "a", "theta"))
        left = 0 if corrected else 1 / math.sqrt(3)
        return [
            Input(Message("confocal.source_scale_xy", "Scale c_xy"), length * c_xy.u),
            Input(Message("confocal.anisotropy", "Anisotropy a"), length * math.hypot(left * a.value, a.u)),
            Input(
                Message("confocal.skew", "Skew θ"),
                length * math.hypot(left * theta.value, theta.u) / math.sqrt(2),
            ),
            self._figure(Message("confocal.source_non_linearity", "Non-linearity"), "non_linearity"),
            self._figure(Message("confocal.source_repeatability", "Repeatability"), "repeatability_xy"),
            Input.within(Message("confocal.voxel_width", "Voxel width"), self.settings.voxel_width / 2),
        ]

    def height(self, height: float) -> list[Input]:
        return [
            Input(Message("confocal.source_scale_z", "Scale c_z"), abs(height) * self.results["c_z"].u),
            self._figure(Message("confocal.flatness", "Flatness"), "flatness"),
            self._figure(Message("confocal.source_repeatability", "Repeatability"), "repeatability_z"),
            Input.within(Message("confocal.voxel_height", "Voxel height"), self.settings.voxel_height / 2),
        ]

    def Ra(self, read: float, repeats: int) -> list[Input]:
        return [
            self._figure(
                Message("confocal.source_repeatability", "Repeatability"), "roughness_repeatability"
            ).times(1 / math.sqrt(repeats)),
            Input(Message("confocal.source_scale_z", "Scale c_z"), read * self.results["c_z"].u),
            Input(Message("confocal.source_mean_bias", "Mean bias"), self.results["roughness_bias"].u),
            self._figure(
                Message("confocal.source_bias_spread", "Spread of the bias"), "roughness_bias_spread"
            ),
            self._figure(Message("confocal.source_noise", "Noise"), "roughness_noise"),
        ]

    def at_reference(self) -> dict[str, tuple[str, list[Input]]]:
        """Gives each stated capability that the results allow, with its label."""
        found: dict[str, tuple[str, list[Input]]] = {}
        if self.has("length"):
            found["U_length_1mm"] = (
                Message("confocal.u_of_length", "U of a length of 1 mm"),
                self.length(1000),
            )
        if self.has("height"):
            found["U_height_100um"] = (
                Message("confocal.u_of_height", "U of a height of 100 µm"),
                self.height(100),
            )
        if self.has("Ra"):
            found["U_Ra_2um"] = (
                Message(
                    "confocal.u_of_ra",
                    "U of an Ra of 2 µm, the mean of {repeats}",
                    repeats=self.settings.repeats,
                ),
                self.Ra(2, self.settings.repeats),
            )
        return found
