"""The correction of a length to 20 °C (ISO 1), and what the temperature adds to its budget."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from metrolab.analysis.inputs import Input
from metrolab.messages import Message

_REFERENCE_C = 20


@dataclass(frozen=True, kw_only=True)
class ThermalCorrection:
    """Corrects an item's lengths to 20 °C, and gives the lines that its temperature adds to a budget.

    `expansion` is the item's coefficient in µm/m/K, which is known to within ± `expansion_within`. `logged` has the
    temperatures in °C that were read while it was measured. Their mean counts as the item's temperature, unless one
    is `stated`. `thermometer` is the uncertainty of that temperature in K.

    Lengths are corrected only if both a temperature and its uncertainty are known. Otherwise the budget allows for
    the whole effect, over at least ± `room_within` K.
    """

    expansion: float
    expansion_within: float
    room_within: float
    logged: Sequence[float] = ()
    stated: float | None = None
    thermometer: Input | None = None

    @property
    def above_20(self) -> float | None:
        """By how many K the item was warmer than 20 °C, or None if its temperature is not known."""
        if self.stated is not None:
            return self.stated - _REFERENCE_C
        return fmean(self.logged) - _REFERENCE_C if self.logged else None

    @property
    def corrects(self) -> bool:
        """Whether enough is known to correct the lengths."""
        return self.thermometer is not None and self.above_20 is not None

    @property
    def growth(self) -> float:
        """The share by which the item was longer than at 20 °C. Divide a measured length by `1 + growth`.

        It is zero if the lengths are not corrected.
        """
        return 1e-6 * self.expansion * (self.above_20 or 0) if self.corrects else 0.0

    def coefficient(self) -> Input:
        """Gives the uncertainty of the expansion coefficient in µm/m/K, for a method that prescribes its own budget."""
        return Input.within(Message("thermal.coefficient", "Expansion coefficient"), self.expansion_within)

    def inputs(self) -> list[Input]:
        """Gives the budget's lines in µm/m. For a result in µm, the sensitivity of each is the length in metres."""
        swing = (max(self.logged) - min(self.logged)) / 2 if self.logged else 0.0
        if self.thermometer is None or self.above_20 is None:
            within = max(self.room_within, abs(self.above_20 or 0) + swing)
            uncorrected = Input.within(
                Message("thermal.uncorrected", "Temperature, not corrected for"), within
            )
            return [self.coefficient().times(within), uncorrected.times(self.expansion)]
        lines = [self.thermometer.times(self.expansion)]
        if swing:
            change = Input.within(Message("thermal.change", "Change of the temperature"), swing)
            lines.append(change.times(self.expansion))
        return [*lines, self.coefficient().times(self.above_20)]
