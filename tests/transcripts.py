from metrolab.clock import VirtualClock
from metrolab.instruments.driver import Station


class Transcript:
    """A port that expects exactly these commands, and replies a byte at a time."""

    def __init__(self, exchanges):
        self.exchanges = list(exchanges)
        self.clock = VirtualClock()
        self.pending = b""

    def write(self, data):
        expected, reply = self.exchanges.pop(0)
        assert data == expected
        self.pending += reply

    def read(self, wait):
        if wait and not self.pending:
            self.clock.sleep(0.02)
        byte, self.pending = self.pending[:1], self.pending[1:]
        return byte

    def open(self, driver=None, options=None):
        if driver is None:
            return None  # the link connects
        return driver(options, Station("role", "port", self.clock, None, self))
