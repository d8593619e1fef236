"""What every reader checks before it spends memory, and what a file may leave to be given."""

from dataclasses import dataclass

from metrolab.errors import NotMeasurable
from metrolab.messages import Message

MOST_POINTS = 50_000_000
LARGEST_FILE = 1024 * 2**20
"""The size in bytes of the largest file that `read_map` reads."""


@dataclass(frozen=True)
class Given:
    """What `read_map` must be told about a text file that does not state it.

    `unit` is the unit of its numbers, such as "um". `pitch_x` and `pitch_y` are the distances between the points of a
    matrix, in µm. With `insists`, a file that states other pitches is refused.
    """

    unit: str | None = None
    pitch_x: float | None = None
    pitch_y: float | None = None
    insists: bool = False


def require_size(columns: int, rows: int, bytes_each: int = 0, available: int = 0) -> None:
    if min(columns, rows) < 1 or columns * rows > MOST_POINTS:
        raise NotMeasurable(
            Message(
                "map_file.bad_size",
                "claims {columns} × {rows} points; there must be from 1 to {millions} million",
                columns=columns,
                rows=rows,
                millions=MOST_POINTS // 10**6,
            )
        )
    if columns * rows * bytes_each > available:
        raise NotMeasurable(
            Message(
                "map_file.too_few_bytes",
                "is cut off: it claims {columns} × {rows} points, but has too few bytes for them",
                columns=columns,
                rows=rows,
            )
        )
