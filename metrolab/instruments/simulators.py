"""Whether an instrument is a simulated one, even if its rig file does not say so."""

import re
from collections.abc import Iterable

from metrolab.instruments.roles import Identity

# As our own simulated devices, and most makers' emulators, name themselves.
_MARK = re.compile(r"SNSIM\d|\bSIM(?:ULAT(?:ED|OR|ION))?\b|\bEMULAT(?:ED|OR|ION)\b", re.IGNORECASE)


def names_a_simulator(texts: Iterable[str | None]) -> bool:
    """For an instrument's model, serial number and firmware."""
    return any(_MARK.search(text or "") for text in texts)


def is_simulator(identity: Identity) -> bool:
    return identity.simulated or names_a_simulator([identity.model, identity.serial, identity.firmware])
