"""Soft travel limits: the rig file's own, whatever the controller would allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator

from metrolab.errors import InputError, Stopped
from metrolab.files.schema import Degrees, Millimetres, Model
from metrolab.instruments.roles import ROLES, OpticalCmm, RotaryTable, Stage
from metrolab.lab.rigfile import RigFile

Span = tuple[float, float]

# A plain `resume` takes the rig as it was.
_WIDEN = "If it is safe, widen `travel`, and go on with `metrolab resume RUN --rig RIG`."


def _rising(span: Span) -> Span:
    if span[0] >= span[1]:
        raise ValueError("give the lower limit first")
    return span


Lengths = Annotated[tuple[Millimetres, Millimetres], AfterValidator(_rising)] | None


class _Angles(Model):
    travel: Annotated[tuple[Degrees, Degrees], AfterValidator(_rising)]


class _Box(Model):
    x: Lengths = None
    y: Lengths = None
    z: Lengths = None


@dataclass(frozen=True)
class Travel:
    role: str
    unit: str
    spans: dict[str, Span | None]

    def require(self, target: Sequence[float], margin: float = 0.0) -> None:
        """`margin` is how far sideways the instrument may go from there by itself."""
        for (axis, span), value in zip(self.spans.items(), target, strict=False):
            reach = 0 if axis == "z" else margin
            if span is not None and not span[0] + reach <= value <= span[1] - reach:
                raise Stopped(
                    f"{self.role}: was not moved, since {axis} {value:.4f}{f' ± {reach:g}' * bool(reach)}{self.unit} "
                    f"is beyond its `travel` of {span[0]:g}{self.unit} to {span[1]:g}{self.unit}. {_WIDEN}"
                )

    def require_width(self, low: float, high: float) -> None:
        """For a table that is to turn between these angles from a start that is not yet known."""
        (span,) = self.spans.values()
        if span is not None and round(high - low - (span[1] - span[0]), 9) > 0:
            raise InputError(
                f"{self.role}: this job turns it through {high - low:g}°, run-up included, but its `travel` "
                f"in the rig is only {span[0]:g}° to {span[1]:g}°."
            )

    def require_between(self, low: float, high: float) -> None:
        """For a table that is to turn between these positions."""
        (span,) = self.spans.values()
        if span is not None and not span[0] <= low <= high <= span[1]:
            raise Stopped(
                f"{self.role}: from this start it must turn between {low:.4f}° and {high:.4f}°, but its `travel` "
                f"is {span[0]:g}° to {span[1]:g}°. {_WIDEN} Or set up a new run at another angle."
            )


def travel_of(file: RigFile, role: str) -> Travel | None:
    stated: Any = file.settings.instruments[role].travel
    if stated is None:
        return None
    if ROLES[role] is RotaryTable:
        span = file.document.validate(_Angles, {"travel": stated}, "instruments", role).travel
        return Travel(role, "°", {"the angle": span})
    if ROLES[role] not in (Stage, OpticalCmm):
        raise file.document.error("this role does not move.", "instruments", role, "travel")
    return Travel(role, " mm", dict(file.document.validate(_Box, stated, "instruments", role, "travel")))
