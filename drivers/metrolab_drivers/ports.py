"""Opens an address: a VISA resource, a serial port or a pyserial URL. Every failure leaves as OSError."""

import re
import select
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from metrolab.extend import In, InputError, Message, Model
from metrolab.extend.drivers import Port
from metrolab.extend.fields import AnyCase, Whole

# Set once: changing a serial port's timeout makes the system configure the whole line again.
_POLL_S = 0.02
_LOOK_EVERY_S = 0.001


class LineOptions(Model):
    """The keys that a rig file may give for an instrument with a link.

    A driver subclasses it to add keys of its own, and to set the defaults of its instrument. `baud`, `data_bits`,
    `parity`, `stop_bits` and `flow_control` set up a serial line, and mean nothing on other connections.
    `timeout` is how many seconds a reply may take. `visa_library` chooses the VISA for a VISA address.
    """

    baud: Annotated[Whole, Field(gt=0)] = 9600
    data_bits: Annotated[Whole, Field(ge=7, le=8)] = 8
    parity: Annotated[Literal["none", "even", "odd"], AnyCase] = "none"
    stop_bits: Annotated[Whole, Field(ge=1, le=2)] = 1
    flow_control: Annotated[Literal["none", "rts-cts", "xon-xoff"], AnyCase] = "none"
    timeout: Annotated[float, Field(gt=0, le=600), In("s")] = 3.0
    # As pyvisa names it, such as "@py". The default is an installed VISA, or else pyvisa-py.
    visa_library: str | None = None


@contextmanager
def _as_os_error() -> Iterator[None]:
    # pyvisa-py and pyserial raise bare Exception, ValueError and termios.error besides their own.
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise OSError(str(error) or type(error).__name__) from error


def _send_at_once(connection: object) -> None:
    """Nagle's algorithm holds a query back by 44 ms when it follows a command with no reply."""
    connection = getattr(connection, "_socket", connection)
    if isinstance(connection, socket.socket):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _received(connection: socket.socket, wait: bool) -> bytes:
    if not select.select([connection], [], [], _POLL_S if wait else 0)[0]:
        return b""
    if not (data := connection.recv(4096)):
        raise ConnectionResetError(
            Message("link.closed_by_other_end", "connection reset: the other end has closed it")
        )
    return data


class _SerialPort:
    def __init__(self, address: str, line: LineOptions) -> None:
        import serial

        self._serial = serial.serial_for_url(
            address,
            baudrate=line.baud,
            bytesize=line.data_bits,
            parity=line.parity[0].upper(),
            stopbits=line.stop_bits,
            rtscts=line.flow_control == "rts-cts",
            xonxoff=line.flow_control == "xon-xoff",
            timeout=_POLL_S,
            # Two programs on one port would each get some of the other's replies.
            exclusive=True,
            write_timeout=None if address.startswith("rfc2217") else line.timeout,
        )
        _send_at_once(self._serial)

    def write(self, data: bytes) -> None:
        with _as_os_error():
            self._serial.write(data)

    def read(self, wait: bool) -> bytes:
        with _as_os_error():
            waiting = self._serial.in_waiting
            return self._serial.read(waiting or 1) if waiting or wait else b""

    def close(self) -> None:
        with _as_os_error():
            self._serial.close()


class _VisaPort:
    def __init__(self, address: str, line: LineOptions) -> None:
        import pyvisa
        from pyvisa.constants import ControlFlow, InterfaceType, Parity, StopBits

        self._timeout_ms = 1000 * line.timeout
        manager = pyvisa.ResourceManager(line.visa_library or "")
        # PyVISA may also have been told its library by PYVISA_LIBRARY.
        self.is_simulated = type(manager.visalib).__module__.startswith("pyvisa_sim")
        resource: Any = manager.open_resource(address, open_timeout=round(self._timeout_ms))
        self._resource = resource
        self._serial = resource.resource_info.interface_type == InterfaceType.asrl
        self._socket = resource.resource_info.resource_class == "SOCKET"
        # pyvisa-sim never says that bytes are waiting, so it is polled as a socket is.
        self._socket |= self.is_simulated
        try:
            if self._serial:
                self._resource.baud_rate = line.baud
                self._resource.data_bits = line.data_bits
                self._resource.parity = Parity[line.parity]
                self._resource.stop_bits = StopBits.one if line.stop_bits == 1 else StopBits.two
                self._resource.flow_control = ControlFlow[line.flow_control.replace("-", "_")]
            # VISA has one timeout for both ways, so a serial line keeps the long one and is polled.
            self._resource.timeout = self._timeout_ms
            # pyvisa-py does not offer the VISA attribute for this.
            session = getattr(manager.visalib, "sessions", {}).get(self._resource.session)
            interface = getattr(session, "interface", None)
            _send_at_once(interface)
            # Its own reads take a millisecond to find nothing, and take a closed connection for silence.
            self._bare_socket = interface if isinstance(interface, socket.socket) else None
        except BaseException:
            self._resource.close()
            raise

    def write(self, data: bytes) -> None:
        with _as_os_error():
            if self._socket:
                self._resource.timeout = self._timeout_ms
            self._resource.write_raw(data)

    def _has_input(self, within_s: float) -> bool:
        began = time.monotonic()
        while not self._resource.bytes_in_buffer:
            if (waited := time.monotonic() - began) >= within_s:
                return False
            # A quick reply is not slept through.
            time.sleep(0 if waited < _LOOK_EVERY_S else _LOOK_EVERY_S)
        return True

    def read(self, wait: bool) -> bytes:
        from pyvisa import VisaIOError
        from pyvisa.constants import StatusCode

        with _as_os_error():
            if self._bare_socket is not None:
                return _received(self._bare_socket, wait)
            if self._socket:
                self._resource.timeout = 1000 * _POLL_S if wait else 0
            elif self._serial and not self._has_input(_POLL_S if wait else 0):
                return b""
            elif not self._serial and not wait:
                return b""  # GPIB and USB never speak unasked, and take an idle read for an error
            try:
                # One byte, because VISA drops whatever it had read when a longer read times out.
                return bytes(self._resource.read_bytes(1))
            except VisaIOError as error:
                if error.error_code != StatusCode.error_timeout:
                    raise
                return b""

    def close(self) -> None:
        with _as_os_error():
            self._resource.close()


class _VisaFilePort(_VisaPort):
    def write(self, data: bytes) -> None:
        # pyvisa-sim knows a command only by its ending, and a readout's Ctrl-B has none.
        super().write(data if data.endswith((b"\r", b"\n")) else data + b"\r")


def open_visa_file(path: Path, line: LineOptions) -> Port:
    """Opens a pyvisa-sim file, whose instrument is ASRL1::INSTR."""
    if find_spec("pyvisa_sim") is None:
        raise InputError(
            Message(
                "link.needs_pyvisa_sim", "the address 'pyvisa-sim' needs that package: pip install pyvisa-sim"
            )
        )
    with _as_os_error():
        return _VisaFilePort("ASRL1::INSTR", line.model_copy(update={"visa_library": f"{path}@sim"}))


def open_port(address: str, line: LineOptions) -> Port:
    if "/dev/pts/" in address:
        # A pseudo-terminal has no wire, and refuses any framing but this.
        line = line.model_copy(update={"data_bits": 8, "parity": "none"})
    is_visa = re.match(r"(ASRL|TCPIP|GPIB|USB|VXI|VICP|PRLGX)", address, re.IGNORECASE)
    with _as_os_error():
        return _VisaPort(address, line) if is_visa else _SerialPort(address, line)
