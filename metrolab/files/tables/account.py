"""How a table was understood: what was used, and what was left out and why."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self

_MOST_SHOWN = 60


@dataclass(frozen=True)
class ColumnUse:
    """One column that holds anything. It has either a field, or the reason that it was passed over."""

    column: str
    heading: str
    field: str | None = None
    unit: str | None = None
    # For one of several columns of a field: which group or which part of an angle it is.
    detail: str | None = None
    reason: str | None = None


@dataclass(frozen=True)
class LeftOut:
    """Rows that were left out for one reason. `text` is the start of the first of them."""

    rows: str
    reason: str
    text: str = ""


@dataclass
class Account:
    """What `metrolab preview` shows of a table, and the record keeps."""

    file: str
    sheet: str | None = None
    # Such as "workbook" or "text, parted by semicolons".
    form: str = ""
    # If so, the readings run to the right, and the `rows` below are the letters of columns.
    transposed: bool = False
    header: str = ""
    columns: list[ColumnUse] = field(default_factory=list)
    rows_used: str = ""
    readings: int = 0
    left_out: list[LeftOut] = field(default_factory=list)
    # By name, the reason that each other worksheet was passed over.
    other_sheets: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def plain(self) -> dict[str, object]:
        return asdict(self)

    @classmethod
    def from_plain(cls, stored: Mapping[str, Any]) -> Self:
        """Reads back what `plain` gave, as a record has it."""
        own = {each.name: stored[each.name] for each in fields(cls)}
        own["columns"] = [ColumnUse(**use) for use in stored["columns"]]
        own["left_out"] = [LeftOut(**rows) for rows in stored["left_out"]]
        return cls(**own)


def ranges(numbers: Iterable[int], name: Callable[[int], str] = str) -> str:
    """Writes numbers as ranges, such as 2-5, 7."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(name(first) if first == last else f"{name(first)}-{name(last)}" for first, last in runs)


def shown(cells: Iterable[str]) -> str:
    """Gives the start of a row, short enough for a message."""
    text = " | ".join(" ".join(cell.removesuffix("e0").split()) for cell in cells if cell)
    return text if len(text) <= _MOST_SHOWN else f"{text[: _MOST_SHOWN - 1]}…"
