"""Standards for microscopes and profilometers: the flat, the stage micrometer, the ball and the roughness standard."""

from typing import Annotated

from metrolab.files.labels import about
from metrolab.files.schema import Micrometres, PositiveUm, UmOrZero
from metrolab.lab.standards import Standard, Uncertainty
from metrolab.messages import Message

_UNCERTAINTY = Message("standard.uncertainty", "Uncertainty")


class FlatStandard(Standard):
    """An optical flat. `rms` is its certified rms deviation from a plane. That and the uncertainty are in µm."""

    fitting_kinds = ("flat", "optical flat")  # no message

    rms: Annotated[UmOrZero | None, about(Message("standard.rms_flatness", "RMS flatness deviation"))] = None
    uncertainty: Annotated[Uncertainty[Micrometres] | None, about(_UNCERTAINTY, usual=True)] = None


class MicrometerStandard(Standard):
    """A stage micrometer or another line scale. Its mean `pitch` and the uncertainty must be given, and are in µm."""

    fitting_kinds = ("micrometer", "stage micrometer", "scale")  # no message

    pitch: Annotated[PositiveUm, about(Message("standard.mean_pitch", "Mean pitch"))]
    uncertainty: Annotated[Uncertainty[Micrometres], about(_UNCERTAINTY)]


class BallStandard(Standard):
    """A reference ball. Its `diameter` and the uncertainty must be given, and are in µm."""

    fitting_kinds = ("sphere", "ball")

    diameter: Annotated[PositiveUm, about(Message("standard.diameter", "Diameter"))]
    uncertainty: Annotated[Uncertainty[Micrometres], about(_UNCERTAINTY)]


class RoughnessStandard(Standard):
    """A roughness standard. Its certified `Ra` and the uncertainty must be given, and are in µm."""

    fitting_kinds = ("roughness", "roughness standard")  # no message

    Ra: Annotated[PositiveUm, about(Message("standard.certified_ra", "Certified Ra"))]
    uncertainty: Annotated[Uncertainty[Micrometres], about(_UNCERTAINTY)]
