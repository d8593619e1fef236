"""Soft travel limits: the rig file's own, whatever the controller would allow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, create_model

from metrolab.errors import InputError, Stopped
from metrolab.files.schema import In, Model
from metrolab.instruments.known_roles import role_named
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message, key_with_title
from metrolab.units.quantities import symbol

Span = tuple[float, float]

# A plain `resume` takes the rig as it was.
_WIDEN = Message(
    "travel.widen", "If it is safe, widen `travel`, and go on with `metrolab resume RUN --rig RIG`."
)


def _rising(span: Span) -> Span:
    if span[0] >= span[1]:
        raise ValueError(Message("travel.lower_limit_first", "give the lower limit first"))
    return span


@cache
def _limits_type(axes: tuple[tuple[str, str], ...]) -> type[Model]:
    """Gives a model with a lower and an upper limit for each of these names, in its unit."""
    fields: dict[str, Any] = {}
    for name, unit in axes:
        end = Annotated[float, In(unit)]
        fields[name] = Annotated[tuple[end, end], AfterValidator(_rising)] | None, None
    return create_model("Travel", __base__=Model, **fields)  # no message


@dataclass(frozen=True)
class Travel:
    """The limits of one instrument: the unit of each axis, and its span if it has one."""

    role: str
    units: Mapping[str, str]
    spans: dict[str, Span | None]

    def require(self, target: Sequence[float], margin: float = 0.0) -> None:
        """Raises Stopped if a target is outside. `margin` is how far sideways the instrument may go from there."""
        for (axis, span), value in zip(self.spans.items(), target, strict=False):
            reach = 0 if axis == "z" else margin
            if span is not None and not span[0] + reach <= value <= span[1] - reach:
                raise Stopped(
                    Message(
                        "travel.beyond_limits",
                        "{role}: was not moved, since {axis} {value:.4f}{margin}{unit} is beyond its "
                        "`travel` of {low:g}{unit} to {high:g}{unit}. {advice}",
                        role=key_with_title("role", self.role),
                        axis=Message("travel.the_angle", "the angle") if axis == "angle" else axis,
                        value=value,
                        margin=f" ± {reach:g}" if reach else "",
                        unit=symbol(self.units[axis]),
                        low=span[0],
                        high=span[1],
                        advice=_WIDEN,
                    )
                )

    def require_width(self, low: float, high: float) -> None:
        """Raises InputError if a table cannot turn between these angles, from a start that is not yet known."""
        (span,) = self.spans.values()
        if span is not None and round(high - low - (span[1] - span[0]), 9) > 0:
            raise InputError(
                Message(
                    "travel.too_narrow",
                    "{role}: this job turns it through {width:g}°, run-up included, but its `travel` in "
                    "the rig is only {low:g}° to {high:g}°.",
                    role=key_with_title("role", self.role),
                    width=high - low,
                    low=span[0],
                    high=span[1],
                )
            )

    def require_between(self, low: float, high: float) -> None:
        """Raises Stopped if a table cannot turn between these positions."""
        (span,) = self.spans.values()
        if span is not None and not span[0] <= low <= high <= span[1]:
            raise Stopped(
                Message(
                    "travel.wrong_start",
                    "{role}: from this start it must turn between {low:.4f}° and {high:.4f}°, but its "
                    "`travel` is {lowest:g}° to {highest:g}°. {advice} Or set up a new run at another "
                    "angle.",
                    role=key_with_title("role", self.role),
                    low=low,
                    high=high,
                    lowest=span[0],
                    highest=span[1],
                    advice=_WIDEN,
                )
            )


def travel_of(file: RigFile, role: str) -> Travel | None:
    """Gives the limits that a rig file sets for a role. One axis has just a span, and several have one each by name."""
    stated, axes = file.settings.instruments[role].travel, role_named(role).axes
    if stated is None:
        return None
    if not axes:
        problem = Message("travel.role_does_not_move", "this role does not move.")
        raise file.document.error(problem, "instruments", role, "travel")
    if len(axes) > 1:
        limits = file.document.validate(
            _limits_type(tuple(axes.items())), stated, "instruments", role, "travel"
        )
        return Travel(role, axes, dict(limits))
    ((axis, unit),) = axes.items()
    limits = file.document.validate(
        _limits_type((("travel", unit),)), {"travel": stated}, "instruments", role
    )
    return Travel(role, axes, {axis: dict(limits)["travel"]})
