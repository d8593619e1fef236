"""A command with no reply followed by a query, over TCP: our link beside each library with its defaults."""

import multiprocessing
import socket
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import suppress

import pyvisa
import serial

from metrolab.clock import SystemClock
from metrolab.instruments.driver import Station
from metrolab_drivers import LineOptions, open_link

LIMIT_MS = 1.0


def answer(listener: socket.socket) -> None:
    while True:
        with listener.accept()[0] as client, suppress(ConnectionError):
            while data := client.recv(4096):
                client.sendall(b"12.345678\r\n" * data.count(b"?"))


def median_ms(exchange: Callable[[], object], count: int) -> float:
    times = []
    for _ in range(count):
        began = time.perf_counter()
        exchange()
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)


def ours(address: str) -> float:
    link = open_link(Station("table", address, SystemClock(), None), LineOptions(visa_library="@py"))
    found = median_ms(lambda: (link.send(b"1PA10\r"), link.ask(b"1TP?\r")), 500)
    link.close()
    return found


def theirs(address: str) -> float:
    if address.startswith("socket"):
        with serial.serial_for_url(address) as port:
            return median_ms(lambda: (port.write(b"1PA10\r"), port.write(b"1TP?\r"), port.readline()), 30)
    with pyvisa.ResourceManager("@py").open_resource(address, read_termination="\r\n") as resource:
        return median_ms(lambda: (resource.write("1PA10"), resource.query("1TP?")), 30)


def main() -> int:
    worst = 0.0
    with socket.create_server(("127.0.0.1", 0)) as listener:
        multiprocessing.Process(target=answer, args=(listener,), daemon=True).start()
        for form in (
            "TCPIP::127.0.0.1::{}::SOCKET",
            "socket://127.0.0.1:{}",
            "ASRLsocket://127.0.0.1:{}::INSTR",
        ):
            address = form.format(listener.getsockname()[1])
            found = ours(address)
            print(
                f"{form.format('port'):40} {found:.3f} ms; by default {theirs(address):.1f} ms (limit {LIMIT_MS:g} ms)"
            )
            worst = max(worst, found)
    return int(worst >= LIMIT_MS)


if __name__ == "__main__":
    sys.exit(main())
