"""The coordinate measuring machine as a standard of length."""

from typing import Annotated

from metrolab.files.labels import about
from metrolab.files.schema import Micrometres
from metrolab.lab.standards import Standard, Uncertainty
from metrolab.messages import Message


class CmmStandard(Standard):
    """A coordinate measuring machine or a measuring stage that serves as the reference.

    Its uncertainty must be given. It is in µm, and may have a term that is proportional to the length.
    """

    fitting_kinds = ("cmm", "coordinate measuring machine", "optical cmm", "stage")  # no message

    uncertainty: Annotated[Uncertainty[Micrometres], about(Message("standard.uncertainty", "Uncertainty"))]
