"""Reading the addresses of cells, such as B12."""

import re
from functools import lru_cache

from metrolab.files.sheets.sheet import Place
from metrolab.messages import Message

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")


@lru_cache(2000)
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def place_of(address: str) -> Place:
    if (match := _ADDRESS.fullmatch(address)) is None:
        raise ValueError(
            Message("workbook.bad_address", "'{address}' is not the address of a cell", address=address[:20])
        )
    return Place(int(match[2]), _column(match[1]))


def corners_of(area: str) -> tuple[Place, Place]:
    """The first and the last cell of an area such as B2:C11, or of one cell."""
    first, _, last = area.partition(":")
    return place_of(first), place_of(last or first)
