"""Fresh, live values from the ELCOMAT's binary stream, which has no time, no flag and no checksum."""

from collections.abc import Iterator, Sequence

from metrolab.extend import Clock, InstrumentError, Message, NoSignal
from metrolab.extend.drivers import LinkFault
from metrolab_drivers.elcomat_blocks import BLOCK, COUNTS_PER_ARCSEC, WINDOW, SignRule, framings, locked
from metrolab_drivers.link import Link

_BLOCKS_PER_S = 25
# A block that is there sooner than this was already waiting somewhere.
_WAITED_S = 0.015
_FLICKER_COUNTS = 5


def _live_median(counts: Sequence[int]) -> int | None:
    """Gives the median of three counts in a row, or None if it could be a filler.

    Without a beam the instrument may send zeros, or repeat its last value. Of three different values, only one
    can be such a filler, or garbled, and the median is then between the other two. Three equal ones prove nothing.
    """
    low, middle, high = sorted(counts)
    return middle if low < middle < high or 0 < high - low <= _FLICKER_COUNTS else None


class Stream:
    def __init__(self, link: Link, clock: Clock, rule: SignRule, frozen_after_s: float) -> None:
        self._link, self._clock, self._rule, self._frozen_after_s = link, clock, rule, frozen_after_s

    def require_blocks(self) -> None:
        """Checks that blocks arrive, which is the only way to recognise it. No mirror need be in view."""
        window = b""
        for window in self._windows():
            if framings(window, self._rule):
                return
        raise self._not_blocks(window)

    def tilts_arcsec(self) -> tuple[float, float]:
        """Gives x and y, from blocks that began after this call."""
        window = b""
        for window in self._windows():
            if blocks := locked(window, self._rule):
                x, y = (_live_median(counts) for counts in zip(*blocks[-3:], strict=True))
                if x is not None and y is not None:
                    return x / COUNTS_PER_ARCSEC, y / COUNTS_PER_ARCSEC
        if not framings(window, self._rule):
            raise self._not_blocks(window)
        if locked(window, self._rule):
            problem = Message(
                "elcomat.stream_frozen",
                "no signal: it sent zeros, or one unchanging value, for {seconds:g} s. "
                "Check that a face is in the beam, and in range.",
                seconds=self._frozen_after_s,
            )
        else:
            problem = Message(
                "elcomat.stream_out_of_range",
                "no signal: its values are out of range. Check that a face is in the beam, and in range.",
            )
        raise self._link.error(problem, NoSignal)

    def _windows(self) -> Iterator[bytes]:
        """Gives the latest bytes, a block further each time."""
        window = self._catch_up()
        window += self._link.read_bytes(WINDOW - len(window))
        for _ in range(round(self._frozen_after_s * _BLOCKS_PER_S)):
            yield window
            window = window[BLOCK:] + self._link.read_bytes(BLOCK)

    def _catch_up(self) -> bytes:
        """Reads until no old block is left, and gives the bytes of the last two blocks.

        An adapter or a network may hold old blocks back, and deliver them in a rush. One wait may be for that
        rush, so only a second wait shows that nothing old is left.
        """
        self._link.discard(quiet_s=0)
        latest, waits, deadline = b"", 0, self._clock.monotonic() + 2 * self._link.timeout_s
        while waits < 2:
            if (began := self._clock.monotonic()) > deadline:
                raise self._link.error(
                    Message("elcomat.too_fast", "sends faster than an ELCOMAT measures. Is it one?"),
                    LinkFault,
                )
            latest = latest[-BLOCK:] + self._link.read_bytes(BLOCK)
            waits += self._clock.monotonic() - began > _WAITED_S
        return latest

    def _not_blocks(self, window: bytes) -> InstrumentError:
        return self._link.unexpected(window.decode("latin-1"))
