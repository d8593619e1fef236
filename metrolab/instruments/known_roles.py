"""The roles that a rig file can name: ours, and those that plug-ins add."""

from functools import cache
from typing import Any

from metrolab import plugins
from metrolab.errors import InputError
from metrolab.instruments import roles
from metrolab.instruments.role import LiveValue, Move, Role
from metrolab.instruments.roles import Conditions, Pixels, Position, Tilt
from metrolab.messages import Message
from metrolab.units.quantities import dms

# Each role reads a value of its own type.
AnyRole = Role[Any]


def _angle(angle_deg: float) -> str:
    return f"{angle_deg:.6f}°"


def _live_angle(angle_deg: float) -> LiveValue:
    return LiveValue(dms(angle_deg, 1))


def _tilt(tilt: Tilt) -> str:
    if tilt.across_arcsec is None:
        return f"{tilt.along_arcsec:.2f}″"
    return Message(
        "roles.tilt", "{along:.2f}″, across {across:.2f}″", along=tilt.along_arcsec, across=tilt.across_arcsec
    )


def _live_tilt(tilt: Tilt) -> LiveValue:
    both = [tilt.along_arcsec, tilt.across_arcsec]
    return LiveValue("   ".join(f"{each:+.2f}″" for each in both if each is not None), tilt=both)


def _position(position: Position) -> str:
    return ", ".join(f"{axis} {mm:.4f} mm" for axis, mm in zip("xyz", position.values(), strict=False))


def _live_position(position: Position) -> LiveValue:
    lines = [f"{axis}  {mm:.4f}" for axis, mm in zip("XYZ", position.values(), strict=False)]
    return LiveValue("\n".join(lines), unit="mm")


def _conditions(room: Conditions) -> str:
    humidity = "" if room.humidity_percent is None else f", {room.humidity_percent:.1f} %"
    return f"{room.temperature_c:.2f} °C{humidity}"


def _picture(pixels: Pixels) -> str:
    return Message(
        "roles.picture",
        "{width} × {height} pixels, grey levels {darkest} to {brightest}",
        width=pixels.shape[1],
        height=pixels.shape[0],
        darkest=pixels.min(),
        brightest=pixels.max(),
    )


_TABLE = Role(
    roles.RotaryTable,
    "position_deg",
    _angle,
    axes={"angle": "deg"},
    moves={"move_to": Move(lambda position_deg: [position_deg])},
    position=lambda angle_deg: [angle_deg],
    live=_live_angle,
)
_XYZ = dict.fromkeys("xyz", "mm")
# A probe goes round the feature, and looks for it a little beyond its place.
_PROBING = Move(lambda pattern, at: at.values(), lambda pattern, at: pattern.size_mm or pattern.pitch_mm)

OUR_ROLES: dict[str, AnyRole] = {
    "table": _TABLE,
    "second_axis": _TABLE,
    "autocollimator": Role(roles.Autocollimator, "tilt", _tilt, live=_live_tilt, helps_to_align=True),
    "encoder": Role(roles.EncoderReadout, "angle_deg", _angle, live=_live_angle, helps_to_align=True),
    # Its path is not checked, since the operator's joystick moves it too.
    "cmm": Role(
        roles.OpticalCmm,
        "position",
        _position,
        axes=_XYZ,
        moves={"move_to": Move(Position.values), "find": _PROBING, "measure": _PROBING},
        still=["release"],
        live=_live_position,
    ),
    "stage": Role(
        roles.Stage,
        "position",
        _position,
        axes=_XYZ,
        moves={"move_to": Move(Position.values)},
        position=Position.values,
        live=_live_position,
    ),
    "camera": Role(
        roles.Camera,
        "frame",
        _picture,
        live=lambda pixels: None,
        helps_to_align=True,
        waits_for_operator=lambda camera: not camera.live,
    ),
    "planimeter": Role(
        roles.AreaMeter,
        "area_mm2",
        lambda area: f"{area:g} mm²",
        can_lose_zero=False,
        waits_for_operator=lambda meter: meter.sends_itself,
    ),
    "microscope": Role(roles.Profilometer, still=["height_map"]),
    "environment": Role(
        roles.Environment, "conditions", _conditions, can_lose_zero=False, live=lambda room: None
    ),
}


def role_names() -> list[str]:
    """Gives every key that a rig's `instruments` can have."""
    return list(dict.fromkeys([*OUR_ROLES, *plugins.installed("role")]))


@cache
def role_named(name: str) -> AnyRole:
    """Gives a role by its key. A plug-in cannot replace one of ours, whose moves we rely on."""
    if name in OUR_ROLES:
        return OUR_ROLES[name]
    try:
        role = plugins.load("role", name)
        if not isinstance(role, Role):
            raise TypeError("its entry point must name a Role")
    except TypeError as error:
        raise InputError(
            Message(
                "roles.badly_declared", "the role '{name}' cannot be used: {cause}.", name=name, cause=error
            )
        ) from None
    return role
