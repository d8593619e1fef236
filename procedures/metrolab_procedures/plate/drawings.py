"""The browser's drawings of what the operator is to set up."""

from itertools import pairwise

from metrolab.extend import Prompt
from metrolab_procedures import sketch as s
from metrolab_procedures.plate.job import Cell, PlateJob, PlateSettings

_MOST_ROWS, _MOST_COLUMNS = 9, 11


def _under_the_camera() -> str:
    def on_stage(x: float, y: float, up: float = 0) -> complex:
        return 120 + 128j + x + y * (0.5 - 0.42j) - 1j * up

    def slab(x: float, y: float, up: float, thick: float, style: str) -> str:
        top = [on_stage(*corner, up) for corner in ((-x, -y), (x, -y), (x, y), (-x, y))]
        return s.polygon([*top[:3], *(p + 1j * thick for p in top[2::-1])], style) + s.polygon(top, style)

    dots = [on_stage(x, y, 5) for x in range(-39, 40, 13) for y in range(-30, 31, 15)]
    return s.svg(
        slab(76, 62, 0, 9, s.QUIET),
        slab(52, 44, 5, 5, s.HANDLED),
        *(s.circle(dot, 1.2, s.pen(s.INK, s.INK, 1)) for dot in dots),
        s.line([112 + 80j, on_stage(0, 0, 5), 128 + 80j], s.GUIDE),
        s.polygon([107 + 68j, 133 + 68j, 128 + 80j, 112 + 80j]),
        s.box(120 + 55j, 26, 26, rounded=0),
        s.line([107 + 60j, 133 + 60j]),
        s.box(120 + 26j, 46, 32, rounded=4),
    )


def _abbreviated(count: int, most: int, *needed: int) -> list[int | None]:
    """The rows or columns to draw. None stands for those that are left out."""
    if count <= most:
        return list(range(1, count + 1))
    lines: list[int | None] = []
    for reach in range(most, -1, -1):
        kept = sorted(
            {n + d for n in (1, count, *needed) for d in range(-reach, reach + 1) if 1 <= n + d <= count}
        )
        lines = [1]
        for before, line in pairwise(kept):
            if line - before > 1:
                lines.append(line - 1 if line - before == 2 else None)
            lines.append(line)
        if len(lines) <= most:
            break
    return lines


def _feature(kind: str, cell: Cell, at: complex, step: float) -> str:
    dark, odd = s.pen("none", s.INK if kind == "dot" else s.GREY), sum(cell) % 2
    if kind == "dot":
        return s.circle(at, 0.19 * step, dark)
    if kind == "square":
        return s.box(at, step, step, s.pen("none", "#fff") if odd else dark, 0)
    way = step / 4 * (1 - 1j if odd else 1 + 1j)
    return "".join(s.box(at + side, step / 2, step / 2, dark, 0) for side in (way, -way))


def _which_feature(settings: PlateSettings, cell: Cell) -> str:
    """Row 1 is at the top."""
    origin = settings.origin_cell
    rows = _abbreviated(settings.rows, _MOST_ROWS, origin[0], cell[0])
    columns = _abbreviated(settings.columns, _MOST_COLUMNS, origin[1], cell[1])
    step = min(180 / len(columns), 138 / len(rows), 32)
    middle, size = 130 + 98j, step * complex(len(columns), len(rows))

    def place(down: int, along: int) -> complex:
        return middle - size / 2 + step * complex(along + 0.5, down + 0.5)

    shapes = [s.box(middle, size.real + 10, size.imag + 10, s.QUIET, 3)]
    for down, row in enumerate(rows):
        for along, column in enumerate(columns):
            at = place(down, along)
            if row and column:
                shapes.append(_feature(settings.feature, (row, column), at, step))
            elif row or column:
                way = step / 5 * (1 if row else 1j)
                shapes += [s.circle(at + n * way, 0.7, s.pen("none", s.GREY)) for n in (-1, 0, 1)]
    start, there = (place(rows.index(row), columns.index(column)) for row, column in (origin, cell))
    edge = middle - size / 2
    for axis, lines in enumerate((rows, columns)):
        wanted = lines.index(cell[axis])
        for index, line in enumerate(lines):
            # Long numbers would run into each other.
            crowded = axis == 1 and abs(index - wanted) == 1 and (line or 0) + cell[axis] > 110
            if line and (index == wanted or (line in (1, lines[-1]) and not crowded)):
                at = place(index, index)
                beside = complex(at.real, edge.imag - 14) if axis else complex(edge.real - 19, at.imag)
                shapes.append(s.number(beside, line, *((s.ACCENT, 12) if index == wanted else (s.GREY, 10))))
    ring = min(0.55 * step, 13)
    return s.svg(
        *shapes,
        s.plus(start, ring, s.pen(s.INK, width=1.2)),
        s.circle(there, ring, s.pen("#fff", width=4.5)),
        s.circle(there, ring, s.pen(s.ACCENT, width=2.4)),
    )


def drawing(job: PlateJob, prompt: Prompt) -> str | None:
    if prompt.topic == "mount":
        return _under_the_camera()
    return _which_feature(job.settings, prompt.about["cell"]) if prompt.topic == "show" else None
