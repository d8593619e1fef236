"""The framing of the ELCOMAT's binary stream: STX, x and y in three bytes each, ETX.

Any byte may occur as data, so the start of a block shows only in several blocks in a row.
"""

from typing import Literal

SignRule = Literal["ones-complement", "twos-complement"]

BLOCK = 8
# Wherever it begins, this many bytes hold four whole blocks.
WINDOW = 5 * BLOCK
COUNTS_PER_ARCSEC = 100
# A steady reading can look framed at a second place. There, an STX is a high byte, worth 1310.72″.
LARGEST_ARCSEC = 1300

_STX, _ETX = 0x02, 0x03


def _count(field: bytes, rule: SignRule) -> int:
    count = int.from_bytes(field, "little", signed=True)
    return count + (count < 0 and rule == "ones-complement")


def framings(window: bytes, rule: SignRule) -> list[list[tuple[int, int]]]:
    """Gives the x and y counts of the whole blocks, for each place at which every STX and ETX is right."""
    found = []
    for start in range(BLOCK):
        if set(window[start::BLOCK]) == {_STX} and set(window[(start - 1) % BLOCK :: BLOCK]) == {_ETX}:
            blocks = (window[at : at + BLOCK] for at in range(start, len(window) - BLOCK + 1, BLOCK))
            found.append([(_count(block[1:4], rule), _count(block[4:7], rule)) for block in blocks])
    return found


def locked(window: bytes, rule: SignRule) -> list[tuple[int, int]] | None:
    """Gives the one framing whose values are all possible, or None if there is not exactly one."""
    possible = [
        blocks
        for blocks in framings(window, rule)
        if all(abs(count) <= LARGEST_ARCSEC * COUNTS_PER_ARCSEC for block in blocks for count in block)
    ]
    return possible[0] if len(possible) == 1 else None
