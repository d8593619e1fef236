"""One role's instrument: opened, identified, and opened again after a fault."""

import re
from collections.abc import Callable
from dataclasses import replace

from metrolab.errors import InstrumentError, LinkFault, LinkLost
from metrolab.instruments.driver import SharedLink, Station
from metrolab.instruments.models import model_title
from metrolab.instruments.roles import Identity, Instrument
from metrolab.messages import Message, joined

_FIRST_TRIES = 3


def _bare(serial: str) -> str:
    """A label and an instrument seldom agree on prefixes, dashes and leading zeros."""
    return re.sub(r"^(SN|NO|NR)?0*", "", re.sub(r"[^A-Z0-9]", "", serial.upper()))


def has_serial(identity: Identity, wanted: str) -> bool:
    """A controller with several stages gives each one's."""
    given = identity.serial or ""
    return _bare(wanted) in map(_bare, [given, *given.split(",")])


def described(model: str, serial: str | None) -> str:
    """Names an instrument for a person."""
    title = model_title(model)
    if not serial:
        return title
    return Message("instrument.model_and_serial", "{model} no. {serial}", model=title, serial=serial)


class Connection:
    """Holds the instrument that `open_it` gives for this station. `instrument` is set by `open`."""

    instrument: Instrument

    def __init__(self, open_it: Callable[[Station], Instrument], station: Station) -> None:
        self._open, self.station = open_it, station
        self.name = station.name

    @property
    def link(self) -> SharedLink | None:
        return self.station.links.get(self.station.place)

    def open(self) -> None:
        """Silence is reported at once. An instrument that has said something gets another chance."""
        for tries_left in reversed(range(_FIRST_TRIES)):
            try:
                self.instrument = self._open(self.station)
                return
            except LinkFault as fault:
                if self.link is None or not tries_left:
                    raise
                try:
                    self.link.reconnect() if isinstance(fault, LinkLost) else self.link.wait_out()
                except LinkFault:
                    raise fault from None
                if not (self.link.bytes_heard or isinstance(fault, LinkLost)):
                    raise

    def require_serial(self, wanted: str, source: str) -> None:
        identity = self.instrument.identity
        if not has_serial(identity, wanted):
            found = (
                Message(
                    "instrument.is", "is {instrument}", instrument=described(identity.model, identity.serial)
                )
                if identity.serial
                else Message("instrument.gives_no_serial", "gives no serial number")
            )
            advice = (
                Message("instrument.ports_swapped", "Are two ports swapped?")
                if identity.serial
                else Message("instrument.leave_serial_out", "Leave `serial` out.")
            )
            raise InstrumentError(
                Message(
                    "instrument.wrong_serial",
                    "{name}: {found}, but {source} has no. {wanted}. {advice}",
                    name=self.name,
                    found=found,
                    source=source,
                    wanted=wanted,
                    advice=advice,
                )
            )

    def greet_again(self, *, reconnect: bool) -> None:
        """A driver opens by asking who is there. Once that is answered, no earlier reply is still to come."""
        if self.link is None:
            self.station.resources.close()
        elif reconnect:
            self.link.reconnect()
        else:
            self.link.wait_out()
        instrument = self._open(replace(self.station, again=True))
        before, now = ((each.identity.model, each.identity.serial) for each in (self.instrument, instrument))
        if now != before:
            raise InstrumentError(
                Message(
                    "instrument.changed",
                    "{name}: is now {now}, but was {before}. Are two ports swapped?",
                    name=self.name,
                    now=described(*now),
                    before=described(*before),
                )
            )
        if new := set(instrument.identity.deviations) - set(self.instrument.identity.deviations):
            raise InstrumentError(
                Message(
                    "instrument.set_differently",
                    "{name}: came back set differently. {deviations}",
                    name=self.name,
                    deviations=joined(" ", sorted(new)),
                )
            )
        self.instrument = instrument

    def close(self) -> None:
        self.station.resources.close()
