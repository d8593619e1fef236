"""The words for the models that our own drivers describe, since their instruments have no name to give.

A model is stored and compared, so it stays a plain string. It gets its message here, when it is shown.
"""
# no message: the plain strings of this module are stored values, which are only recognised.

import re

from metrolab.messages import Message

_TITLES = {
    "I++ DME machine": Message("ipp.model", "I++ DME machine"),
    "instrument with a line protocol": Message("line_driver.model", "instrument with a line protocol"),
    "by hand": Message("manual.model", "by hand"),
    "maps saved by the microscope's software": Message(
        "saved.maps_model", "maps saved by the microscope's software"
    ),
    "pictures saved by other software": Message("saved.pictures_model", "pictures saved by other software"),
    "simulated autocollimator": Message("sim.autocollimator", "simulated autocollimator"),
    "simulated camera": Message("sim.camera", "simulated camera"),
    "simulated machine": Message("sim.machine", "simulated machine"),
    "simulated microscope": Message("sim.microscope", "simulated microscope"),
    "simulated planimeter": Message("sim.planimeter", "simulated planimeter"),
    "simulated readout": Message("sim.readout", "simulated readout"),
    "simulated table": Message("sim.table", "simulated table"),
    "simulated thermo-hygrometer": Message("sim.thermo_hygrometer", "simulated thermo-hygrometer"),
}


def model_title(model: str) -> str:
    """Gives the `model` of an identity as it is shown. A maker's own name for it stays as it is."""
    if found := re.fullmatch(r"camera (.+) through OpenCV", model):
        return Message("opencv.model", "camera {address} through OpenCV", address=found[1])
    if found := re.fullmatch(r"(ESP ?3\d\d) with (.+)", model):
        return Message("esp.model", "{controller} with {stages}", controller=found[1], stages=found[2])
    return _TITLES.get(model, model)
