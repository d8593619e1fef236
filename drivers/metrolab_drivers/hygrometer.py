"""A thermo-hygrometer's numbers as a room's conditions, the same for every make."""

from metrolab.errors import NoSignal
from metrolab.instruments.roles import Conditions
from metrolab_drivers.link import Link


def room_conditions(link: Link, temperature: float, unit: str, humidity_percent: float | None) -> Conditions:
    """`unit` is C or F."""
    celsius = temperature if unit == "C" else round((temperature - 32) / 1.8, 4)
    if not -50 < celsius < 100:
        raise link.error(f"gave {celsius:g} °C, which is no room's temperature.", NoSignal)
    if humidity_percent is not None and not 0 < humidity_percent <= 100:
        raise link.error(f"gave {humidity_percent:g} %, which is no room's humidity.", NoSignal)
    return Conditions(celsius, humidity_percent)
