"""The serial ports and VISA resources of this PC. The network is never searched."""

import warnings
from typing import TYPE_CHECKING, TypedDict

from metrolab.instruments.addresses import USB, serial_ports
from metrolab.messages import Message

if TYPE_CHECKING:
    from serial.tools.list_ports_common import ListPortInfo

_LOCAL = ("ASRL", "GPIB", "USB")


class SerialPort(TypedDict):
    """One serial port. Its `lasting_address` finds a USB adapter whichever socket it is plugged into."""

    address: str
    description: str | None
    maker: str | None
    usb_id: str | None
    usb_serial: str | None
    lasting_address: str | None


class Ports(TypedDict):
    """What `metrolab ports` lists."""

    serial: list[SerialPort]
    visa: list[str]
    warnings: list[str]


def _serial(port: "ListPortInfo") -> SerialPort:
    return {
        "address": port.device,
        "description": None if port.description == "n/a" else port.description,
        "maker": port.manufacturer,
        "usb_id": None if port.vid is None else f"{port.vid:04X}:{port.pid or 0:04X}",
        "usb_serial": port.serial_number,
        "lasting_address": f"{USB}{port.serial_number}" if port.serial_number else None,
    }


def _visa_resources() -> list[str]:
    import pyvisa

    manager = pyvisa.ResourceManager()
    if not type(manager.visalib).__module__.startswith("pyvisa_py"):
        return [name for kind in _LOCAL for name in manager.list_resources(f"{kind}?*INSTR")]
    from pyvisa_py.sessions import Session

    # pyvisa-py broadcasts on the network, whatever the query. So each local kind is asked by itself.
    kinds = [
        kind
        for (interface, _), kind in Session.iter_valid_session_classes()
        if interface.name.upper() in _LOCAL
    ]
    return [name for kind in kinds for name in kind.list_resources()]


def list_ports() -> Ports:
    found: Ports = {"serial": [_serial(port) for port in serial_ports()], "visa": [], "warnings": []}
    try:
        with warnings.catch_warnings(action="ignore"):
            found["visa"] = sorted(set(_visa_resources()))
    except Exception as error:  # each VISA back end has errors of its own
        found["warnings"].append(
            Message("ports.visa_not_listed", "VISA resources cannot be listed: {cause}", cause=error)
        )
    return found
