"""Soft travel limits: the rig file's own, whatever the controller would allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator

from metrolab.errors import InputError, Stopped
from metrolab.files.schema import Degrees, Millimetres, Model
from metrolab.instruments.roles import ROLES, OpticalCmm, RotaryTable, Stage
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message

Span = tuple[float, float]

# A plain `resume` takes the rig as it was.
_WIDEN = Message(
    "travel.widen", "If it is safe, widen `travel`, and go on with `metrolab resume RUN --rig RIG`."
)


def _rising(span: Span) -> Span:
    if span[0] >= span[1]:
        raise ValueError(Message("travel.lower_limit_first", "give the lower limit first"))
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
                    Message(
                        "travel.beyond_limits",
                        "{role}: was not moved, since {axis} {value:.4f}{margin}{unit} is beyond its "
                        "`travel` of {low:g}{unit} to {high:g}{unit}. {advice}",
                        role=self.role,
                        axis=axis,
                        value=value,
                        margin=f" ± {reach:g}" * bool(reach),
                        unit=self.unit,
                        low=span[0],
                        high=span[1],
                        advice=_WIDEN,
                    )
                )

    def require_width(self, low: float, high: float) -> None:
        """For a table that is to turn between these angles from a start that is not yet known."""
        (span,) = self.spans.values()
        if span is not None and round(high - low - (span[1] - span[0]), 9) > 0:
            raise InputError(
                Message(
                    "travel.too_narrow",
                    "{role}: this job turns it through {width:g}°, run-up included, but its `travel` in "
                    "the rig is only {low:g}° to {high:g}°.",
                    role=self.role,
                    width=high - low,
                    low=span[0],
                    high=span[1],
                )
            )

    def require_between(self, low: float, high: float) -> None:
        """For a table that is to turn between these positions."""
        (span,) = self.spans.values()
        if span is not None and not span[0] <= low <= high <= span[1]:
            raise Stopped(
                Message(
                    "travel.wrong_start",
                    "{role}: from this start it must turn between {low:.4f}° and {high:.4f}°, but its "
                    "`travel` is {lowest:g}° to {highest:g}°. {advice} Or set up a new run at another "
                    "angle.",
                    role=self.role,
                    low=low,
                    high=high,
                    lowest=span[0],
                    highest=span[1],
                    advice=_WIDEN,
                )
            )


def travel_of(file: RigFile, role: str) -> Travel | None:
    stated: Any = file.settings.instruments[role].travel
    if stated is None:
        return None
    if ROLES[role] is RotaryTable:
        span = file.document.validate(_Angles, {"travel": stated}, "instruments", role).travel
        return Travel(role, "°", {Message("travel.the_angle", "the angle"): span})
    if ROLES[role] not in (Stage, OpticalCmm):
        raise file.document.error(
            Message("travel.role_does_not_move", "this role does not move."), "instruments", role, "travel"
        )
    return Travel(role, " mm", dict(file.document.validate(_Box, stated, "instruments", role, "travel")))
