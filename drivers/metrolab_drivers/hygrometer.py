"""A thermo-hygrometer's numbers as a room's conditions, the same for every make."""

from metrolab.extend import Conditions, Message, NoSignal
from metrolab_drivers.link import Link


def room_conditions(link: Link, temperature: float, unit: str, humidity_percent: float | None) -> Conditions:
    """Gives the conditions, or raises NoSignal if no room could have them. `unit` is "C" or "F"."""
    celsius = temperature if unit == "C" else round((temperature - 32) / 1.8, 4)
    if not -50 < celsius < 100:
        raise link.error(
            Message(
                "hygrometer.impossible_temperature",
                "gave {celsius:g} °C, which is no room's temperature.",
                celsius=celsius,
            ),
            NoSignal,
        )
    if humidity_percent is not None and not 0 < humidity_percent <= 100:
        raise link.error(
            Message(
                "hygrometer.impossible_humidity",
                "gave {percent:g} %, which is no room's humidity.",
                percent=humidity_percent,
            ),
            NoSignal,
        )
    return Conditions(celsius, humidity_percent)
