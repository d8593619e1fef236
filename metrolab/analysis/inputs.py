"""The input quantities of an uncertainty budget."""

import math
from dataclasses import dataclass, replace

# What a half-width is divided by to give a standard uncertainty (GUM 4.3.7, 4.3.9, H.1.3.4).
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}


@dataclass(frozen=True)
class Input:
    """An input quantity, which is independent of the others: `Input("Noise", u=0.02, dof=9)`.

    `source` is its name in the budget, `u` its standard uncertainty, and `dof` its degrees of freedom. `value` is its
    estimate, which is mostly a correction of zero. `distribution` is normal, t, rectangular, triangular or arcsine.
    """

    source: str
    u: float
    dof: float = math.inf
    value: float = 0.0
    distribution: str = "normal"
    # Inputs whose u comes from one and the same sample name it. They share its degrees of freedom.
    sample: str | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.value) and math.isfinite(self.u) and self.u >= 0 and self.dof >= 1):
            raise ValueError(f"not a usable input quantity: {self}")  # no message

    @classmethod
    def within(
        cls,
        source: str,
        half_width: float,
        dof: float = math.inf,
        value: float = 0.0,
        distribution: str = "rectangular",
    ) -> "Input":
        """Makes an input that is known only to lie within ± `half_width`."""
        return cls(source, half_width / DIVISORS[distribution], dof, value, distribution)

    def times(self, sensitivity: float) -> "Input":
        """Gives this input as it acts on a result that changes by `sensitivity` for each of its units."""
        return replace(self, u=abs(sensitivity) * self.u, value=sensitivity * self.value)
