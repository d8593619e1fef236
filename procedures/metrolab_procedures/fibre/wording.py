"""The words for values that a run stores in English: the keys of the parts, and the instrument state.

A stored value is compared with those of other runs, so it stays a plain string. It gets its message here, when it
is shown.
"""
# no message: the plain strings of this module are stored values, which are only recognised.

import re

from metrolab.extend import Message
from metrolab.extend.messages import lower_first, named, plain, verbatim

# The items of the state that are free text. The job may state them, and a rig may fill in all but the illumination.
FREE_TEXT = ("focus method", "illumination", "exposure", "camera")

_TITLES = {
    "edge criterion": Message("fibre.edge_criterion", "Edge criterion"),
    "rejection rule": Message("fibre.rejection_rule", "Rejection rule"),
    "form fit": Message("fibre.form_fit", "Form fit"),
    "nominal pixel": Message("fibre.nominal_pixel", "Nominal pixel"),
    "focus method": Message("fibre.focus_method", "Focus method"),
    "illumination": Message("fibre.illumination", "Illumination"),
    "exposure": Message("fibre.exposure", "Exposure"),
    "camera": Message("fibre.camera", "Camera"),
}
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"


def part_key(part: str) -> Message:
    """Gives a part as its key in English, such as test_fibre, and as its title in other languages."""
    return Message.restored(part, named("part", part).id, {})


def state_title(item: str) -> str:
    """Gives the title of an item of the instrument state."""
    return _TITLES.get(plain(item)) or verbatim(item)


def state_name(item: str) -> str:
    """Gives the name of an item of the instrument state, as it stands within a sentence."""
    return lower_first(state_title(item)) if plain(item) in _TITLES else item


def state_value(item: str, stored: str) -> str:
    """Gives the value of an item of the instrument state. One that metrolab did not write is shown as it was typed."""
    value = plain(stored)
    return _our_words(plain(item), value) or verbatim(value)


def _our_words(item: str, value: str) -> Message | None:
    match item:
        case "edge criterion":
            return _edge_criterion(value)
        case "rejection rule":
            return _rejection_rule(value)
        case "form fit":
            return {
                "ellipse": Message("fibre.form_ellipse", "ellipse"),
                "circle": Message("fibre.form_circle", "circle"),
            }.get(value)
        case "focus method":
            return {
                "automatic": Message("fibre.focus_automatic", "automatic"),
                "by hand": Message("fibre.focus_by_hand", "by hand"),
            }.get(value)
        case "exposure":
            return _exposure(value)
        case "camera":
            return _camera(value)
    return None


def _edge_criterion(value: str) -> Message | None:
    if found := re.fullmatch(rf"({_NUMBER}) % of the way from the inside level to the outside level", value):
        return Message(
            "fibre.edge_lies_at",
            "{percent} % of the way from the inside level to the outside level",
            percent=found[1],
        )
    return None


def _rejection_rule(value: str) -> Message | None:
    if found := re.fullmatch(rf"edge points beyond ({_NUMBER}) standard deviations", value):
        return Message(
            "fibre.rejected_beyond", "edge points beyond {limit} standard deviations", limit=found[1]
        )
    return None


def _exposure(value: str) -> Message | None:
    """Knows the forms in which the drivers of cameras give an exposure."""
    if found := re.fullmatch(rf"(.+), gain ({_NUMBER})", value):
        is_time = re.fullmatch(rf"{_NUMBER} ms", found[1])
        if exposure := found[1] if is_time else _exposure(found[1]):
            return Message(
                "fibre.exposure_and_gain", "{exposure}, gain {gain}", exposure=exposure, gain=found[2]
            )
    if found := re.fullmatch(rf"({_NUMBER}) in (\S+) units", value):
        return Message(
            "fibre.exposure_in_units", "{size} in {back_end} units", size=found[1], back_end=found[2]
        )
    if value == "as the other software set it":
        return Message("fibre.exposure_by_others", "as the other software set it")
    if value == "not set":
        return Message("fibre.exposure_not_set", "not set")
    return None


def _camera(value: str) -> Message | None:
    if found := re.fullmatch(r"camera (.+) through OpenCV", value):
        return Message("fibre.opencv_camera", "camera {address} through OpenCV", address=found[1])
    return None
