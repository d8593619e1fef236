"""The ways of writing an address, and the one place that each of them means."""

import re
from pathlib import Path
from typing import Any

from metrolab.errors import LinkLost
from metrolab.messages import Message

USB = "usb:"
_SOCKET = re.compile(
    r"tcpip\d*::(.+)::(\d+)::socket|(?:asrl)?(?:socket|rfc2217)://(.+?):(\d+)\b.*", re.IGNORECASE
)
_ASRL = re.compile(r"asrl(.+?)(?:::instr)?", re.IGNORECASE)


def serial_ports() -> list[Any]:
    """As pyserial describes them."""
    from serial.tools.list_ports import comports

    return sorted(comports())


def is_usb(address: str) -> bool:
    return address.lower().startswith(USB) and "::" not in address


def usb_port(address: str) -> str:
    """The port of the adapter with this serial number. It is looked up each time, since Windows renumbers ports."""
    wanted, ports = address[len(USB) :].strip().upper(), serial_ports()
    numbers = {port.device: port.serial_number.upper() for port in ports if port.serial_number}
    # Windows adds the channel's letter to an FTDI adapter's number.
    for spellings in ([wanted], [f"{wanted}A", wanted.removesuffix("A")]):
        found = [device for device, number in numbers.items() if number in spellings]
        if len(found) == 1:
            return str(found[0])
        if found:
            raise LinkLost(
                Message(
                    "ports.usb_serial_twice",
                    "{ports} all have the USB serial number {serial}; name the port instead",
                    ports=", ".join(found),
                    serial=wanted,
                )
            )
    raise LinkLost(
        Message(
            "ports.no_usb_serial",
            "no port has the USB serial number {serial}; found: {found}",
            serial=wanted,
            found=", ".join(numbers.values()) or "none",
        )
    )


def place_of(address: str) -> str:
    """The same for every spelling of one port or socket."""
    if is_usb(address):
        try:
            address = usb_port(address)
        except LinkLost:
            return address.lower()
    if match := _SOCKET.fullmatch(address):
        host, port = filter(None, match.groups())
        return f"{host.lower().replace('localhost', '127.0.0.1')}:{int(port)}"
    if match := _ASRL.fullmatch(address):
        address = f"COM{match[1]}" if match[1].isdecimal() else match[1]
    return (
        str(Path(address).resolve()) if address.startswith("/") else address.removeprefix("\\\\.\\").upper()
    )
